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
# # One isotherm
#
# The free fraction $x$ and the compressibility factor $Z = \beta p/\rho$ against density. Each
# theory is drawn where it has a solution.

# %% tags=["parameters"]
t_star = 0.05  # σ/l_B
alpha = 0.0  # the strength of clustering; 0 allows pairs only
lowest_rho_star = 1e-8
highest_rho_star = 0.6
points = 20  # densities, evenly spaced on a logarithmic axis
figure_dir = None  # a folder to save the figure and the table in

# %%
import matplotlib.pyplot as plt
import numpy as np

import rpmlib
from rpmlib import report

report.use_style()

# %%
rows = []
for rho in np.geomspace(lowest_rho_star, highest_rho_star, points).tolist():
    row = {"rho_star": rho, "x_dhbj": rpmlib.solve_dhbj(rho, t_star).free_fraction}
    try:
        state = rpmlib.solve_wertheim(rho, t_star, alpha, locate_end=False)
        row |= {"x_wertheim": state.free_fraction, "z_wertheim": state.compressibility_factor}
    except rpmlib.NoStationaryPointError:
        row |= {"x_wertheim": None, "z_wertheim": None}
    try:
        row["z_hnc"] = rpmlib.solve_hnc(rho, t_star).compressibility_factor
    except rpmlib.NoSolutionError:
        row["z_hnc"] = None
    rows.append(row)

table = report.Table(rows, digits=3)
table.save("isotherm_table", figure_dir)
table

# %%
fig, (pairing, pressure) = plt.subplots(1, 2, figsize=(10, 4))
for ax, column, label, style in (
    (pairing, "x_wertheim", "Wertheim", "C0o-"),
    (pairing, "x_dhbj", "DHBj", "C1--"),
    (pressure, "z_wertheim", "Wertheim", "C0o-"),
    (pressure, "z_hnc", "HNC", "C2s-"),
):
    values = np.array([row[column] for row in rows], dtype=float)  # None leaves a gap
    ax.semilogx([row["rho_star"] for row in rows], values, style, label=label)
    ax.legend()
pairing.set(xlabel=r"$\rho^*$", ylabel="$x$", yscale="log")
pressure.set(xlabel=r"$\rho^*$", ylabel="$Z$")
report.save_figure(fig, "isotherm", figure_dir)
plt.show()

# %% [markdown]
# Below its critical temperature DHBj jumps from a paired vapor to a dense liquid (chapter 2).
#
# A sweep gets one row for the whole isotherm: how far each theory reaches, and the strongest
# pairing among these densities.

# %%
paired = [row for row in rows if row["x_wertheim"] is not None]
summary = {
    "wertheim_points": len(paired),
    "hnc_points": sum(row["z_hnc"] is not None for row in rows),
    "densest_wertheim_rho_star": max((row["rho_star"] for row in paired), default=None),
    "lowest_free_fraction": min((row["x_wertheim"] for row in paired), default=None),
}
rpmlib.record(summary)
report.Table([summary], digits=3)
