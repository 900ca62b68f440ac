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
# # 13. Your electrolyte
#
# How many of your ions are free, how far do they screen, and is the solution near demixing? Edit
# the next cell and run the worksheet. The diameter is the closest approach of a cation's and an
# anion's centers. It is the least certain input and often the one that matters most; chapter 12
# found about 0.4 nm for small hydrated ions and 0.6 nm for a bulky organic salt.

# %% tags=["parameters"]
concentration = "5 mM"
temperature = "20 degC"
diameter = "0.6 nm"
solvent = "THF"
permittivity = None  # a number here replaces the solvent's own, as for a mixture
valence = 1  # z of a z:z salt
alpha = 0.0  # the strength of clustering (chapter 6); 0 allows pairs only
figure_dir = None  # a folder to save the figures in

# %%
import matplotlib.pyplot as plt
import numpy as np

import rpmlib
from rpmlib import explorer, published, report

report.use_style()
medium = {"solvent": solvent} if permittivity is None else {"permittivity": permittivity}
salt = rpmlib.Electrolyte(concentration, temperature, diameter, valence=valence, **medium)

# %% [markdown]
# ## What the theories say
#
# Few states suit all three theories. DHBj (chapter 2) always answers, but roughly. The Wertheim
# theory (chapter 5) is for dilute, strongly paired salts, and HNC (chapter 3) for the rest. A
# theory that has no solution says so.
#
# Bjerrum's association constant is for infinite dilution. Wertheim's is smaller, because it
# includes the screening at your concentration and, above $T^* \approx 0.1$, because it leaves
# loosely bound ions uncounted.

# %%
answer = salt.solve(alpha)
rpmlib.record(answer)  # for a sweep of this worksheet
print(answer)

# %% [markdown]
# ## Where it lies
#
# Changing the concentration moves a state sideways in the diagram of chapter 1. A less polar
# solvent moves it down, and smaller ions move it down and to the left.

# %%
(simulation,) = published.load("monte-carlo-boundary")
t_critical = simulation["t_critical"]
temperatures = t_critical - (t_critical - 0.04) * np.linspace(1, 0, 40) ** 3
vapor, liquid = np.transpose([published.monte_carlo_boundary(t) for t in temperatures])
edge = rpmlib.hnc_edge([*np.geomspace(1e-9, 0.03, 16), 0.06, 0.1, 0.16, 0.24, 0.32])

fig, ax = plt.subplots(figsize=(6.5, 4.6))
ax.fill_betweenx(temperatures, vapor, liquid, alpha=0.3, label="two phases (Monte Carlo)")
ax.loglog(edge.rho_star, edge.t_star, "C1--", label="HNC has solutions above this")
ax.plot(salt.rho_star, salt.t_star, "k*", ms=13, label="your electrolyte")
ticks = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2]
ax.set_yticks(ticks, map(str, ticks))
ax.tick_params(axis="y", which="minor", labelleft=False)
ax.tick_params(axis="x", which="both", top=False)
ax.set(xlabel=r"$\rho^*$", ylabel="$T^*$")
ax.set_ylim(min(0.03, salt.t_star / 1.3), max(0.25, 1.3 * salt.t_star))
scale = salt.molarity(1.0)
top = ax.secondary_xaxis("top", functions=(lambda rho: rho * scale, lambda c: c / scale))
top.set_xlabel("concentration of this salt, mol/L")
fig.legend(loc="outside lower center", ncols=3, fontsize=8)
report.save_figure(fig, "electrolyte_phase_diagram", figure_dir)
plt.show()

# %% [markdown]
# The shaded region goes on below $T^* = 0.04$, but the fit to the simulations does not.
#
# ## Structure and pairing
#
# On the left is $g(r)$, from HNC if it has a solution. If it has none, the curves are those of the
# reference fluid (chapter 4), which lacks the tall peak of the bound pairs. On the right is the
# free fraction, with a gray line at your concentration. It rises again in a concentrated solution,
# where screening loosens the pairs.

# %%
view = explorer.StateFigure(plt.figure(), salt, alpha)
report.save_figure(view.figure, "electrolyte_structure", figure_dir)
plt.show()

# %%
explorer.Sliders(salt, alpha)

# %% [markdown]
# ## Things to try
#
# 1. Lower the permittivity until only one ion in a hundred is free. What is $T^*$ then?
# 2. Change the diameter by a tenth. Compare the change in $x$ with the gap between the theories.
# 3. Enter magnesium sulfate: `solvent = "water"`, `valence = 2`, `diameter = "0.4 nm"`. This is
#    one of the few salts for which all three theories answer.
# 4. For many salts at once, give [`rpmlib calc`](../docs/command-line.md) a table.
