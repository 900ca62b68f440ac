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
# # 8. Underscreening
#
# Add salt to a solution and a charge should be screened over a shorter distance. Yet surface-force
# experiments on concentrated electrolytes find forces that reach much further than the Debye
# length. This is called **anomalous underscreening**. Härtel and coworkers (Phys. Rev. Lett. 130,
# 108202, 2023) found a long decay length in simulations of the cold RPM too.
#
# One explanation is that most of the ions are not screening at all, because they are bound into
# neutral pairs and clusters. We have a theory for how many are left. Does it give the right length?

# %% tags=["parameters"]
t_star = 0.06  # the simulations and the paper's columns belong to 0.06 ...
sigma_nm = 0.3  # ... and to 0.3 nm
alpha = 0.02  # the strength of clustering; the paper's last column has 0.02
lowest_molarity = 0.005  # the range of the curves, in mol/L
highest_molarity = 0.15
curve_points = 24
figure_dir = None  # a folder to save the table in

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import constants

import rpmlib
from rpmlib import published, report

report.use_style()

# %% [markdown]
# ## From a free fraction to a length
#
# Point charges of density $\rho_1$ screen over a length $\lambda$ given by
#
# $$\lambda^{-2} = 4\pi l_\mathrm{B}\rho_1. \tag{8}$$
#
# Counting every ion, $\rho_1 = \rho$, gives the bare Debye length $\lambda_\mathrm{D}$. Counting
# only the free ones, $\rho_1 = x\rho$, gives
#
# $$\lambda = \frac{\lambda_\mathrm{D}}{\sqrt x}, \qquad\text{or}\qquad
# x = \Big(\frac{\lambda_\mathrm{D}}{\lambda}\Big)^2.$$
#
# Read one way, this turns the theory's $x$ (Eq. 23) into a length. Read the other way, it turns a
# simulated length into an *inferred* free fraction. It is an extra assumption, and not a result of
# Wertheim's theory. It ignores the size of the free ions, and the polarization of the pairs, which
# would raise the permittivity.
#
# A salt of molarity $c$ has $\rho = 2N_\mathrm{A}c$ ions per litre.


# %%
def density(molarity):
    return 2 * constants.Avogadro * molarity * (sigma_nm * 1e-8) ** 3  # σ³ in litres


def debye_nm(molarity):
    return sigma_nm * np.sqrt(t_star / (4 * np.pi * density(molarity)))


def free_fraction(molarity, alpha):
    """The theory's x, or NaN where the free energy has no stationary point in κ."""
    try:
        state = rpmlib.solve_wertheim(density(molarity), t_star, alpha, locate_end=False)
    except rpmlib.NoStationaryPointError:
        return np.nan
    return state.free_fraction


# %% [markdown]
# ## Table II
#
# The simulated lengths and the columns marked "paper" are quoted. The others are computed here,
# once with pairs only ($\alpha = 0$) and once with neutral clusters too (chapter 6).

# %%
quoted = published.load("paper-table2")
paper = {name: np.array([row[name] for row in quoted]) for name in quoted[0]}
molarity, inferred = paper["molarity"], paper["inferred_free_fraction"]
pairs = np.array([free_fraction(c, 0.0) for c in molarity])
clusters = np.array([free_fraction(c, alpha) for c in molarity])

columns = {
    "c (mol/L)": molarity,
    "1000 ρ*": 1000 * density(molarity),
    "λ_D (nm)": debye_nm(molarity),
    "λ (nm)": paper["screening_length_nm"],
    "± (nm)": paper["screening_length_error_nm"],
    "(λ_D/λ)²": (debye_nm(molarity) / paper["screening_length_nm"]) ** 2,
    "paper (λ_D/λ)²": inferred,
    "x (α=0)": pairs,
    "paper x (α=0)": paper["free_fraction_pairs"],
    f"x (α={alpha:g})": clusters,
    "paper x (α=0.02)": paper["free_fraction_clusters"],
}
table = report.Table({name: v[i] for name, v in columns.items()} for i in range(len(molarity)))
table.save("table2_underscreening", figure_dir)
table

# %%
for name, ours in (("pairs", pairs), ("clusters", clusters)):
    change = 100 * (ours / paper[f"free_fraction_{name}"] - 1)
    print(f"{name}: x differs from the paper's by {change.min():+.1f}% to {change.max():+.1f}%")

# %% [markdown]
# At the paper's parameters our free fractions are slightly lower than the printed ones. Part of
# that is the grid: the paper's solver has an error of first order in its spacing, while these
# values are converged (chapter 9).
#
# The cluster column uses Eq. 26 with the exponent 1 in place of the misprinted ½, as derived in
# chapter 6. Its agreement with the table is evidence that the paper's own calculation did the same.
#
# ## Too many free ions, or too few?

# %%
report.Table(
    {
        "c (mol/L)": c,
        "pairs only, against inferred x": f"{p / x - 1:+.0%}",
        "with clusters, against inferred x": f"{q / x - 1:+.0%}",
    }
    for c, p, q, x in zip(molarity, pairs, clusters, inferred, strict=True)
)

# %%
print(f"Pairs only, mean over the last four rows: {np.mean(pairs[1:] / inferred[1:]) - 1:+.0%}")

# %% [markdown]
# **A misprint.** The paper's text has the $\alpha = 0$ theory *under*predicting the free fraction
# in the last four rows. The sign above is positive, as it is in the paper's own table: the theory
# *over*predicts $x$, and what it underpredicts is $\lambda$. The remedy confirms this. Clusters
# soak up pairs and so lower $x$, which could only help a theory that had too many free ions.
#
# ## The table as a picture

# %%
grid = np.geomspace(lowest_molarity, highest_molarity, curve_points)
curves = {a: np.array([free_fraction(c, a) for c in grid]) for a in (0.0, alpha)}
for a, x in curves.items():
    if np.isnan(x).any():
        print(f"alpha = {a:g}: no stationary kappa at {np.isnan(x).sum()} points, left undrawn")
    if np.isfinite(x).any():
        lowest = np.nanargmin(x)
        print(f"alpha = {a:g}: the smallest x drawn is {x[lowest]:.3f}, at {grid[lowest]:.2g} M")

# %%
fig, (left, right) = plt.subplots(1, 2, figsize=(10, 4.4))
for i, (a, x) in enumerate(curves.items()):
    left.plot(grid, debye_nm(grid) / np.sqrt(x), f"C{i}", label=rf"free ions, $\alpha = {a:g}$")
    right.plot(grid, x, f"C{i}", label=rf"theory, $\alpha = {a:g}$")
left.plot(grid, debye_nm(grid), "k--", label=r"all ions, $\lambda_\mathrm{D}$")
left.plot(molarity, paper["screening_length_nm"], "ko", label="simulation")
right.plot(molarity, paper["free_fraction_pairs"], "C0s", mfc="none", label=r"paper, $\alpha = 0$")
right.plot(
    molarity, paper["free_fraction_clusters"], "C1s", mfc="none", label=r"paper, $\alpha = 0.02$"
)
right.plot(molarity, inferred, "ko", label="inferred from simulation")
left.set(ylabel=r"screening length $\lambda$ (nm)", ylim=(0, None))
right.set(ylabel="free fraction $x$", ylim=(0, None))
for axes, title in ((left, "(a)"), (right, "(b)")):
    axes.set(xlabel="concentration (mol/L)", xscale="log")
    axes.set_title(title, loc="left")
left.legend(loc="upper right")
right.legend(loc="lower left")
plt.show()

# %% [markdown]
# (a) The simulated lengths lie far above the bare Debye length, and counting only the free ions
# closes most of the gap, even with pairs alone and nothing fitted. (b) The same comparison as a
# free fraction, which magnifies what is left. The simulation's error bars are smaller than its
# symbols.
#
# Mass action alone would make $x$ fall for ever as salt is added. Here it turns upward, because a
# denser fluid screens the attraction within a pair and so weakens the bond. The inferred values
# are roughly level, apart from the most dilute one, which neither curve comes near. The paper
# suggests that this point may belong to the falling side of the minimum. In the theory, though,
# the minimum comes at a lower concentration, so the point remains unexplained.
#
# ## What this does not show
#
# The value of $\alpha$ was chosen to fit these data. Chapter 7 fitted $\alpha$ to the phase
# boundary instead, with $\ln\alpha^2 = A - B/T^*$ (Eq. 30). Do the two agree?

# %%
for name, rows in (("all five rows", slice(None)), ("the last four", slice(1, None))):
    best, error = rpmlib.fit_free_fractions(paper["rho_star"][rows], 0.06, inferred[rows])
    print(f"least squares in ln x, {name}: alpha = {best:.3f} ± {error:.3f}")
(fit,) = published.load("paper-arrhenius")
extrapolated = np.exp((fit["a"] - fit["b"] / t_star) / 2)
print(f"Eq. 30 at T* = {t_star:g} gives alpha = {extrapolated:.2g}; this chapter used {alpha:g}")

# %% [markdown]
# They do not. Eq. 30 was fitted below the critical temperature and cannot be carried above it, so
# no single $\alpha(T^*)$ of that form explains both sets of data.
#
# Nor have we explained the experiments, which the paper places at $\rho^*$ from 0.03 to 0.26 and
# $T^*$ from 0.07 to 0.35. Try a state among them.

# %%
try:
    rpmlib.solve_wertheim(0.1, 0.2, locate_end=False)
except rpmlib.NoStationaryPointError as error:
    print(f"NoStationaryPointError: {error}")

# %% [markdown]
# ## True decay lengths from HNC
#
# Plain HNC can be solved in most of that window, and the paper says that it shows no anomaly. To
# test this we need no assumption about free ions. At large $r$, $r\,h(r)$ is a damped wave, set by
# the zero of $1 - \rho\hat c(k)$ nearest to the real axis. If that zero is at
# $k = 2\pi/\ell + i/\lambda$, the decay length is $\lambda$ and the wavelength is $\ell$. The
# charge and the density each have their own. Where a zero cannot be resolved, none is reported.

# %%
rpmlib.decay_lengths(rpmlib.solve_hnc(0.26, 0.2))

# %% [markdown]
# In a dilute salt the charge decays monotonically, as Debye and Hückel found. Beyond the
# **Kirkwood line** it oscillates, as shells of alternating charge form around each ion.

# %%
kirkwood = {t: rpmlib.kirkwood_density(t) for t in (0.15, 0.2, 0.35, 0.6, 1.0)}
report.Table(
    ({"T*": t, "ρ*": rho, "κ_D σ": np.sqrt(4 * np.pi * rho / t)} for t, rho in kirkwood.items()),
    digits=2,
)

# %%
fig, ax = plt.subplots(figsize=(8.5, 4.6))
window = [np.sqrt(4 * np.pi * rho / t) for rho, t in ((0.03, 0.35), (0.26, 0.07))]
ax.axvspan(*window, color="0.92", label="experiments")
for color, t in (("C2", 0.35), ("C3", 0.15), ("C4", 0.07)):
    start = 1e-3 if t > 0.14 else 1.1 * rpmlib.hnc_liquid_edge(t)
    states = rpmlib.hnc_isotherm(np.geomspace(start, 0.3, 24), t, tolerance=1e-3)
    found = [d for d in map(rpmlib.decay_lengths, states) if d.charge_length]
    for style, waves in (("-", False), ("--", True)):
        part = [d for d in found if np.isfinite(d.charge_wavelength) == waves]
        if part:
            label = f"HNC, $T^* = {t}$, {'oscillating' if waves else 'monotonic'}"
            y = [d.charge_length / d.debye_length for d in part]
            ax.plot([1 / d.debye_length for d in part], y, style, color=color, label=label)
inverse_debye = sigma_nm / debye_nm(grid)
for i, (a, x) in enumerate(curves.items()):
    ax.plot(inverse_debye, x**-0.5, f"C{i}", label=rf"Wertheim, $\alpha = {a:g}$")
x_dhbj = np.array([rpmlib.solve_dhbj(density(c), t_star).free_fraction for c in grid])
ax.plot(inverse_debye, x_dhbj**-0.5, "k:", label="DHBj")
ax.plot(0.3 / paper["debye_length_nm"], inferred**-0.5, "ko", label="simulation")
ax.axhline(1, color="gray", lw=0.8)
ax.set(xscale="log", xlabel=r"$\kappa_\mathrm{D}\sigma$", ylabel=r"$\lambda/\lambda_\mathrm{D}$")
ax.set_xticks([0.2, 0.5, 1, 2, 5], ["0.2", "0.5", "1", "2", "5"])
ax.tick_params(which="minor", labelbottom=False)
fig.legend(loc="outside right upper")
plt.show()

# %% [markdown]
# The pairing theories and the simulations are at the temperature of Table II, and the coldest HNC
# curve begins near the edge of HNC. The gap in each warmer curve holds its Kirkwood point. In the
# shaded window the HNC decay length does outgrow $\lambda_\mathrm{D}$, but only as an
# *oscillation* that dies within about a diameter. The experiments see a *monotonic* tail that is
# far longer, so the paper is right that HNC misses it. What association explains is narrower: the
# size of the simulated screening length in the cold, dilute RPM.
#
# ## Things to try
#
# 1. Vary `alpha`. Can any one value match all five rows?
# 2. Raise `highest_molarity` to 1, and see where each curve ends for lack of a stationary $\kappa$.
# 3. Set `t_star = 0.07`. How quickly does $\lambda/\lambda_\mathrm{D}$ fall on warming?
# 4. Plot `density_length` at $T^* = 0.07$. What happens to it as the edge of HNC comes near?
