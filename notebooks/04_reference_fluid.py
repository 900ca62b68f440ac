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
# # 4. The reference fluid
#
# HNC describes screening well, but has no solution in the cold vapor, where unlike ions bind
# tightly (chapter 3). Wertheim's association theory describes binding well, but only for a
# short-ranged attraction. Can we divide the Coulomb potential so that each theory gets the part
# that it can handle?

# %% tags=["parameters"]
rho_star = 0.001  # the vapor of Fig. 3(b)
t_star = 0.05
kappas = [0.1, 0.2, 0.3, 0.4, 0.5]  # the splitting parameters that are drawn
liquid_rho_star = 0.3  # the RPM liquid of the inset
figure_dir = None  # a folder to save the figures in

# %%
import json

import matplotlib.pyplot as plt
import numpy as np
from scipy.special import erf

import rpmlib
from rpmlib import report

report.use_style()
kappas = np.atleast_1d(json.loads(kappas) if isinstance(kappas, str) else kappas).tolist()

# %% [markdown]
# ## The plan: Fig. 2
#
# Since $\operatorname{erf} + \operatorname{erfc} = 1$, the attraction outside the core is exactly
# the sum of
#
# $$\beta\phi^\mathrm{ref}_{+-}(r) = -\frac{l_\mathrm{B}}{r}
# \operatorname{erf}\Big(\frac{\kappa r}{\sigma}\Big) \tag{14}$$
#
# and
#
# $$\beta\phi^\mathrm{ass}_{+-}(r) = -\frac{l_\mathrm{B}}{r}
# \operatorname{erfc}\Big(\frac{\kappa r}{\sigma}\Big). \tag{15}$$
#
# The first keeps the whole Coulomb tail, but levels off inside $r \approx \sigma/\kappa$. It is the
# potential that a point charge would feel from a Gaussian cloud of charge. The second is the deep
# well that was removed, and it dies away like a Gaussian. The **splitting parameter** $\kappa$ is a
# pure number, unrelated to the inverse Debye length $\kappa_\mathrm{D}$.
#
# The **reference fluid** is the RPM with Eq. 14 between unlike ions. Its hard cores and the
# repulsion between like ions are untouched. Everything else in the paper is built on it:

# %%
boxes = {  # name: centre, color, text
    "rpm": (0, 6, "k", "Restricted primitive model\n" r"$\beta\phi_{+-} = -l_\mathrm{B}/r$"),
    "reference": (-2.6, 4.4, "C0", "Weakened attraction\n" r"$\phi^\mathrm{ref}$, Eq. 14"),
    "remainder": (2.6, 4.4, "C1", "Short-range remainder\n" r"$\phi^\mathrm{ass}$, Eq. 15"),
    "hnc": (-2.6, 2.8, "C0", "Reference fluid\n" r"$g^\mathrm{ref}(r)$ and $a_N^\mathrm{ref}$"),
    "pairs": (2.6, 2.8, "C1", "Pairs and clusters\n" r"$\Delta_1$, $x$ and $a_N^\mathrm{ass}$"),
    "total": (0, 1.2, "C2", "Free energy of the RPM\n" r"$a_N^\mathrm{ref} + a_N^\mathrm{ass}$"),
    "boundary": (0, -0.4, "C2", "Vapor–liquid\nphase boundaries"),
    "simulation": (0, -2, "k", "Monte Carlo\nphase diagram"),
}
arrows = [
    ("rpm", "reference"),
    ("rpm", "remainder"),
    ("reference", "hnc"),
    ("remainder", "pairs"),
    ("hnc", "total"),
    ("pairs", "total"),
    ("total", "boundary"),
    ("boundary", "simulation"),
]
steps = [
    (0, 5.15, "center", "(1) split"),
    (-2.45, 3.6, "left", "(2) solve by HNC"),
    (2.45, 3.6, "right", "(3) Wertheim theory"),
    (0, 2.05, "center", "(4) combine"),
    (0.15, 0.4, "left", r"(5) match $\mu$ with the liquid"),
    (0.15, -1.2, "left", "(6) compare"),
]

# %%
fig, axes = plt.subplots(figsize=(6.4, 6.2))
axes.set(xlim=(-4.5, 4.5), ylim=(-2.65, 6.65))
dx, dy = 1.7 * np.array([-1, 1, 1, -1, -1]), 0.45 * np.array([-1, -1, 1, 1, -1])
for name, (x, y, color, text) in boxes.items():
    axes.fill(x + dx, y + dy, color=color, alpha=0.08)
    axes.plot(x + dx, y + dy, color=color, label=f"_box {name}")
    axes.text(x, y, text, ha="center", va="center")
for start, end in arrows:
    (x0, y0), (x1, y1) = boxes[start][:2], boxes[end][:2]
    shift = 0.25 * (x1 - x0)
    style = {"arrowstyle": "<|-|>" if end == "simulation" else "-|>", "color": "k"}
    axes.annotate("", (x1 - shift, y1 + 0.45), (x0 + shift, y0 - 0.45), arrowprops=style)
axes.annotate("", (0.9, 2.8), (-0.9, 2.8), arrowprops={"arrowstyle": "-|>", "color": "k"})
axes.text(0, 2.9, r"$g^\mathrm{ref}_{+-}$", ha="center", va="bottom")
for x, y, side, text in steps:
    axes.text(x, y, text, ha=side, va="center", weight="bold", size=10)
axes.set_axis_off()
report.save_figure(fig, "fig02_strategy", figure_dir)
plt.show()

# %% [markdown]
# **Figure 2.** The strategy. This chapter takes steps 1 and 2. Chapters 5 and 6 put the well back
# as a bond between ions, whose association constant $\Delta_1$ sets the free fraction $x$ (3), and
# add the two free energies, at a $\kappa$ where their sum is stationary (4). Chapter 7 finds where
# the vapor condenses (5) and compares that with simulation (6).
#
# ## How much attraction is left?
#
# A touching pair of the RPM is bound by $\beta^* = 1/T^*$. In the reference fluid that falls to
# $\beta^*\operatorname{erf}\kappa$, and because it enters a Boltzmann factor the effect is large.
# We solve HNC at each $\kappa$, and skip any at which it has no solution.

# %%
fluids = {}
for kappa in kappas:
    try:
        fluids[kappa] = rpmlib.solve_hnc(rho_star, t_star, kappa)
    except rpmlib.NoSolutionError:
        print(f"HNC has no solution at kappa = {kappa:g}")
liquid = rpmlib.solve_hnc(liquid_rho_star, t_star)

print(f"RPM: contact energy {-1 / t_star:.1f} kT, Boltzmann factor {np.exp(1 / t_star):.2g}")
report.Table(
    (
        {
            "κ": kappa,
            "contact energy/kT": -erf(kappa) / t_star,
            "Boltzmann factor": np.exp(erf(kappa) / t_star),
            "g₊₋ at contact": fluid.contact_unlike,
        }
        for kappa, fluid in fluids.items()
    ),
    digits=3,
)

# %% [markdown]
# The contact value is well below the bare Boltzmann factor, because the other ions screen the
# attraction that remains.
#
# ## Potential and structure: Fig. 3

# %%
fig, (left, right) = plt.subplots(1, 2, figsize=(10, 4.4))
r = 1 + 9 * np.linspace(0, 1, 150) ** 2
for i, kappa in enumerate(kappas):
    style = {"color": f"C{i % 6}", "label": rf"$\kappa = {kappa:g}$"}
    left.plot(r, -erf(kappa * r) / (t_star * r), **style)
    if kappa in fluids:
        right.plot(r, fluids[kappa].g(r).unlike, **style)
left.plot(r, -1 / (t_star * r), "k--", label=r"$\kappa \to \infty$ (Coulomb)")
left.set(ylabel=r"$\beta\phi^\mathrm{ref}_{+-}(r)$", ylim=(None, 0))
left.set_title(f"(a) $T^* = {t_star:g}$", loc="left")
left.legend(loc="lower right")
right.axhline(1, color="0.6", lw=0.8, ls=":")
right.set(ylabel=r"$g^\mathrm{ref}_{+-}(r)$", ylim=(0, None))
right.set_title(rf"(b) $\rho^* = {rho_star:g}$, colors as in (a)", loc="left")
for axes in (left, right):
    axes.axvspan(0, 1, color="0.9")
    axes.set(xlabel=r"$r/\sigma$", xlim=(0, 10))

inset = right.inset_axes((0.45, 0.42, 0.5, 0.48))
near = np.linspace(1, 4, 150)
g = liquid.g(near)
inset.plot(near, g.unlike, "k", label="$g_{+-}$")
inset.plot(near, g.like, "k--", label="$g_{++}$")
inset.axvspan(0, 1, color="0.9")
inset.set(xlabel=r"$r/\sigma$", ylabel="$g(r)$", xlim=(0.5, 4), ylim=(0, None))
inset.set_title(rf"RPM liquid, $\rho^* = {liquid_rho_star:g}$", size=10)
inset.legend()
report.save_figure(fig, "fig03_reference_fluid", figure_dir)
plt.show()

# %% [markdown]
# **Figure 3.** (a) The reference potential between unlike ions; the hard core is shaded. All the
# curves join the Coulomb law at large $r$, so distant ions screen one another as they do in the
# RPM. (b) The pair distribution from HNC. Lowering $\kappa$ flattens the peak at contact, which
# is where ion pairs would be. The inset is the true RPM, as a liquid at the same temperature.
#
# Why does the liquid need no softening? Count the opposite charges within $1.5\sigma$ of an ion,
# $n = \frac12\rho\int_\sigma^{1.5\sigma} 4\pi r^2 g_{+-}\,\mathrm dr$.

# %%
nodes, weights = np.polynomial.legendre.leggauss(24)
shell = 1.25 + nodes / 4
named = {f"reference vapor, kappa = {kappa:g}": fluid for kappa, fluid in fluids.items()}
for name, fluid in (named | {"RPM liquid": liquid}).items():
    count = 2 * np.pi * fluid.rho_star * (weights / 4) @ (shell**2 * fluid.g(shell).unlike)
    print(f"{name:30} {count:.3f}")

# %% [markdown]
# An ion in the liquid shares its attraction among several neighbors and belongs to none of them.
# In the real vapor it has about one, and once it has that partner it hardly attracts a second.
# HNC cannot describe such saturation. In the reference vapor few ions have a close neighbor at
# all, so the problem does not arise.
#
# ## How far can $\kappa$ be raised?
#
# As $\kappa \to \infty$ the reference fluid turns back into the RPM, and somewhere on the way HNC
# must lose its solution.

# %%
for kappa in np.arange(1, 11) / 10:
    try:
        rpmlib.solve_hnc(rho_star, t_star, kappa)
    except rpmlib.NoSolutionError:
        print(f"In steps of 0.1, the first kappa without an HNC solution is {kappa:g}")
        break
else:
    print("HNC has a solution at every kappa tried, up to 1")

# %%
try:
    print(f"Chapter 5 will choose kappa = {rpmlib.solve_wertheim(rho_star, t_star).kappa:.2f}")
except rpmlib.NoStationaryPointError:
    print("The rule of chapter 5 picks no kappa at this state")

# %% [markdown]
# There is a price at the other end too. A small $\kappa$ makes the remainder long-ranged, so that
# one ion can reach several partners, and a theory that allows each ion a single bond is then poor.
# An exact treatment of both parts would not depend on $\kappa$ at all. Chapter 5 turns that
# observation into a rule for choosing it.
#
# ## Things to try
#
# 1. Add values from 0.5 to 0.55 to `kappas`. How high does the peak get before HNC fails?
# 2. Set `t_star = 0.0625`. Does the range of usable $\kappa$ widen?
# 3. Plot `fluids[kappa].g(r).like`. Only the attraction was weakened, so the reference fluid is on
#    balance repulsive. Can you see that in its `compressibility_factor`?
