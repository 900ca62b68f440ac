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
# # 5. Wertheim pairing
#
# Chapter 4 took the short-range attraction out of the RPM, and was left with a fluid that HNC can
# solve. Now we put the attraction back, as a bond. How many ions does it pair, and how should we
# choose the splitting parameter $\kappa$?

# %% tags=["parameters"]
t_star = 0.05  # the first isotherm of Fig. 4, and its inset
second_t_star = 0.04  # its second isotherm
rho_star = 1e-3  # the worked example, and the denser curves of Fig. 5
dilute_rho_star = 1e-6  # the dilute curves of Fig. 5
alpha = 0.5  # the clustering (chapter 6) that Fig. 5 compares with none
figure_dir = None  # a folder to save the figures in

# %%
import matplotlib.pyplot as plt
import numpy as np

import rpmlib
from rpmlib import report

report.use_style()

# %% [markdown]
# ## An association constant with no cut-off
#
# The part of the attraction that the reference fluid lacks is
#
# $$\beta\phi^\mathrm{ass}_{+-} = -\frac{l_\mathrm{B}}{r}\,\mathrm{erfc}(\kappa r/\sigma).
# \tag{15}$$
#
# Wertheim's first-order perturbation theory lets each ion form one such bond. The weight of a bond
# of length $r$ is the chance $g^\mathrm{ref}_{+-}(r)$ of finding two ions that far apart anyway,
# times the extra Boltzmann weight that the bond gives them:
#
# $$\Delta_1 = \int 4\pi r^2\,\big[e^{-\beta\phi^\mathrm{ass}_{+-}} - 1\big]\,
# g^\mathrm{ref}_{+-}(r)\,\mathrm{d}r. \tag{16}$$
#
# The bracket vanishes at large $r$, so unlike Bjerrum's integral this one converges by itself.
# And $g^\mathrm{ref}$ knows about screening, so $\Delta_1$ replaces $K\gamma_\pm^2$ as a whole.
# With $\rho_1^\pm$ for the densities of free cations and anions, mass action reads
# $\rho_2 = \Delta_1\rho_1^+\rho_1^-$, and gives the free fraction $x$:
#
# $$1 = x + \tfrac12\Delta_1\rho x^2, \qquad x = \frac{2}{1 + \sqrt{1 + 2\Delta_1\rho}}.
# \tag{17, 18}$$
#
# The bonds add to the reference fluid's free energy per ion, which we now write without
# its subscript. So $a = a^\mathrm{ref} + a^\mathrm{ass}$, with a term that chapter 6 derives:
#
# $$\beta a^\mathrm{ass} = \ln x + \tfrac12(1 - x). \tag{20}$$
#
# ## Choosing $\kappa$
#
# An exact theory would not care how the potential was split. Ours does, so we choose the split at
# which it cares least:
#
# $$\partial a/\partial\kappa = 0. \tag{19}$$

# %%
example = rpmlib.solve_wertheim(rho_star, t_star)
example

# %% [markdown]
# To see why such a point exists, fix $\kappa$ by hand on either side of it.

# %%
scans = {}
for rho in (rho_star / 10, rho_star, 3 * rho_star):
    best = rpmlib.solve_wertheim(rho, t_star)
    kappas = best.kappa * np.linspace(0.65, 1.5, 18)
    scans[rho] = best, [rpmlib.solve_wertheim(rho, t_star, kappa=kappa) for kappa in kappas]

# %% [markdown]
# Then follow the stationary $\kappa$ along two isotherms, as far as it goes.

# %%
branches = {}
for t in (t_star, second_t_star):
    end = rpmlib.wertheim_edge((1e-4, t), (0.1, t)).rho_star
    print(f"T* = {t:g}: the stationary point is lost beyond ρ* = {end:.2g}")
    densities = [*np.geomspace(1e-6, end / 2, 16), *(end * np.array([0.65, 0.8, 0.9, 0.97]))]
    branches[t] = [rpmlib.solve_wertheim(rho, t) for rho in densities]

# %%
fig, ax = plt.subplots(figsize=(7, 5.2))
for t, states in branches.items():
    ax.semilogx([s.rho_star for s in states], [s.kappa for s in states], label=f"$T^* = {t:g}$")
ax.set(xlabel=r"$\rho^*$", ylabel=r"$\kappa$", ylim=(0, 0.8))
ax.legend(loc="lower right")

inset = ax.inset_axes((0.15, 0.43, 0.56, 0.54))
for i, (rho, (best, states)) in enumerate(scans.items()):
    kappas, color, offset = [s.kappa for s in states], f"C{i + 2}", 0.2 * i
    total = [s.free_energy - best.free_energy + offset for s in states]
    inset.plot(kappas, total, color=color, label=rf"$\rho^* = {rho:g}$")
    inset.plot(best.kappa, offset, "o", color=color, mfc="white", label=f"_minimum, {rho:g}")
best, states = scans[rho_star]
for part, style, name in (("reference", "--", "ref"), ("association", "-.", "ass")):
    change = [
        getattr(s, f"{part}_free_energy") - getattr(best, f"{part}_free_energy") for s in states
    ]
    label = rf"$a^\mathrm{{{name}}}$"
    inset.plot([s.kappa for s in states], np.add(change, 0.2), style, color="C3", lw=1, label=label)
inset.set(xlabel=r"$\kappa$", ylabel=r"$\beta a$, offset", ylim=(-0.5, 1.5))
inset.legend(fontsize=8, ncols=2, loc="upper right")
inset.tick_params(labelsize=8)
report.save_figure(fig, "fig04_splitting_parameter", figure_dir)
plt.show()

# %% [markdown]
# **Figure 4.** The stationary $\kappa$ against density, for pairs only. The inset shows the free
# energy at three densities on the first isotherm, with circles at the stationary points. For the
# middle density it also shows the two parts. Raising $\kappa$ hands attraction to the reference
# fluid, whose free energy falls (dashed), and takes it from the bond, whose free energy rises
# (chain). The balance is a minimum, though no variational principle says that it must be.
#
# A denser fluid wants a larger $\kappa$. Finally the minimum merges with a maximum and vanishes.
# The curves end there because the theory does, and the solver says so.

# %%
try:
    rpmlib.solve_wertheim(0.03, 0.05)
except rpmlib.NoStationaryPointError as error:
    print(error)

# %% [markdown]
# ## Wertheim against Bjerrum
#
# In a dilute gas $\gamma_\pm \to 1$, so $\Delta_1$ ought to come close to $K$, although nothing
# in its definition mentions Bjerrum's cut-off. The dashed curves look ahead to chapter 6, where
# $\alpha > 0$ lets pairs stick together.

# %%
temperatures = np.linspace(0.04, 0.0625, 7)
bjerrum = np.array([rpmlib.bjerrum_constant(t) for t in temperatures])
delta1 = {
    (rho, a): np.array([rpmlib.solve_wertheim(rho, t, a).delta1 for t in temperatures])
    for rho in (dilute_rho_star, rho_star)
    for a in (0.0, alpha)
}

fig, ax = plt.subplots()
ax.semilogy(temperatures, bjerrum, "k-.", label="Bjerrum's $K$")
for (rho, a), values in delta1.items():
    style, color = "--" if a else "-", "C1" if rho == rho_star else "C0"
    label = rf"$\rho^* = 10^{{{np.log10(rho):.3g}}}$, $\alpha = {a:g}$"
    ax.plot(temperatures, values, style, color=color, label=label)
ax.set(xlabel="$T^*$", ylabel=r"$\Delta_1/\sigma^3$")
ax.legend()
report.save_figure(fig, "fig05_association_constant", figure_dir)
plt.show()

# %%
report.Table(
    (
        {"T*": t}
        | {f"Δ₁/K, ρ* = {rho:g}, α = {a:g}": v[i] / bjerrum[i] for (rho, a), v in delta1.items()}
        for i, t in enumerate(temperatures)
        if i % 3 == 0
    ),
    digits=3,
)

# %% [markdown]
# **Figure 5.** $\Delta_1$ follows $K$ over several decades, and falls with density, because the
# reference fluid screens the attraction. Two details differ from the paper.
#
# - It puts the dilute $\Delta_1$ 30–40% from $K$. For pairs alone we find it closer. The paper's
#   numerical box is only about one Debye length wide at this density (chapter 9).
# - It says that clusters lower $\Delta_1$. We find that they raise it: they favor a smaller
#   $\kappa$, and so a stronger bond.
#
# ## Things to try
#
# 1. Set `t_star = 0.06`. Does the branch of Fig. 4 end sooner or later?
# 2. At $\rho^* = 10^{-9}$, $T^* = 0.05$, fix `kappa` anywhere from 0.02 to 0.28. How much does $x$
#    change? This is the insensitivity that Eq. 19 hopes for.
# 3. Compare $\Delta_1/K$ with $\gamma_\pm^2$ from chapter 2, once counting free ions and once all.
