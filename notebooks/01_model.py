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
# # 1. The model
#
# Dissolve a salt in water and it falls apart into ions. Dissolve it in a solvent that screens
# charge poorly, and the ions stick together in pairs, the pairs gather into clusters, and in the
# end the solution separates into a dilute and a concentrated phase. Can one theory describe all
# of this without an arbitrary rule for what counts as a pair?
#
# These chapters work through the answer given by P. B. Warren and A. J. Masters in *Wertheim
# association theory for ion pairing in electrolytes: effect of neutral clusters*
# (arXiv:2510.22856), which we call "the paper". Equation, figure and table numbers are theirs.
# Every theoretical curve is computed as you run the cells.

# %% tags=["parameters"]
coldest = 0.04  # lowest T* in Fig. 1, from 0.038 to 0.05
edge_points = 36  # densities at which the edge of HNC is located
permittivity = 7.5  # the solvent of the worked example
diameter_nm = 0.6  # its ions
molarity = 0.005  # its concentration in mol/L
figure_dir = None  # a folder to save the figure in

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import constants

import rpmlib
from rpmlib import published, report

report.use_style()

# %% [markdown]
# ## Two numbers describe a salt
#
# The **restricted primitive model** (RPM) keeps only what is needed. Ions are hard spheres of one
# diameter $\sigma$. Half carry the charge $+q$ and half $-q$. The solvent is a continuum of
# relative permittivity $\epsilon$. With $\beta = 1/k_\mathrm{B}T$, ions $i$ and $j$ a distance
# $r > \sigma$ apart have the energy
#
# $$\beta\phi_{ij}(r) = \pm\frac{l_\mathrm{B}}{r}, \qquad
# l_\mathrm{B} = \frac{q^2}{4\pi\epsilon_0\epsilon\,k_\mathrm{B}T}, \tag{1}$$
#
# with the plus sign for like charges. The **Bjerrum length** $l_\mathrm{B}$ is the distance at
# which this energy is $k_\mathrm{B}T$. If $\rho$ is the number of ions of both signs per unit
# volume, only two dimensionless numbers can be formed:
#
# $$\rho^* = \rho\sigma^3, \qquad T^* = \frac{\sigma}{l_\mathrm{B}}. \tag{2}$$
#
# The inverse, $\beta^* = 1/T^*$, is the energy that binds a touching pair, in units of
# $k_\mathrm{B}T$. So "cold" seldom means a low temperature in the laboratory. It means small
# ions, high charges or a low permittivity. Here is a 1:1 salt at 25 °C, in water and in a less
# polar solvent.

# %%
vacuum_length_nm = 1e9 * constants.e**2 / (4 * np.pi * constants.epsilon_0 * constants.k * 298.15)
rho_star = 2 * constants.N_A * molarity * 1e-24 * diameter_nm**3  # a litre is 1e24 nm³
report.Table(
    {
        "permittivity": epsilon,
        "Bjerrum length / nm": vacuum_length_nm / epsilon,
        "ρ*": rho_star,
        "T*": diameter_nm * epsilon / vacuum_length_nm,
    }
    for epsilon in (78.4, permittivity)
)

# %% [markdown]
# From here on lengths are in units of $\sigma$, energies are in units of $k_\mathrm{B}T$, and
# thermodynamic quantities are per ion.
#
# ## Where the standard theory fails
#
# Monte Carlo simulations find that a cold RPM separates into a vapor and a liquid. In a real
# solution these are the salt-poor and the salt-rich phase. The paper describes the simulated
# boundary by a fit in $t = 1 - T^*/T^*_c$, where $T^*_c$ is the critical temperature:
# $\sqrt{\rho^*} = a + bt \pm ct^{0.326}$, with constants $a$, $b$ and $c$.

# %%
(simulation,) = published.load("monte-carlo-boundary")
t_critical, rho_critical = simulation["t_critical"], simulation["rho_critical"]
temperatures = t_critical - (t_critical - coldest) * np.linspace(1, 0, 60) ** 3
vapor, liquid = np.transpose([published.monte_carlo_boundary(t) for t in temperatures])
print(f"simulated critical point: T* = {t_critical}, ρ* = {rho_critical}")

# %% [markdown]
# The workhorse theory of ionic fluids is the hypernetted-chain (HNC) integral equation, the
# subject of chapter 3. It is very accurate when the fluid is warm. But as the fluid cools, the
# solution of the equation meets a second, unphysical one, and below that *fold* there is no real
# solution at all. `hnc_edge` follows the solution round the fold at each density, so the line
# below marks where the theory ends, and not where an iteration gave up.

# %%
edge = rpmlib.hnc_edge(np.geomspace(1e-8, 0.32, edge_points))
top = np.argmax(edge.t_star)
print(f"the edge peaks near T* = {edge.t_star[top]:.3f}, ρ* = {edge.rho_star[top]:.0e}")
print(f"at T* = 0.05 the HNC liquid ends at ρ* = {rpmlib.hnc_liquid_edge(0.05):.3f}")
near = rpmlib.hnc_edge(np.linspace(0.04, 0.32, edge_points // 3))

# %%
fig, (close, wide) = plt.subplots(1, 2, figsize=(10, 4.2))
for ax, line in ((close, near), (wide, edge)):
    ax.fill_betweenx(temperatures, vapor, liquid, color="C0", alpha=0.15, lw=0)
    ax.plot([*vapor, *liquid[::-1]], [*temperatures, *temperatures[::-1]], label="Monte Carlo")
    ax.plot(rho_critical, t_critical, "o", color="C0", label="critical point")
    ax.plot(line.rho_star, line.t_star, "--", color="C1", label="edge of HNC")
    ax.set(xlabel=r"$\rho^*$", ylabel="$T^*$")
close.set(xlim=(0, 0.45), ylim=(coldest, 0.07), title="(a) The coexistence region")
close.text(0.07, 0.044, "vapor + liquid")
close.text(0.29, 0.052, "HNC has\nsolutions")
close.legend(loc="upper right")
wide.set(xscale="log", xlim=(1e-8, 1), ylim=(coldest, 0.16), title="(b) The whole edge")
wide.text(2e-4, 0.085, "no real\nHNC solution", ha="center")
wide.text(2e-4, 0.147, "HNC has solutions", ha="center")
report.save_figure(fig, "fig01_phase_diagram", figure_dir)
plt.show()

# %% [markdown]
# **Figure 1.** (a) The simulated coexistence region, and the edge of HNC, which has solutions to
# the right of the dashed line. (b) The same on a logarithmic axis: the edge is a dome that rises
# from the vapor side and falls to the liquid side.
#
# HNC can describe the cold liquid, but the critical point and the whole cold vapor lie far
# inside the dome. That vapor consists mostly of bound pairs. The paper's idea is to remove the
# strong short-range attraction before HNC sees it, and to put it back as a chemical bond.
#
# ## Reading guide
#
# | Chapter | Question | In the paper |
# |---|---|---|
# | [2. Bjerrum pairing](02_bjerrum.ipynb) | How far does mass action get us? | Sec. III |
# | [3. HNC](03_hnc.ipynb) | How is the integral equation solved? | App. A, Fig. 12 |
# | [4. Reference fluid](04_reference_fluid.ipynb) | How is pairing switched off? | Figs. 2, 3 |
# | [5. Wertheim pairing](05_wertheim.ipynb) | How is it put back? | Figs. 4, 5 |
# | [6. Neutral clusters](06_clusters.ipynb) | What if pairs stick together? | App. B, Fig. 6 |
# | [7. Coexistence](07_coexistence.ipynb) | When does it condense? | Figs. 7–11, Table I |
# | [8. Underscreening](08_underscreening.ipynb) | Do only free ions screen? | Table II |
# | [9. Numerics](09_numerics.ipynb) | How accurate is all this? | App. A |
# | [10. The scorecard](10_scorecard.ipynb) | Which claims hold? | throughout |
# | [11. A sweep](11_sweeps.ipynb) | How do I explore many states? | |
# | [12. Against experiment](12_experiment.ipynb) | Does the model fit real salts? | |
# | [13. Your electrolyte](13_your_electrolyte.ipynb) | What about my salt and solvent? | |
#
# Each chapter runs by itself. For the shortest way to the new theory, read 4 and 5. Where our
# results differ from the printed ones, in chapters 5 to 8, we show both.
#
# ## Things to try
#
# 1. Set `permittivity = 2.2` (dioxane). Where does the example land in Fig. 1?
# 2. A 2:2 salt has four times the Bjerrum length. Can HNC treat one with 0.4 nm ions in water at
#    every concentration?
# 3. Call `rpmlib.solve_hnc(0.01, 0.05)`, and compare the error message with the dashed line.
