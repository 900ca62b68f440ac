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
# # 3. HNC
#
# Bjerrum's theory sorts ions into free and paired by a rule imposed from outside. Liquid-state
# theory needs no such rule. It asks for the **pair distribution functions** $g_{ij}(r)$: the
# density of ions of kind $j$ at a distance $r$ from an ion of kind $i$, relative to the mean.
# The energy and the pressure follow from them, and a pair is just a peak in $g_{+-}$.
#
# How do we compute $g_{ij}$, and how do we know that the answer is right? This chapter covers the
# paper's Appendix A. It ends at a state where the method has no answer, which is the reason for
# the chapters that follow.

# %% tags=["parameters"]
rho_star = 0.3  # the state that is examined and checked
t_star = 0.1
benchmark_t_star = 0.6  # the isotherm of Fig. 12; the Monte Carlo points belong to 0.6
benchmark_points = 30  # densities along it
vapor_rho_star = 0.001  # a state at which HNC is expected to fail
vapor_t_star = 0.05
figure_dir = None  # a folder to save the figure in

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import constants

import rpmlib
from rpmlib import published, report

report.use_style()

# %% [markdown]
# ## One exact equation and one approximation
#
# Write $h_{ij} = g_{ij} - 1$. One ion influences another either directly or through a third,
# which has itself been influenced in any way at all. The **Ornstein–Zernike** (OZ) equation says
# just that, and so defines the direct correlation function $c_{ij}$:
#
# $$h_{ij}(r) = c_{ij}(r)
# + \sum_k \rho_k \int c_{ik}(|\mathbf r - \mathbf r'|)\,h_{kj}(r')\,\mathrm d^3r'.$$
#
# Two unknown functions need a second relation, a **closure**. With $\gamma = h - c$ for the
# indirect part (no relation of the activity coefficient $\gamma_\pm$),
# the exact one is $g = \exp(-\beta\phi + \gamma + b)$, where the bridge function
# $b$ is an infinite sum of many-body integrals. The **hypernetted-chain** (HNC) closure drops it:
#
# $$g_{ij}(r) = \exp[-\beta\phi_{ij}(r) + \gamma_{ij}(r)].$$
#
# This is a Boltzmann factor in which the other ions add $-\gamma$ to the bare potential. It suits
# charges well, because $b$ is short-ranged and screening is not.
#
# In the RPM, exchanging the signs of all charges changes nothing, so $h_{++} = h_{--}$. Take half
# the sum and half the difference, $h_{N,Z} = \frac12(h_{++} \pm h_{+-})$, and likewise for $c$.
# A Fourier transform, marked by a hat, turns the convolution into a product, and OZ falls apart
# into one scalar equation for the number density ($N$) and one for the charge ($Z$):
#
# $$\hat h = \frac{\hat c}{1 - \rho\hat c}, \qquad S(k) = 1 + \rho\hat h = \frac1{1 - \rho\hat c}.$$
#
# Each **structure factor** $S$ is the variance of a density wave, so it must be positive.

# %%
state = rpmlib.solve_hnc(rho_star, t_star)
print(f"rho* = {state.rho_star:g}, T* = {state.t_star:g}")
print(f"contact values: like {state.contact_like:.3f}, unlike {state.contact_unlike:.3f}")
print(f"energy per ion {state.energy:.3f} kT, βp/ρ = {state.compressibility_factor:.3f}")

# %%
r, k = np.linspace(1, 4, 200), np.linspace(0.01, 15, 200)
g, c, s = state.g(r), state.c(r), state.structure_factor(k)

fig, (left, middle, right) = plt.subplots(1, 3, figsize=(10, 3.3))
for axes, pair in ((left, g), (middle, c)):
    axes.plot(r, pair.unlike, label="unlike")
    axes.plot(r, pair.like, label="like")
middle.plot(r, 1 / (t_star * r), "k:", label=r"$\pm l_\mathrm{B}/r$")
middle.plot(r, -1 / (t_star * r), "k:", label="_minus Coulomb")
right.plot(k, s.density, "C2", label="number")
right.plot(k, s.charge, "C3", label="charge")
left.set(xlabel=r"$r/\sigma$", ylabel="$g(r)$")
middle.set(xlabel=r"$r/\sigma$", ylabel="$c(r)$")
right.set(xlabel=r"$k\sigma$", ylabel="$S(k)$")
for axes in (left, middle, right):
    axes.legend()
plt.show()

# %% [markdown]
# On the left, an ion draws a shell of opposite charge around itself and keeps its own kind away.
# On the right, the charge structure factor vanishes as $k \to 0$: a large volume is neutral. The
# middle panel shows a numerical difficulty. While $h$ dies away quickly, $c$ tends to
# $-\beta\phi$, and falls only as $1/r$.
#
# ## Splitting off the Coulomb tail
#
# No finite grid holds a $1/r$ tail, but we know this one exactly. Define a smooth function with
# the same tail, whose transform is known too:
#
# $$\beta\phi^\mathrm{L}(r) = \pm l_\mathrm{B}\frac{\operatorname{erf}(\xi r)}{r}, \qquad
# \beta\hat\phi^\mathrm{L}(k) = \pm\frac{4\pi l_\mathrm{B}}{k^2}\,e^{-k^2/4\xi^2}.$$
#
# Then $c^\mathrm{S} = c + \beta\phi^\mathrm{L}$, $\gamma^\mathrm{S} = \gamma -
# \beta\phi^\mathrm{L}$ and $\phi^\mathrm{S} = \phi - \phi^\mathrm{L}$ all decay fast. The tails
# cancel in the closure, $g = \exp(-\beta\phi^\mathrm{S} + \gamma^\mathrm{S})$, and OZ gets
# $\hat c = \hat c^\mathrm{S} - \beta\hat\phi^\mathrm{L}$ with the awkward part in closed form.
# This is bookkeeping: no result depends on the constant $\xi$. Chapter 4 uses an error function
# again, but there it changes the fluid.
#
# The other difficulty is the jump in $g$ at contact. The paper meets it with a uniform grid of up
# to $2^{19}$ points. `rpmlib` cuts $r$ and $k$ into panels, with a boundary at $r = \sigma$, and
# uses Gauss–Legendre quadrature in each, so that no rule straddles the jump. The panels are narrow
# where the functions vary fast and wide in the tail. Newton's method solves the equations,
# arclength continuation carries the solution from an easy state to a hard one, and the grid is
# refined until two successive grids agree, by default to $10^{-5}$.
#
# ## Is HNC right? Fig. 12
#
# Averaging the potential gives the energy $u_N$, where the paper's subscript means "per ion".
# Averaging the force gives the pressure $p$, which we quote as the compressibility factor $Z$.
# For a $1/r$ potential the two integrals are the same up to a factor, and collisions add a
# contact term:
#
# $$\beta u_N = 2\pi\rho\,l_\mathrm{B}\int_\sigma^\infty h_Z(r)\,r\,\mathrm dr,$$
#
# $$Z = \frac{\beta p}{\rho} = 1 + \frac{\beta u_N}{3}
# + \frac{\pi\rho^*}{3}\,[g_{++}(\sigma) + g_{+-}(\sigma)].$$
#
# Rasaiah, Card and Valleau (1972) simulated both for a 1:1 salt in water, with
# $\sigma = 0.425$ nm and $l_\mathrm{B} = 0.71$ nm. A mole of salt is two moles of ions.

# %%
sigma_nm, bjerrum_nm = 0.425, 0.71
simulated = published.load("rasaiah-1972")
mc = {name: np.array([row[name] for row in simulated]) for name in simulated[0]}
mc_density = 2 * constants.Avogadro * mc["molarity"] * (sigma_nm * 1e-8) ** 3  # σ³ in litres

roots = np.linspace(0.005, 0.45, benchmark_points)
isotherm = list(rpmlib.hnc_isotherm(roots**2, benchmark_t_star))

# %%
fig, axes = plt.subplots()
curves = (
    (r"$\beta p/\rho$", [s.compressibility_factor for s in isotherm], "C0", "o"),
    (r"$-\beta u_N$", [-s.energy for s in isotherm], "C1", "s"),
)
columns = (
    ("compressibility_factor", "compressibility_factor_error"),
    ("minus_energy", "energy_error"),
)
for (name, values, color, marker), (mean, error) in zip(curves, columns, strict=True):
    axes.plot(roots, values, color, label=f"{name}, HNC at $T^* = {benchmark_t_star:g}$")
    axes.plot(mc_density**0.5, mc[mean], color + marker, mfc="none", label=f"{name}, Monte Carlo")
    axes.vlines(mc_density**0.5, mc[mean] - mc[error], mc[mean] + mc[error], color)
axes.set(xlabel=r"$\sqrt{\rho^*}$", ylabel=r"$\beta p/\rho$ and $-\beta u_N$")
axes.set(xlim=(0, 0.45), ylim=(0, None))
axes.legend(loc="lower right")
report.save_figure(fig, "fig12_hnc_benchmark", figure_dir)
plt.show()

# %% [markdown]
# **Figure 12.** HNC (lines) against simulation (points, with error bars smaller than the symbols).
# Attraction first pulls $Z$ below its ideal value of 1, and then the hard cores push it up.
# Nothing has been fitted. Here are the numbers at the simulated states themselves.

# %%
report.Table(
    {
        "mol/L": row["molarity"],
        "-βu, HNC": f"{-s.energy:.3f}",
        "-βu, MC": f"{row['minus_energy']:.4f} ± {row['energy_error']:.4f}",
        "Z, HNC": f"{s.compressibility_factor:.3f}",
        "Z, MC": f"{row['compressibility_factor']:.4f} ± {row['compressibility_factor_error']:.4f}",
    }
    for row, s in zip(
        simulated, rpmlib.hnc_isotherm(mc_density, sigma_nm / bjerrum_nm), strict=True
    )
)

# %% [markdown]
# ## Is the solver right?
#
# Agreement with simulation tests the closure and the code together, and only to the accuracy of
# the closure. Three sharper checks test the code alone.
#
# ### 1. The identity of Eq. A1
#
# Unusually for a closure, HNC gives the chemical potential $\mu$ and the free energy $a_N$ from a
# single solution, with no integration from a known state. With sums over the two channels,
#
# $$\beta\mu^\mathrm{ex} = \rho\int\Big[\tfrac12\sum h\gamma - c_N\Big]\mathrm d^3r,$$
#
# $$\beta a_N^\mathrm{ex} = \frac\rho2\int\Big[\tfrac12\sum h^2 - c_N\Big]\mathrm d^3r
# + \frac1{2\rho}\int\sum\big[\ln(1 - \rho\hat c) + \rho\hat c\big]\frac{\mathrm d^3k}{(2\pi)^3}.$$
#
# Here "ex" marks the excess over an ideal gas. Thermodynamics ties the totals to the pressure:
#
# $$\rho a_N - \sum_i\rho_i\mu_i + p = 0, \quad\text{that is,}\quad
# \beta a_N - \beta\mu + Z = 0. \tag{A1}$$
#
# Had we *defined* $a_N$ by this identity, checking it would prove nothing. Here the three terms
# come from three different integrals.


# %%
def check(name, residual, bound=1e-5):
    print(f"{name} below {bound:g}: {abs(residual) < bound}")


a, mu, z = state.free_energy, state.chemical_potential, state.compressibility_factor
print(f"βa = {a:.3f}, βμ = {mu:.3f}, Z = {z:.3f}")
check("Eq. A1 at this state, residual", a - mu + z)
check(
    "Eq. A1 along Fig. 12, largest residual",
    max(abs(s.free_energy - s.chemical_potential + s.compressibility_factor) for s in isotherm),
)

# %% [markdown]
# The paper reports meeting Eq. A1 to within 1%.
#
# ### 2. Derivatives of the free energy
#
# The HNC equations are the condition for its free energy to be stationary, so differentiating
# that free energy must return the virial pressure, the chemical potential and the energy:
#
# $$Z = \frac{\partial\beta a_N}{\partial\ln\rho}, \qquad
# \beta\mu = \frac{\partial(\rho\beta a_N)}{\partial\rho}, \qquad
# \beta u_N = \frac{\partial\beta a_N}{\partial\ln\beta^*}.$$


# %%
def slope(function, step=0.005):
    """The derivative of function(f) with respect to ln f at f = 1, to fourth order."""
    values = [function(np.exp(n * step)) for n in (-2, -1, 1, 2)]
    return np.dot([1, -8, 8, -1], values) / (12 * step)


def free_energy(rho, t):
    return rpmlib.solve_hnc(rho, t, tolerance=1e-7).free_energy


check("Z, difference", slope(lambda f: free_energy(f * rho_star, t_star)) - z)
check("βμ, difference", slope(lambda f: f * free_energy(f * rho_star, t_star)) - mu)
check("βu, difference", slope(lambda f: free_energy(rho_star, t_star / f)) - state.energy)

# %% [markdown]
# HNC is not consistent in every way. The compressibility can be had from the slope of the
# pressure or from $S_N(0)$. An exact theory gives one answer, and the gap between these two is
# the fault of the closure, which no grid will cure.

# %%
stiffness = slope(lambda f: rpmlib.solve_hnc(f * rho_star, t_star).pressure) / rho_star
print(f"β ∂p/∂ρ from the virial pressure: {stiffness:.2f}")
print(f"β ∂p/∂ρ from 1/S(0):              {1 / state.compressibility:.2f}")

# %% [markdown]
# ### 3. The Debye–Hückel limit
#
# On dilution the screening cloud grows until the cores no longer matter. With
# $\kappa_\mathrm{D}^2 = 4\pi l_\mathrm{B}\rho$ (Eq. 8) and $w = \kappa_\mathrm{D}l_\mathrm{B}$,
# the exact limits are $\beta u_N = \beta\mu^\mathrm{ex} = -w/2$, $\beta a_N^\mathrm{ex} = -w/3$
# and $Z - 1 = -w/6$. This is a hard test of the tail, since the cloud is then far wider than an
# ion. Each ratio below should tend to 1.

# %%
rows = []
for rho in (1e-2, 1e-4, 1e-6, 1e-8):
    dilute = rpmlib.solve_hnc(rho, benchmark_t_star)
    w = 1 / (benchmark_t_star * dilute.debye_length)
    rows.append(
        {
            "ρ*": rho,
            "Debye length/σ": f"{dilute.debye_length:.1f}",
            "βu / limit": f"{dilute.energy / (-w / 2):.3f}",
            "βμ_ex / limit": f"{dilute.excess_chemical_potential / (-w / 2):.3f}",
            "βa_ex / limit": f"{dilute.excess_free_energy / (-w / 3):.3f}",
            "(Z - 1) / limit": f"{(dilute.compressibility_factor - 1) / (-w / 6):.3f}",
        }
    )
report.Table(rows)

# %% [markdown]
# ## Where HNC has no answer
#
# Now ask for the cold vapor, where most ions are paired. This is meant to fail.

# %%
try:
    vapor = rpmlib.solve_hnc(vapor_rho_star, vapor_t_star)
except rpmlib.NoSolutionError as error:
    print(f"NoSolutionError: {error}")
else:
    print(f"HNC does have a solution here, with Z = {vapor.compressibility_factor:.3f}")

# %% [markdown]
# A better iteration would not help. Beyond the fold of chapter 1, the two solutions
# that meet there are both complex, like the roots of a quadratic whose
# discriminant has changed sign. Continuation follows the branch round the fold, which is how the
# solver can tell a missing solution from a failure to converge. The folds trace the dashed line of
# Fig. 1. That line belongs to the approximation: it is neither a phase boundary nor a spinodal.
#
# So HNC gives us the liquid but not the vapor that coexists with it. Chapter 4 changes the fluid
# until HNC can solve it.
#
# ## Things to try
#
# 1. Set `t_star = 0.05` to examine the liquid of chapter 7. What happens to the gap between the
#    two compressibilities?
# 2. Raise `vapor_t_star` past the fold that the error names. Then approach the fold from above and
#    watch `vapor.compressibility`. Does it diverge, as it would at a spinodal?
# 3. Add `rpmlib.solve_oz(rho, benchmark_t_star, closure="msa")` to Fig. 12. The mean spherical
#    approximation sets $c = -\beta\phi$ outside the core. Which quantity suffers more?
