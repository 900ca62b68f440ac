# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 6. Neutral clusters
#
# A pair is a strong dipole, and simulations show pairs sticking together into larger clusters,
# nearly all of them neutral. What does that do to the free energy, and to the number of free ions?

# %% tags=["parameters"]
cold_t_star = 0.04  # three isotherms, each with its strength of clustering
cold_alpha = 0.05
middle_t_star = 0.05
middle_alpha = 0.5
warm_t_star = 0.0625
warm_alpha = 1.0
lowest_rho_star = 1e-8
highest_rho_star = 0.03
points = 27  # densities along each curve
figure_dir = None  # a folder to save the figure in

# %%
import matplotlib.pyplot as plt
import numpy as np

import rpmlib
from rpmlib import report

report.use_style()

# %% [markdown]
# ## Counting clusters
#
# Suppose that adding one more pair to a cluster always has the same association constant,
# $\Delta_2$. Such assembly is called *isodesmic*. The density of clusters of $n$ pairs is then a
# geometric series in $y = \Delta_2\rho_2$:
#
# $$\rho_2 = \Delta_1\rho_1^+\rho_1^-, \qquad \rho_{2n} = \rho_2\,y^{n-1}. \tag{21}$$
#
# Each holds $n$ cations, and $\sum n y^{n-1} = (1 - y)^{-2}$. Counting the cations (Eq. 22), with
# $\rho_1^\pm = x\rho/2$, gives
#
# $$1 = x + \frac{\frac12\Delta_1\rho x^2}{(1 - y)^2}, \qquad
# y = \tfrac14\Delta_1\Delta_2\rho^2x^2. \tag{23}$$
#
# $\Delta_2$ cannot be computed from pair functions alone, so it is left as a parameter,
# $\Delta_2 = \alpha^2\Delta_1$ (Eq. 27). In terms of $z = \Delta_1\rho x$, we have
# $y = \frac14\alpha^2z^2$, and one equation to solve:
#
# $$\Delta_1\rho = z + \frac{z^2}{2(1 - \frac14\alpha^2z^2)^2}. \tag{28}$$

# %%
example = rpmlib.solve_clusters(strength=700, alpha=0.05)  # strength is Δ₁ρ
example

# %%
report.Table(
    ({"ions in cluster": 2 * n, "fraction of ions": example.ion_fraction(n)} for n in range(1, 6)),
    digits=3,
)

# %% [markdown]
# ## The free energy (Appendix B)
#
# Think of the clusters as an ideal mixture. A species of density $\rho_s$ adds
# $\rho_s(\ln\rho_s - 1)$ to the free energy per volume, and each bond adds $-\ln\Delta$. (The
# thermal wavelengths cancel, so we leave them out.) Subtract the same ions with no bonds, whose
# densities are $\rho^\pm = \rho/2$:
#
# $$\begin{aligned}
# \beta\rho a^\mathrm{ass} = {} & \sum_\pm\big[\rho_1^\pm(\ln\rho_1^\pm - 1)
# - \rho^\pm(\ln\rho^\pm - 1)\big] \\
# & + \sum_n\rho_{2n}\big[\ln\rho_{2n} - 1 - n\ln\Delta_1 - (n - 1)\ln\Delta_2\big].
# \end{aligned}$$
#
# By Eq. 21 the last bracket is just $n\ln\rho_1^+ + n\ln\rho_1^- - 1$. Its logarithms join those
# of the free ions to make $\rho^\pm\ln\rho_1^\pm$, since $\rho_1^\pm + \sum n\rho_{2n} = \rho^\pm$.
# The constants add up to the number of ions less the number of particles:
#
# $$\beta\rho a^\mathrm{ass} = \rho\ln x + \sum_n(2n - 1)\rho_{2n}
# = \rho\ln x + \frac{\rho_2(1 + y)}{(1 - y)^2}. \tag{24}$$
#
# Equation 23 says that $\rho_2/(1 - y)^2 = \frac12\rho(1 - x)$. Writing $1 + y = 2 - (1 - y)$ gives
#
# $$\beta a^\mathrm{ass} = \ln x + 1 - x - \frac{\Delta_1\rho x^2}{4(1 - y)}, \tag{25}$$
#
# and substituting it directly gives the shorter form
#
# $$\beta a^\mathrm{ass} = \ln x + \tfrac12(1 - x)(1 + y). \tag{26, 29}$$
#
# With $y = 0$ this is Eq. 20. **The paper prints $(1 + y)^{1/2}$**, which is a misprint. Let us sum
# the mixture's free energy term by term, at $\rho = 1$, and see which formula it agrees with.

# %%
x, y, delta1 = example.free_fraction, example.growth, example.strength
n = np.arange(1, 400)
rho_n = example.ion_fraction(n) / (2 * n)
bonds = n * np.log(delta1) + (n - 1) * np.log(example.alpha**2 * delta1)
direct = x * (np.log(x / 2) - 1) - (np.log(1 / 2) - 1) + rho_n @ (np.log(rho_n) - 1 - bonds)
print(f"term by term:            {direct:.4f}")
print(f"exponent 1 (ours):       {example.free_energy:.4f}")
print(f"exponent ½ (as printed): {np.log(x) + (1 - x) * (1 + y) ** 0.5 / 2:.4f}")

# %% [markdown]
# ## Two scaling laws
#
# Let the bonds be strong, $\Delta_1\rho \gg 1$. Without clusters, Eq. 28 gives
# $z \approx \sqrt{2\Delta_1\rho}$, and so $x \propto \rho^{-1/2}$. With clusters, $z$ can never
# pass the pole at $2/\alpha$, so $x \to 2/(\alpha\Delta_1\rho) \propto \rho^{-1}$. The density of
# free ions then stops growing, as the monomers do in a soap solution once micelles form.

# %%
for alpha in (0.0, 0.05):
    low, high = (rpmlib.solve_clusters(s, alpha).free_fraction for s in (1e9, 1e10))
    print(f"α = {alpha:<4}: x goes as (Δ₁ρ)^{np.log10(high / low):.2f}")

# %% [markdown]
# ## The full theory
#
# Now let $\Delta_1$ come from the reference fluid, at the stationary $\kappa$. Each temperature
# gets an $\alpha$ of about the size that chapter 7 will call for. We follow each curve up to
# `highest_rho_star`, or to the end of the stationary point if that comes first.


# %%
def isotherm(t_star, alpha):
    states = []
    for rho in densities:
        try:
            states.append(rpmlib.solve_wertheim(rho, t_star, alpha, locate_end=False))
        except rpmlib.NoStationaryPointError:
            if states:
                last = rpmlib.wertheim_edge((states[-1].rho_star, t_star), (rho, t_star), alpha)
                states.append(rpmlib.solve_wertheim(0.97 * last.rho_star, t_star, alpha))
                print(
                    f"T* = {t_star:g}, α = {alpha:g}: the theory ends at ρ* = {last.rho_star:.2g}"
                )
                break
    return sorted(states, key=lambda s: s.rho_star)


densities = np.geomspace(lowest_rho_star, highest_rho_star, points)
clustering = {cold_t_star: cold_alpha, middle_t_star: middle_alpha, warm_t_star: warm_alpha}
curves = {(t, a): isotherm(t, a) for t, alpha in clustering.items() for a in (0.0, alpha)}

# %%
fig, (left, right) = plt.subplots(1, 2, figsize=(11, 5.2))


def draw(states, label, **style):
    rho, x = np.transpose([(s.rho_star, s.free_fraction) for s in states])
    left.semilogx(rho, 1 - x, label=label, **style)
    right.loglog(rho, x, label=f"_{label}", **style)


smooth = np.geomspace(lowest_rho_star, highest_rho_star, 60)
for i, (t, alpha) in enumerate(clustering.items()):
    at, color = f"$T^* = {t:g}$", f"C{i}"
    draw(curves[t, 0.0], rf"{at}, $\alpha = 0$", color=color, lw=1.2)
    draw(curves[t, alpha], rf"{at}, $\alpha = {alpha:g}$", color=color, lw=2.6)
    draw([rpmlib.solve_dhbj(rho, t) for rho in smooth], f"{at}, DHBj", color=color, ls="--", lw=1)
    law = [rpmlib.solve_limiting_law(rho, t) for rho in smooth]
    draw(law, f"{at}, limiting law", color=color, ls="-.", lw=0.8)
guide = np.array([2e-8, 4e-7])
for power, name in ((0.5, "1/2"), (1, "1")):
    line = 1e-3 * (guide / guide[0]) ** -power
    right.plot(guide, line, "k", lw=1, label=f"_slope {power}")
    right.text(1.2 * guide[1], line[1], rf"$\nu = {name}$", va="center")
left.set(xlabel=r"$\rho^*$", ylabel="degree of association $1 - x$", title="(a)")
right.set(xlabel=r"$\rho^*$", ylabel="free fraction $x$", title="(b)")
fig.legend(loc="outside lower center", ncols=3)
report.save_figure(fig, "fig06_free_fraction", figure_dir)
plt.show()

# %%
report.Table(
    (
        {"T*": t, "α": alpha, "smallest x drawn": s.free_fraction, "at ρ*": s.rho_star}
        for (t, alpha), states in curves.items()
        for s in [min(states, key=lambda s: s.free_fraction)]
    ),
    digits=3,
)

# %% [markdown]
# **Figure 6.** (a) The degree of association, which the paper's text once miscalls dissociation,
# and (b) the free fraction, with the slopes $x \sim \rho^{-\nu}$ for comparison. Solid lines are
# the Wertheim theory: thin for pairs only, thick with clusters.
#
# On dilution the curves head for the limiting law. With pairs only, $x$ falls as $\rho^{-1/2}$,
# passes a broad minimum and rises again, as screening weakens the bond. DHBj turns up too, but
# later (in this range only on the warmest isotherm), because only its free ions screen.
#
# Clusters act as a sink for pairs: $x$ falls nearly as $\rho^{-1}$, to far below DHBj.
#
# ## Things to try
#
# 1. Set `cold_alpha = 0.005`. At what $x$ does the slope change? Predict it from Eq. 28 first.
# 2. Print `clusters.mean_size` along a thick curve. Are such clusters believable?
# 3. Show from Eq. 24 that $-\partial(\beta a^\mathrm{ass})/\partial\ln\Delta_1$, at fixed
#    $\alpha$, is the number of bonds per ion.
