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
# # 12. Against experiment
#
# So far the theories have been judged against simulations of the same model. Is the model itself
# any good? It has one adjustable number for each salt, the diameter $\sigma$. We try it on three
# sets of measurements at 25 °C, none of them in the paper. [The data page](../data/README.md) says
# who made them and through whom we quote them.

# %% tags=["parameters"]
dilute = "10 nM"  # two concentrations at which the Wertheim theory is solved
less_dilute = "10 uM"
sulfate_diameter_nm = 0.4
fitted_molality = 0.3  # the NaCl diameter is fitted up to this, in mol/kg
salt_volume = 0.017  # a round value for the partial molar volume of NaCl, in L/mol
figure_dir = None  # a folder to save the figures in

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq, minimize_scalar

import rpmlib
from rpmlib import published, report

report.use_style()

# %% [markdown]
# ## Fifteen decades of association
#
# Fuoss and Kraus measured the conductance of tetraisoamylammonium nitrate in mixtures of dioxane
# and water, and so the association constant at permittivities $\epsilon$ from 2.4 to 38. In L/mol,
# Bjerrum's constant is $N_\mathrm{A}K$, with $K$ from chapter 2. They derived a diameter from each
# constant. The fair test is the reverse: one diameter for all rows. Our copy of their table gives
# no temperature, but 25 °C returns their diameters.

# %%
mixtures = published.load("fuoss-kraus-1933")
epsilons = np.array([row["permittivity"] for row in mixtures])
measured = -np.log10([row["dissociation_constant_molar"] for row in mixtures])


def salt(sigma, concentration=dilute, **medium):
    return rpmlib.Electrolyte(concentration, "25 degC", f"{sigma:e} nm", **medium)


def log_bjerrum(electrolyte):
    return np.log10(electrolyte.litres_per_mole(rpmlib.bjerrum_constant(electrolyte.t_star)))


def misfit(sigma):
    return np.array([log_bjerrum(salt(sigma, permittivity=e)) for e in epsilons]) - measured


sigma = minimize_scalar(lambda s: np.sum(misfit(s) ** 2), bounds=(0.5, 0.7)).x
print(f"best diameter: {sigma:.3f} nm; largest error in log10 K: {np.abs(misfit(sigma)).max():.2f}")

# %% [markdown]
# The Wertheim theory's counterpart of $K$ is $\Delta_1$ (chapter 5). It gets the same diameter,
# and no fit of its own. The measured constants are extrapolated to infinite dilution, but
# $\Delta_1$ depends on concentration, so we take two.


# %%
def log_wertheim(electrolyte):
    """NaN, which is not drawn, where the theory has no solution."""
    try:
        state = rpmlib.solve_wertheim(electrolyte.rho_star, electrolyte.t_star, locate_end=False)
    except rpmlib.NoStationaryPointError:
        return np.nan
    return np.log10(electrolyte.litres_per_mole(state.delta1))


deltas = {}
for c in (dilute, less_dilute):
    deltas[c] = np.array([log_wertheim(salt(sigma, c, permittivity=e)) for e in epsilons])
    print(f"at {c}, no Wertheim solution for permittivity", *epsilons[np.isnan(deltas[c])])

# %%
smooth = np.geomspace(epsilons.min(), epsilons.max(), 60)
fig, (whole, errors) = plt.subplots(1, 2, figsize=(10, 4))
whole.plot(1 / smooth, [log_bjerrum(salt(sigma, permittivity=e)) for e in smooth], label="Bjerrum")
whole.plot(1 / epsilons, deltas[dilute], "C1x", ms=8, label=f"Wertheim, {dilute}")
whole.plot(1 / epsilons, measured, "ko", mfc="none", ms=7, label="Fuoss and Kraus")
whole.set(xlabel=r"$1/\epsilon$", ylabel=r"$\log_{10}$ of $K$ in L/mol", title="(a) The constants")
errors.axhline(0, color="0.7", lw=1)
errors.plot(1 / epsilons, misfit(sigma), "o-", label="Bjerrum")
for (c, values), style in zip(deltas.items(), ("x--", "+:"), strict=False):
    errors.plot(1 / epsilons, values - measured, style, ms=8, label=f"Wertheim, {c}")
errors.set(xlabel=r"$1/\epsilon$", ylabel="theory − experiment, decades", title="(b) The errors")
whole.legend()
errors.legend()
report.save_figure(fig, "experiment_fuoss_kraus", figure_dir)
plt.show()

# %% [markdown]
# With one diameter, Bjerrum's $K$ follows the measurements over 15 decades, to within a factor of
# about four. Where pairing is strong, $\Delta_1$ needs no cut-off to approach the same values on
# dilution; at the higher concentration screening lowers it. In the more polar mixtures it falls
# short, and then has no solution.
#
# The errors in (b) are not scatter. They form an arch, and both theories bind too weakly in the
# least polar mixture. There $K \sim e^{l_\mathrm{B}/\sigma}$ with $l_\mathrm{B}/\sigma$ near 38, so
# 1% in $\sigma$ or $\epsilon$ is 40% in $K$. A continuum cannot be that good next to an ion, least
# of all in a mixture whose water gathers round it.
#
# ## Divalent sulfates in water
#
# Doubling both charges quadruples $l_\mathrm{B}$, so a 2:2 salt in water is as "cold" as a 1:1
# salt at $\epsilon \approx 20$. The tabulated constants are on the molal scale, which at infinite
# dilution differs from the molar one by the density of water, or 0.001 in $\log_{10}K$.

# %%
divalent = {"solvent": "water", "valence": 2}
sulfate = salt(sulfate_diameter_nm, **divalent)
print(f"σ = {sulfate_diameter_nm:g} nm gives T* = {sulfate.t_star:.3f}")
print(f"log10 K: {log_bjerrum(sulfate):.2f} by Bjerrum")
for c in ("1 uM", "10 uM", "100 uM", "1 mM"):
    print(
        f"log10 Δ₁: {log_wertheim(salt(sulfate_diameter_nm, c, **divalent)):.2f} by Wertheim at {c}"
    )


def implied_diameter(log_k):
    return brentq(lambda s: log_bjerrum(salt(s, **divalent)) - log_k, 0.2, 1.0)


report.Table(
    (
        {"salt": name, "measured log10 K": log_k, "σ/nm by Bjerrum": implied_diameter(log_k)}
        for name, log_k in (row.values() for row in published.load("sulfates"))
    ),
    digits=3,
)

# %% [markdown]
# By Bjerrum's rule, charge alone gives the right size, with diameters that are plausible for
# hydrated ions. It also explains why eight different metals have almost the same constant. But the
# diameters do not follow the ions: a bare magnesium ion is much smaller than a calcium ion, and the
# model orders them the other way. So $\sigma$ is a fitted distance that includes water.
#
# The Wertheim theory fails this test. At such weak coupling its $\Delta_1$ is too small, and falls
# on dilution instead of settling to a constant, because it leaves ever more of the loosely bound
# ions to the reference fluid. Whether those count as pairs is a convention, for the experimenter
# too.
#
# ## The activity of sodium chloride
#
# In water a 1:1 salt is warm, $T^* \approx 0.6$. Nothing needs to be called a pair, and HNC is
# nearly exact for the model (chapter 3), so any error here is the model's own.
#
# **The scales differ.** The model gives the mean activity coefficient
# $y_\pm = e^{\beta\mu^\mathrm{ex}}$ on the molar scale, with the solvent's chemical potential held
# fixed (McMillan–Mayer). The measured $\gamma_\pm$ is on the molal scale at fixed pressure
# (Lewis–Randall). If the salt has a constant partial molar volume $V$, a molality $m$ in water of
# density $d$ is the molarity $c = md/(1 + mdV)$, and with the osmotic coefficient $\phi = Z$
#
# $$\gamma_\pm = y_\pm\,(1 - cV)\,e^{-\phi cV}.$$
#
# The first factor changes the scale, and the second releases the osmotic pressure.

# %%
brine = published.load("activity")
molalities = np.array([row["molality"] for row in brine])
gammas = np.array([row["mean_activity_coefficient"] for row in brine])
water_density = 0.997  # kg/L


def activity(sigma, molality):
    """The model's mean activity coefficient on the molar scale, and on the molal scale."""
    c = molality * water_density / (1 + molality * water_density * salt_volume)
    solution = salt(sigma, f"{c:e} M", solvent="water")
    state = rpmlib.solve_hnc(solution.rho_star, solution.t_star)
    y, share = np.exp(state.excess_chemical_potential), c * salt_volume
    return y, y * (1 - share) * np.exp(-state.compressibility_factor * share)


def squares(sigma):
    fitted = (row for row in zip(molalities, gammas, strict=True) if row[0] <= fitted_molality)
    return sum(np.log(activity(sigma, m)[1] / gamma) ** 2 for m, gamma in fitted)


nacl = minimize_scalar(squares, bounds=(0.25, 0.55), options={"xatol": 1e-7}).x
print(f"best diameter up to {fitted_molality:g} mol/kg: {nacl:.3f} nm")
for m, gamma in list(zip(molalities, gammas, strict=True))[::7]:
    print(f"{m:.1f} mol/kg: the model is off by {activity(nacl, m)[1] / gamma - 1:+.1%}")

# %%
roots = np.linspace(0.03, np.sqrt(molalities.max()), 30)
molar, molal = np.transpose([activity(nacl, root**2) for root in roots])
fig, ax = plt.subplots()
ax.plot(roots, molal, label="HNC, converted to the molal scale")
ax.plot(roots, molar, "--", label="HNC as it comes, molar scale")
ax.plot(np.sqrt(molalities), gammas, "ko", mfc="none", label="NaCl, Robinson and Stokes")
ax.set(xlabel=r"$\sqrt{m}$, with $m$ in mol/kg", ylabel="mean activity coefficient")
ax.legend()
report.save_figure(fig, "experiment_sodium_chloride", figure_dir)
plt.show()

# %% [markdown]
# The model follows the fall of $\gamma_\pm$, which is screening, and has a minimum and a rise,
# which is the crowding of the cores. But a diameter that suits the dilute solution makes the rise
# far too steep. The change of scale removes less than a third of the gap at 2 mol/kg.
#
# ## Where the model fails
#
# - **Above a few tenths of a mole per litre** in water it is only qualitative. Hydration shells
#   overlap and the permittivity falls with concentration; the model has neither effect.
# - **In a solvent of very low permittivity** it gives the order of magnitude of $K$, and no more.
# - **It knows no chemistry.** Two salts differ only through $\sigma$, which has to be fitted, and
#   need not carry over to another property or solvent.
# - **At weak coupling** the Wertheim theory gives no association constant to compare with.
# - **These data do not test the clusters** of chapter 6. They concern single pairs, or none.
#
# ## Things to try
#
# 1. Set `fitted_molality = 2`. Can any one diameter fit the whole range?
# 2. Set `salt_volume = 0`. How much of the diameter was the change of scale?
# 3. Fit Fuoss and Kraus's three least polar mixtures alone. How far does the diameter move, and
#    how well does it then predict the others?
