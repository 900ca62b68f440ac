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
# # 2. Bjerrum pairing
#
# The oldest account of ion pairs treats them as molecules, in a chemical equilibrium
# $\text{cation} + \text{anion} \rightleftharpoons \text{pair}$ (Eq. 3). It needs only algebra, and
# it is the yardstick for everything that follows. How far does it get us, and where is it
# arbitrary?

# %% tags=["parameters"]
t_star = 0.0625  # the isotherm on which the three theories are compared
coldest = 0.045  # the lowest T* of the phase diagram, from 0.038 to 0.05
figure_dir = None  # this chapter has no numbered figure to save

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize_scalar

import rpmlib
from rpmlib import published, report

report.use_style()

# %% [markdown]
# ## What is a pair?
#
# Let $\rho_1$ be the density of free ions, half of each sign, and $\rho_2$ that of pairs. Counting
# ions, and the law of mass action with the free ions' activity coefficient $\gamma_\pm$, give
#
# $$\rho = \rho_1 + 2\rho_2, \qquad \rho_2 = \tfrac14 K\gamma_\pm^2\rho_1^2. \tag{4}$$
#
# The association constant is the Boltzmann weight of all arrangements that we agree to call a pair:
#
# $$K = \int_\sigma^R 4\pi r^2\,e^{l_\mathrm{B}/r}\,\mathrm{d}r. \tag{5}$$
#
# It diverges as $R \to \infty$, so a line must be drawn. Bjerrum drew it where the integrand is
# smallest, at $R = l_\mathrm{B}/2$. Most of the weight sits at contact, which suggests writing
#
# $$K = 4\pi\sigma^3\,Q\,e^{\beta^*}/\beta^*, \tag{6}$$
#
# with $\beta^* = 1/T^*$ and a factor $Q$ of order one. For $\beta^* \le 2$ the line falls inside
# the hard core, and there are no pairs.

# %%
beta = np.linspace(1, 30, 200)
fig, ax = plt.subplots()
ax.plot(beta, [rpmlib.bjerrum_q(1 / b) for b in beta])
ax.axhline(1, color="gray", lw=0.8)
ax.set(xlabel=r"$\beta^*$", ylabel="$Q$")
plt.show()

peak = minimize_scalar(lambda b: -rpmlib.bjerrum_q(1 / b), bounds=(3, 10))
print(f"Q peaks at {-peak.fun:.2f} for β* = {peak.x:.2f}; Q(16) = {rpmlib.bjerrum_q(1 / 16):.2f}")
print(f"K/σ³ at T* = {t_star:g} is {rpmlib.bjerrum_constant(t_star):.3g}")

# %% [markdown]
# $Q$ tends to one in the cold, where the cut-off stops mattering.
#
# ## Three theories of the free ions
#
# We want the free fraction $x = \rho_1/\rho$ (Eq. 11). In a very dilute salt $\gamma_\pm = 1$, and
# Eq. 4 is a quadratic whose root is the **limiting law**:
#
# $$x = \frac{2}{1 + \sqrt{1 + 2K\rho}}. \tag{13}$$
#
# At higher density each free ion is stabilized by a cloud of the others. The cloud's inverse
# size is $\kappa_\mathrm{D} = \sqrt{4\pi l_\mathrm{B}\rho_1}$ (Eq. 8). With
# $y = \kappa_\mathrm{D}\sigma$, Debye–Hückel theory (Eq. 9) and the mean spherical approximation
# (MSA) give
#
# $$\ln\gamma_\pm^\mathrm{DH} = -\frac{\beta^* y}{2(1 + y)}, \qquad
# \ln\gamma_\pm^\mathrm{MSA} = -\beta^*\,\frac{1 + y - \sqrt{1 + 2y}}{y}.$$
#
# Since $y$ depends on $x$, Eq. 4 must now be solved numerically. The results are called **DHBj**
# (Eq. 10) and **MSABj**. In the cold there can be three roots, and we take the one with the lowest
# free energy.

# %%
rpmlib.solve_dhbj(1e-3, t_star)

# %%
densities = np.geomspace(1e-9, 0.1, 100)
fig, ax = plt.subplots()
for name, solve, style in (
    ("DHBj", rpmlib.solve_dhbj, "-"),
    ("MSABj", rpmlib.solve_msabj, "--"),
    ("limiting law", rpmlib.solve_limiting_law, "-."),
):
    ax.loglog(densities, [solve(rho, t_star).free_fraction for rho in densities], style, label=name)
ax.set(xlabel=r"$\rho^*$", ylabel="free fraction $x$", title=f"$T^* = {t_star:g}$")
ax.legend()
plt.show()

# %% [markdown]
# Compression drives the equilibrium toward pairs, and the limiting law falls as $\rho^{-1/2}$ for
# ever. Screening works the other way, because it makes free ions cheaper, and in the end it turns
# the curves upward. DHBj and MSABj part only at the highest densities, where the pairs dissolve
# abruptly. That sudden rise is the sign of a phase transition.
#
# ## A critical point and a banana
#
# Screening lowers the free energy more the denser the free ions are, so they can condense. Their
# chemical potential, $\ln\rho_1 + \ln\gamma_\pm$, stops rising with $\rho_1$ where
# $T^* = y/4(1 + y)^2$. The top of this curve is the critical point. The pairs are an ideal gas
# with the same density in both phases, so they only add $2\rho_2$ to each side.

# %%
critical = rpmlib.dhbj_critical_point()
(simulation,) = published.load("monte-carlo-boundary")
print(f"DHBj:       T* = {critical.t_star:.4f}, ρ* = {critical.rho_star:.3f}")
print(f"simulation: T* = {simulation['t_critical']:.4f}, ρ* = {simulation['rho_critical']:.3f}")

# %%
depth = np.linspace(1, 0.02, 60) ** 3
t_dhbj = critical.t_star - (critical.t_star - coldest) * depth
phases = [rpmlib.dhbj_coexistence(t) for t in t_dhbj]
t_mc = simulation["t_critical"] - (simulation["t_critical"] - coldest) * depth
fig, ax = plt.subplots()
for name, t, sides in (
    ("DHBj", t_dhbj, [(p.vapor_density, p.liquid_density) for p in phases]),
    ("Monte Carlo", t_mc, [published.monte_carlo_boundary(t) for t in t_mc]),
):
    vapor, liquid = np.transpose(sides)
    ax.plot([*vapor, *liquid[::-1]], [*t, *t[::-1]], label=name)
ax.plot(*critical, "o", color="C0")
ax.set(xlabel=r"$\rho^*$", ylabel="$T^*$")
ax.legend()
plt.show()

# %% [markdown]
# The critical point is remarkably good for so simple a theory. The shape is not. On cooling, both
# sides swing to *higher* density, because the ideal pairs multiply and nothing makes them attract
# or repel. This is Fisher and Levin's "banana".
#
# So mass action gives the right picture of a dilute salt, but it rests on a cut-off chosen by hand
# and offers no way to improve itself. The next three chapters build a theory without the cut-off.
#
# ## Things to try
#
# 1. Set `t_star = 0.1`. How deep is the minimum of $x$, and where is it?
# 2. Integrate Eq. 5 with $R = l_\mathrm{B}/4$. Below what $T^*$ does $K$ change by less than 1%?
# 3. Plot `pair_density` along the banana. What share of the "vapor" is pairs?
