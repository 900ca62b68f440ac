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
# # 7. Coexistence
#
# At what density does the vapor of pairs and clusters condense? Two phases coexist when they have
# the same temperature, pressure and chemical potential. The Wertheim theory gives these for the
# vapor, and plain HNC gives them for the liquid. This chapter joins the two, and then asks how
# strong the clustering $\alpha$ of chapter 6 must be to match the simulated boundary.

# %% tags=["parameters"]
t_star = 0.05  # the isotherm of Fig. 7, and the warmest of Fig. 8
coldest = 0.04  # the range of T* in Figs. 8, 9 and 11, within 0.038 to 0.05
warmest = 0.05
boundary_points = 6  # temperatures along each boundary
alpha_step = 0.05  # Table I has α = 1, 2, ... times this
table_rows = 10
fitted_rows = 4  # how many of them, from the top, the Arrhenius line is fitted to
figure_dir = None  # a folder to save the figures and the table in

# %%
import matplotlib.pyplot as plt
import numpy as np

import rpmlib
from rpmlib import published, report

report.use_style()
alphas = (0.0, 0.05, 0.1, 0.2, 0.5)
temperatures = np.linspace(coldest, warmest, boundary_points).round(6)

# %% [markdown]
# ## The vapor
#
# From the free energy per ion, $a$, follow the compressibility factor $Z = \beta p/\rho$ and the
# chemical potential:
#
# $$Z = \rho\,\frac{\partial(\beta a)}{\partial\rho}, \qquad \mu^* = \beta\mu = \beta a + Z.$$
#
# The splitting parameter $\kappa$ changes with density, but $a$ is stationary in $\kappa$
# (Eq. 19), so the derivative may be taken at fixed $\kappa$. The change of $\Delta_1$ with density
# does count. We write the pressure as $p^* = \beta p\sigma^3$.

# %%
isotherms = {alpha: [] for alpha in (0.0, 0.1, 0.5)}
for alpha, states in isotherms.items():
    for rho in np.linspace(1e-5 ** (1 / 3), 0.01 ** (1 / 3), 18) ** 3:
        try:
            states.append(rpmlib.solve_wertheim(rho, t_star, alpha, locate_end=False))
        except rpmlib.NoStationaryPointError:
            print(f"α = {alpha}: the theory ends before ρ* = {rho:.2g}, and so does its curve")
            break

# %%
fig, (left, right) = plt.subplots(1, 2, figsize=(10, 4.2))
for alpha, states in isotherms.items():
    rho, label = [s.rho_star for s in states], rf"$\alpha = {alpha:g}$"
    left.plot(rho, [s.pressure for s in states], label=label)
    right.semilogy([s.chemical_potential for s in states], rho, label=label)
left.plot([0, 0.01], [0, 0.005], ":", color="gray", label="ideal gas of pairs")
left.set(xlabel=r"$\rho^*$", ylabel="$p^*$", title=f"(a) Pressure at $T^* = {t_star:g}$")
right.set(xlabel=r"$\mu^*$", ylabel=r"$\rho^*$", title="(b) Chemical potential")
left.legend()
report.save_figure(fig, "fig07_vapor_equation_of_state", figure_dir)
plt.show()

# %%
report.Table(
    {"α": alpha, "ρ*": s.rho_star, "Z": s.compressibility_factor, "μ*": s.chemical_potential}
    for alpha, states in isotherms.items()
    for s in states[-1:]
)

# %% [markdown]
# **Figure 7.** The vapor's pressure is small, and roughly proportional to its density. Clusters
# lower the chemical potential: they soak up pairs, which leaves fewer free ions, and the free
# ions set $\mu$. A clustered vapor must therefore be much denser before it reaches a given $\mu$.
# At $\alpha = 0$ the pressure passes a maximum. Beyond it the vapor is mechanically unstable, but
# it will have condensed long before.
#
# One feature should make you pause. A gas of pairs has $Z = \frac12$, and clusters ought to lower
# that, yet the densest clustered vapor has $Z > 1$. This is the theory and not a numerical error.
# Each bond lowers $Z$ by $\partial\ln(\Delta_1\rho)/\partial\ln\rho$, which would be one if
# $\Delta_1$ were constant. But $\Delta_1$ is computed in a reference fluid where *all* ions
# screen, so it falls with density, and the bonds cannot undo that fluid's own high pressure. We
# return to this with numbers at the end of the chapter.
#
# ## The liquid
#
# The vapor's pressure is so low that the liquid can be taken to boil at $p = 0$. HNC does not
# quite get there: it loses its solution first (Fig. 1). The paper bridges the gap by fitting a
# cubic to $\mu^*(p^*)$. We fit all densities 0.01 apart that have $p^* < 0.15$, and take the
# density at $p = 0$ from a second cubic, $\rho^*(p^*)$.

# %%
liquids = [rpmlib.solve_liquid(t) for t in np.linspace(coldest, t_star, 3).round(6)]
fig, ax = plt.subplots()
pressure = np.linspace(-0.02, 0.15, 35)
for i, liquid in enumerate(liquids):
    label, color = f"$T^* = {liquid.t_star:g}$", f"C{i}"
    points = np.transpose([(s.chemical_potential, s.pressure) for s in liquid.states])
    ax.plot(*points, "o", color=color, mfc="none", label=f"_HNC, {label}")
    ax.plot(liquid.fitted_chemical_potential(pressure), pressure, color=color, label=label)
ax.axhline(0, color="gray", lw=0.8)
ax.set(xlabel=r"$\mu^*$", ylabel="$p^*$", ylim=(-0.025, 0.18))
ax.legend(ncols=3, loc="upper center")
report.save_figure(fig, "fig08_liquid_equation_of_state", figure_dir)
plt.show()

# %%
report.Table(
    (
        {
            "T*": liquid.t_star,
            "lowest HNC ρ*": liquid.states[0].rho_star,
            "its p*": round(liquid.states[0].pressure, 4),
            "ρ* at p = 0": round(liquid.density, 3),
            "μ* at p = 0": liquid.chemical_potential,
            "its spread": round(liquid.extrapolation_error, 3),
        }
        for liquid in liquids
    ),
)

# %% [markdown]
# **Figure 8.** HNC states (circles) and the cubics (lines). The gap to $p = 0$ is short, so
# $\mu^*$ there is well defined. Its *spread* is the most that it moves with a polynomial of
# degree 2 or 4, or with only the lower half of the states. We carry that into the bands of
# Figs. 9 to 11, where it is hardly wider than the lines.
#
# ## The boundary
#
# `solve_coexistence` finds the vapor density at which Fig. 7(b) reaches the liquid's $\mu^*$.

# %%
rpmlib.solve_coexistence(0.046, alpha=0.1)

# %%
boundaries = {alpha: [rpmlib.solve_coexistence(t, alpha) for t in temperatures] for alpha in alphas}

# %%
(simulation,) = published.load("monte-carlo-boundary")
t_critical = simulation["t_critical"]
t_mc = t_critical - (t_critical - coldest) * np.linspace(1, 0, 60) ** 3
vapor_mc, liquid_mc = np.transpose([published.monte_carlo_boundary(t) for t in t_mc])


def phase_diagram():
    """Axes that hold the Monte Carlo boundary and the liquid at zero pressure."""
    fig, ax = plt.subplots(figsize=(7.5, 4.2))
    ax.plot([*vapor_mc, *liquid_mc[::-1]], [*t_mc, *t_mc[::-1]], "k", label="Monte Carlo")
    ax.plot(simulation["rho_critical"], t_critical, "ko", label="_critical point")
    liquid_side = [rpmlib.solve_liquid(t).density for t in temperatures]
    ax.plot(liquid_side, temperatures, "--", color="gray", label="HNC liquid, $p = 0$")
    ax.set(xscale="log", xlabel=r"$\rho^*$", ylabel="$T^*$")
    return fig, ax


def draw_vapor(ax, states, label):
    """A vapor boundary, in the band that the liquid's extrapolation leaves open."""
    rho, error = np.transpose([(s.vapor_density, s.vapor_density_error) for s in states])
    (line,) = ax.plot(rho, temperatures, lw=1, label=label)
    ax.fill_betweenx(temperatures, rho - error, rho + error, color=line.get_color(), alpha=0.4)


fig, ax = phase_diagram()
for alpha, states in boundaries.items():
    draw_vapor(ax, states, rf"$\alpha = {alpha:g}$")
fig.legend(loc="outside right upper")
report.save_figure(fig, "fig09_coexistence", figure_dir)
plt.show()

# %% [markdown]
# **Figure 9.** With pairs alone ($\alpha = 0$) the vapor condenses too early. Clusters move the
# boundary to higher density, but every curve of constant $\alpha$ is far steeper than the
# simulated one. The HNC liquid is somewhat too dilute. The two sides never join: they come from
# different theories, so there is no critical point, and we stop just below the simulated one.
#
# ### Is zero pressure good enough?
#
# The paper says that a full calculation gives essentially the same boundary, but does not show
# one. Here it is: equal pressure and equal chemical potential. A warm, clustered vapor has enough
# pressure to reach the real HNC liquid, and then nothing is extrapolated.

# %%
rows = []
for alpha in (0.0, 0.1, 0.5):
    for simple in (boundaries[alpha][0], boundaries[alpha][-1]):
        full = rpmlib.solve_coexistence(simple.t_star, alpha, method="equal_pressure")
        rows.append(
            {
                "α": alpha,
                "T*": simple.t_star,
                "vapor ρ*, p = 0": simple.vapor_density,
                "vapor ρ*, equal p": full.vapor_density,
                "shift": f"{full.vapor_density / simple.vapor_density - 1:+.1%}",
                "liquid ρ*, equal p": full.liquid_density,
                "extrapolated": full.extrapolated,
            }
        )
report.Table(rows, digits=3)

# %% [markdown]
# The shift grows with the vapor's pressure. It is larger than the extrapolation's spread for a
# clustered vapor, yet small on the logarithmic scale of Fig. 9.
#
# ## Let the clustering depend on temperature
#
# Each curve with $\alpha > 0$ is right at one temperature, where it crosses the Monte Carlo
# boundary. Those crossings tell us $\alpha(T^*)$.

# %%
table_alphas = (alpha_step * np.arange(1, table_rows + 1)).round(6)
crossings = [rpmlib.monte_carlo_crossing(alpha) for alpha in table_alphas]
printed = {row["alpha"]: row for row in published.load("paper-table1")}
table = report.Table(
    (
        {
            "alpha": alpha,
            "rho_star": point.rho_star,
            "t_star": point.t_star,
            "inverse_t_star": 1 / point.t_star,
            "paper_rho_star": printed.get(alpha, {}).get("rho_star"),
            "paper_t_star": printed.get(alpha, {}).get("t_star"),
            "paper_inverse_t_star": printed.get(alpha, {}).get("inverse_t_star"),
        }
        for alpha, point in zip(table_alphas, crossings, strict=True)
    ),
)
table.save("table1_crossings", figure_dir)
table

# %% [markdown]
# **Table I**, recomputed and as printed. They do not agree. The densities differ most, because
# the Monte Carlo boundary is so flat. For a direct test, take the paper's own state points. At
# each one the vapor and the liquid should have the same chemical potential.

# %%
for alpha in (0.05, 0.25, 0.5):
    rho, t = printed[alpha]["rho_star"], printed[alpha]["t_star"]
    gap = rpmlib.solve_wertheim(rho, t, alpha).chemical_potential
    gap -= rpmlib.solve_liquid(t).chemical_potential
    print(f"the paper's point for α = {alpha:<4}: μ*(vapor) − μ*(liquid) = {gap:+.2f}")

# %% [markdown]
# The gaps are far larger than our numerical error, and **we do not know their cause**. We have
# adjusted nothing to close them. What matters is whether the paper's conclusion survives.
#
# Both association constants have the form $\exp(-\Delta G/k_\mathrm{B}T)$. If the difference
# between the two bonding free energies $\Delta G$ is a fixed energy and a fixed entropy, their
# ratio $\alpha^2 = \Delta_2/\Delta_1$ obeys an Arrhenius law:
#
# $$\ln\alpha^2 = A - B/T^*. \tag{30}$$
#
# The paper's $A$ and $B$ are what the first four rows of its table give. So we fit the coldest
# rows as well as all of them, for both tables.

# %%
ours = (table_alphas, [point.t_star for point in crossings])
theirs = (list(printed), [1 / row["inverse_t_star"] for row in printed.values()])
fit = rpmlib.fit_arrhenius(*(column[:fitted_rows] for column in ours))
paper_fit = rpmlib.Arrhenius(**published.load("paper-arrhenius")[0])
fits = {
    f"our first {fitted_rows} rows": fit,
    "all our rows": rpmlib.fit_arrhenius(*ours),
    "Eq. 30 as printed": paper_fit,
    "the paper's first 4 rows": rpmlib.fit_arrhenius(*(column[:4] for column in theirs)),
    "all the paper's rows": rpmlib.fit_arrhenius(*theirs),
}
for name, f in fits.items():
    print(f"{name:>25}: A = {f.a:.1f} ± {f.a_error:.1f}, B = {f.b:.2f} ± {f.b_error:.2f}")

# %%
fig, ax = plt.subplots()
for name, (alpha, t), line, marker, color in (
    ("recomputed", ours, fit, "o", "C0"),
    ("as printed", theirs, paper_fit, "s", "C1"),
):
    inverse = 1 / np.array(t)
    ax.semilogy(inverse, np.square(alpha), marker, color=color, label=f"Table I, {name}")
    ends = np.array([inverse.min() - 0.2, inverse.max() + 0.2])
    ax.plot(ends, np.exp(line.a - line.b * ends), color=color, label=f"Eq. 30, {name}")
errors = [rpmlib.coexistence_alpha(*point)[1] for point in crossings]
low, high = (np.square(table_alphas + sign * np.array(errors)) for sign in (-1, 1))
ax.fill_between(1 / np.array(ours[1]), low, high, color="C0", alpha=0.3, label="extrapolation")
ax.set(xlabel="$1/T^*$", ylabel=r"$\alpha^2$")
ax.legend()
report.save_figure(fig, "fig10_arrhenius", figure_dir)
plt.show()

# %% [markdown]
# **Figure 10.** Both sets of points lie close to a straight line, and both bend upward from it
# near the critical point. (The paper puts the bend at $T^* \gtrsim 0.48$; it means 0.048.) The
# law survives, though with other constants. A positive $B$ says that joining two pairs releases
# less energy than joining two ions.
#
# ### How firm are $A$ and $B$?
#
# `fit_coexistence` takes points of any vapor boundary, your own included, finds the $\alpha$ that
# each needs, and fits Eq. 30. It also reports how the constants shift if the liquid's $\mu^*$ is
# raised by its spread. The simulations are uncertain too: Orkoulas and Panagiotopoulos (1999) put
# the critical point lower. To mimic that, we scale the temperatures of the boundary to theirs.

# %%
(lower,) = published.load("critical-point-1999")
rho_fit, t_fit = np.transpose(crossings[:fitted_rows])
for critical in (t_critical, lower["t_critical"]):
    f = rpmlib.fit_coexistence(rho_fit, t_fit * critical / t_critical)
    print(
        f"T*c = {critical:<7}: A = {f.a:.1f} ± {f.a_error:.1f} (scatter) ± {abs(f.a_shift):.2f} "
        f"(liquid), B = {f.b:.2f} ± {f.b_error:.2f} ± {abs(f.b_shift):.3f}"
    )

# %% [markdown]
# The liquid's extrapolation is the smallest of the uncertainties. The curvature of the Arrhenius
# plot, which makes the constants depend on the rows fitted, is the largest.
#
# ## The boundary with $\alpha(T^*)$

# %%
fig, ax = phase_diagram()
fitted = [fit.coexistence(t) for t in temperatures]
draw_vapor(ax, fitted, "Wertheim, our $A$, $B$")
draw_vapor(ax, [paper_fit.coexistence(t) for t in temperatures], "Wertheim, the paper's $A$, $B$")
fig.legend(loc="outside right upper")
report.save_figure(fig, "fig11_phase_diagram", figure_dir)
plt.show()
print(f"α reaches 1 at T* = {fit.b / fit.a:.3f} (the paper: {paper_fit.b / paper_fit.a:.3f})")

# %% [markdown]
# **Figure 11.** With two fitted constants the theory follows the simulated vapor boundary, best
# where it was fitted, and falls short of it at the cold end and in the critical region.
# The fit was made to this very boundary, so the agreement is no prediction;
# the finding is that so simple a law is enough. Nor should the law be carried to higher
# temperatures. Just above the critical point it gives $\alpha > 1$, which would bind two neutral
# pairs more strongly than two bare charges.
#
# ## What the coexisting vapor is made of
#
# The theory also says how large the clusters are along this boundary. The fraction of ions in
# clusters of $n$ pairs is proportional to $n\,y^{n-1}$, with $y = \Delta_2\rho_2$ (Eq. 21).

# %%
fig, (left, right) = plt.subplots(1, 2, figsize=(10, 4.2))
pairs = np.arange(1, 121)
for s in fitted[::2]:
    left.plot(2 * pairs, s.vapor.clusters.ion_fraction(pairs), label=f"$T^* = {s.t_star:g}$")
right.plot(temperatures, [s.vapor.clusters.mean_size for s in fitted], "o-")
left.set(xlabel="ions in the cluster", ylabel="fraction of all ions")
right.set(xlabel="$T^*$", ylabel="mean number of ions in a cluster", ylim=(0, None))
left.legend()
plt.show()

# %% [markdown]
# Toward the critical point the clusters hold tens of ions, and lone pairs are rare. Beware: the
# simulations that motivate the model find mostly pairs and small clusters. The fitted $\alpha$
# buys the right chemical potential, but the size distribution should not be taken literally.
#
# We can now put numbers on the puzzle of $Z > 1$. With $b$ bonds per ion,
# $Z = Z_\mathrm{ref} - b\,(1 + \partial\ln\Delta_1/\partial\ln\rho)$.

# %%
rows = []
for vapor in (s.vapor for s in fitted):
    reference = rpmlib.solve_hnc(vapor.rho_star, vapor.t_star, vapor.kappa).compressibility_factor
    z, bonds = vapor.compressibility_factor, vapor.clusters.bonds_per_ion
    slope = (reference - z) / bonds - 1
    rows.append({"T*": vapor.t_star, "Z": z, "Z ref": reference, "b": bonds, "∂lnΔ₁/∂lnρ": slope})
report.Table(rows, digits=3)

# %% [markdown]
# Two things add up. The reference fluid has lost attraction but kept all of its repulsion, so its
# $Z$ is well above one. And although there is nearly one bond per ion, the slope in the last column
# takes away almost half of the bonds' effect.
#
# ## Things to try
#
# 1. Set `fitted_rows = 10`. Which end of the boundary in Fig. 11 gains, and which loses?
# 2. Pass three points read from a simulation paper to `rpmlib.fit_coexistence`.
# 3. Is the liquid of Fig. 9 closer to the simulations with `method="equal_pressure"`?
