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
# # 11. A sweep
#
# Chapter 8 asked how many ions are free along one isotherm. How does the answer change with
# temperature, and where does the theory stop? A loop would give the numbers. A **sweep** also
# keeps a whole executed notebook for every state, so that any point on the final plot can be
# opened and examined, and it resumes after an interruption.

# %% tags=["parameters"]
densities = "log:1e-7:1e-1:4"  # a range, log:FIRST:LAST:COUNT, or a list such as "1e-4,1e-3"
temperatures = "0.05,0.08"
alpha = 0.02  # the strength of clustering
out = None  # a folder to keep the runs in; by default a temporary one
figure_dir = None  # a folder to save the figure in

# %%
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import rpmlib
from rpmlib import report

report.use_style()
scratch = tempfile.TemporaryDirectory()
folder = Path(out or scratch.name)

# %% [markdown]
# ## Run
#
# The template [`state_point`](templates/state_point.ipynb) is an ordinary notebook. It has a cell
# tagged `parameters`, and it hands its results over with one call, `rpmlib.record(state)`. Your
# own notebook needs nothing more. In a terminal, the next cell would be
#
# ```sh
# rpmlib sweep state_point -p rho_star=log:1e-7:1e-1:4 -p t_star=0.05,0.08 -p alpha=0.02 --out runs
# ```

# %%
parameters = {"rho_star": densities, "t_star": temperatures, "alpha": alpha}
print(rpmlib.sweep("state_point", parameters, out=folder, progress=False))

# %% [markdown]
# Asking again costs nothing: only what is missing or failed is run.

# %%
print(rpmlib.sweep("state_point", parameters, out=folder, progress=False))

# %% [markdown]
# ## Load
#
# The results are a pandas DataFrame with one row a run. A state with no solution is a row too.
# It keeps what the notebook recorded before it stopped, here the free fraction from DHBj.

# %%
runs = rpmlib.load_sweep(folder)
shown = runs.reindex(columns=["rho_star", "t_star", "kappa", "free_fraction", "free_fraction_dhbj"])
shown["status"] = runs.status.str.partition(":")[0]
report.Table(shown.replace({np.nan: None}).to_dict("records"), digits=3)

# %% [markdown]
# The `path` column leads to each run's notebook, and its figures lie beside it.

# %%
first = (folder / runs.path[0]).parent
for name in sorted(path.relative_to(first).as_posix() for path in first.rglob("*.*")):
    print(name)

# %% [markdown]
# ## Plot

# %%
fig, ax = plt.subplots()
for i, (t, rows) in enumerate(shown.groupby("t_star")):
    rows = rows.sort_values("rho_star")
    solved = rows.dropna()
    ax.loglog(solved.rho_star, solved.free_fraction, f"C{i}o-", label=f"Wertheim, $T^* = {t:g}$")
    label = f"DHBj, $T^* = {t:g}$"
    ax.loglog(rows.rho_star, rows.free_fraction_dhbj, f"C{i}s:", mfc="white", label=label)
ax.set(xlabel=r"$\rho^*$", ylabel="free fraction $x$")
ax.legend(loc="lower left")
report.save_figure(fig, "sweep_free_fraction", figure_dir)
plt.show()
scratch.cleanup()

# %% [markdown]
# Each point is one notebook, and the lines only join them. The two theories agree in the dilute
# gas, and part as screening sets in. At the highest density the Wertheim theory has no stationary
# point (chapter 5), so only DHBj is left. On the warmer isotherm its pairs have begun to dissolve;
# on the colder one the real fluid would have demixed (Fig. 1).
#
# A run takes a few seconds, nearly all of it to start a kernel and draw. For numbers alone, a loop
# or `rpmlib calc` is far faster. The manual's [page on sweeps](../docs/sweeps.md) covers files of
# parameters, failures and clusters.
#
# ## Things to try
#
# 1. Set `out = "my-runs"`, run the chapter, and then change `densities` to 7 points. How many
#    runs are new?
# 2. Sweep the template `isotherm` over `t_star`. Above what temperature does HNC answer at every
#    density?
# 3. Copy chapter 5, add `rpmlib.record(example)`, and sweep your copy by its path.
