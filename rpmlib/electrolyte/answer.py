"""Ask every theory about one state. One that cannot answer says why, and the others go on."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Mapping
from typing import Any

from rpmlib import limits
from rpmlib.chemistry import sizes
from rpmlib.electrolyte import phases, recommendation, theories
from rpmlib.electrolyte.description import describe
from rpmlib.electrolyte.recommendation import Estimate
from rpmlib.electrolyte.state import LabState, check_packing
from rpmlib.electrolyte.theories import Values
from rpmlib.errors import ConvergenceError, NoSolutionError, NoStationaryPointError, SolverError
from rpmlib.model import Model
from rpmlib.oz.threads import single_threaded
from rpmlib.pairing.debye_hueckel import debye_length
from rpmlib.results import Result

_FREEZING = 0.494  # the packing fraction at which hard spheres freeze
_COLD = 0.1  # the T* below which the cluster gas is expected to answer
_USELESS = 0.1  # an error in ln γ±

# A solver's own message advises on arguments that an answer does not have.
_REASONS: dict[type[Exception], str] = {
    NoStationaryPointError: "no solution, because the free energy has no stationary point in "
    "kappa: the pairing is too weak, or the solution too dense",
    NoSolutionError: "no solution, because the ions pair too strongly: its branch ends at a "
    "higher T*",
    ConvergenceError: "not converged, as happens where a theory is about to end: try a nearby "
    "state",
}


@dataclasses.dataclass(frozen=True, repr=False, kw_only=True)
class Answer(Result):
    """What the theories say about one state. A value is None where `notes` gives a reason.

    Each length is given in σ, and in nm if the state came from an `Electrolyte`.
    `print` gives a short report. An activity coefficient is the mean one, and both it and an
    osmotic coefficient are on the model's scale (molar, McMillan-Mayer) unless named `_molal`.

    Attributes:
        recommended_method: The most accurate method that answers here.
        activity_coefficient_error: The recommended value's relative error against simulation of
            the same model. None where it is not known.
        osmotic_coefficient_error: The same, but absolute.
        activity_coefficient_molal: The recommended value on the handbooks' scale. It and
            `osmotic_coefficient_molal` need the density of the solution.
        activity_coefficient_size_effect: Its relative change if every ion is 10% larger. None if
            the user gave all the sizes.
        salt_type: The cation's and the anion's charge, as "2:1", or "mixed".
        ions: Each ion with its molarity and diameter.
        bjerrum_length_nm: l_B for ions of charge z (Eq. 1).
        debye_length_nm: With every ion counted (Eq. 8).
        association_constant_l_per_mol: Bjerrum's K (Eq. 6), at infinite dilution.
        free_fraction_dhbj: x from Bjerrum pairs among Debye-Hückel ions (Eq. 10).
        screening_length_dhbj_nm: The Debye length of those free ions alone.
        association_constant_wertheim_l_per_mol: Δ₁ (Eq. 16), at this concentration.
        free_fraction_wertheim: x from the Wertheim theory (Eq. 23).
        screening_length_wertheim_nm: The Debye length of those free ions alone.
        osmotic_coefficient_hnc: βp/ρ, on the McMillan-Mayer scale.
        activity_coefficient_hnc: The mean activity coefficient, on the molar scale.
        decay_length_hnc_nm: The true decay length of the charge correlations, to 0.2%.
        decay_wavelength_hnc_nm: Their wavelength, or None if they do not oscillate.
        ion_activity_coefficients_hnc: Each ion's own, unless they are all alike.
        free_fraction_cluster_gas: The ions with no other within 2σ. The cluster gas is tried
            only below T* = 0.1.
        mean_size_cluster_gas: Ions per cluster.
        activity_coefficient_simulation: From `simulation_source`, with a standard error.
        phase: Where the state lies against the Monte Carlo coexistence region.
        t_over_t_critical: T* over its simulated critical value. Demixing needs less than 1.
        vapor_rho_star: The dilute one of the two phases that coexist at this T*.
        liquid_rho_star: The dense one.
        status: "ok" if DHBj, Wertheim and HNC answered, and otherwise "partial: " and which did
            not. An asymmetric salt is put to HNC alone.
        notes: The reason for each missing value, and any warning.
    """

    recommended_method: str | None = None
    activity_coefficient_recommended: float | None = None
    activity_coefficient_error: float | None = None
    osmotic_coefficient_recommended: float | None = None
    osmotic_coefficient_error: float | None = None
    activity_coefficient_molal: float | None = None
    osmotic_coefficient_molal: float | None = None
    activity_coefficient_size_effect: float | None = None
    rho_star: float
    t_star: float
    alpha: float
    valence: int | None = None
    salt_type: str | None = None
    ions: str | None = None
    mean_diameter_nm: float | None = None
    diameter_source: str | None = None
    molarity_mol_per_l: float | None = None
    molality_mol_per_kg: float | None = None
    ionic_strength_mol_per_l: float | None = None
    density_source: str | None = None
    permittivity: float | None = None
    permittivity_source: str | None = None
    bjerrum_length_nm: float | None = None
    debye_length_nm: float | None = None
    association_constant_l_per_mol: float | None = None
    free_fraction_dhbj: float | None = None
    screening_length_dhbj_nm: float | None = None
    association_constant_wertheim_l_per_mol: float | None = None
    free_fraction_wertheim: float | None = None
    screening_length_wertheim_nm: float | None = None
    osmotic_coefficient_hnc: float | None = None
    activity_coefficient_hnc: float | None = None
    decay_length_hnc_nm: float | None = None
    decay_wavelength_hnc_nm: float | None = None
    ion_activity_coefficients_hnc: str | None = None
    free_fraction_cluster_gas: float | None = None
    screening_length_cluster_gas_nm: float | None = None
    mean_size_cluster_gas: float | None = None
    osmotic_coefficient_cluster_gas: float | None = None
    activity_coefficient_cluster_gas: float | None = None
    simulation_source: str | None = None
    osmotic_coefficient_simulation: float | None = None
    osmotic_coefficient_simulation_error: float | None = None
    activity_coefficient_simulation: float | None = None
    activity_coefficient_simulation_error: float | None = None
    phase: str
    t_over_t_critical: float | None
    vapor_rho_star: float | None = None
    liquid_rho_star: float | None = None
    debye_length_sigma: float
    screening_length_dhbj_sigma: float | None = None
    screening_length_wertheim_sigma: float | None = None
    decay_length_hnc_sigma: float | None = None
    decay_wavelength_hnc_sigma: float | None = None
    screening_length_cluster_gas_sigma: float | None = None
    status: str
    notes: str
    electrolyte: LabState | None = dataclasses.field(default=None, repr=False)

    def __str__(self) -> str:
        return "\n".join(describe(self))

    def _rows(self) -> list[tuple[str, str]]:
        in_nm = self.debye_length_nm is not None
        rows = (row for row in super()._rows() if row[1] != "None")
        return [row for row in rows if not row[0].endswith("_sigma" if in_nm else "_nm")]


COLUMNS = tuple(field.name for field in dataclasses.fields(Answer) if field.repr)


def _in_lab_units(values: Values, electrolyte: LabState) -> Values:
    shared = set(COLUMNS) & set(LabState.printed_fields()) - {"rho_star", "t_star"}
    converted = {name: getattr(electrolyte, name) for name in shared}
    converted["mean_diameter_nm"] = electrolyte.diameter_nm
    converted["molarity_mol_per_l"] = electrolyte.concentration_mol_per_l
    for name, value in values.items():
        stem, _, unit = name.rpartition("_")
        if value is not None and unit == "sigma":
            converted[f"{stem}_nm"] = value * electrolyte.diameter_nm
        elif value is not None and unit == "sigma3":
            converted[f"{stem}_l_per_mol"] = electrolyte.litres_per_mole(value)
    if electrolyte.scale:
        activity = values["activity_coefficient_recommended"]
        molal = electrolyte.scale.convert(activity, values["osmotic_coefficient_recommended"])
        names = ("activity_coefficient_molal", "osmotic_coefficient_molal")
        converted |= zip(names, molal or (), strict=False)
    return converted


def _place(model: Model, rho_star: float, t_star: float, notes: list[str]) -> Values:
    place: Values = {"phase": "unknown: the boundary is for symmetric salts"}
    if model.symmetric:
        place = phases.locate(rho_star, t_star)
    else:
        notes.append(
            "the ions' charges differ, so the theories of the RPM (DHBj, Wertheim, the cluster gas "
            "and the phase boundary) are not applied"
        )
    if model.symmetric and not model.equal_sizes:
        notes.append("the ions' sizes differ, and every theory but HNC takes their mean diameter")
    if place["phase"] == "two phases":
        notes.append("the solution demixes here, so these values are for a uniform, unstable one")
    if model.packing > _FREEZING:
        notes.append("hard spheres this dense would freeze")
    return {"t_over_t_critical": None} | place


def _beyond_the_fit(salt: LabState) -> bool:
    fitted = any(species.diameter_source == sizes.FITTED for species in salt.species)
    return fitted and (salt.concentration_mol_per_l > 1 or abs(salt.temperature_k - 298.15) > 15)


def _simulation_columns(run: Estimate) -> Values:
    assert run.errors
    activity = math.exp(run.log_activity)
    return {
        "simulation_source": run.method,
        "activity_coefficient_simulation": activity,
        "activity_coefficient_simulation_error": activity * run.errors[0],
        "osmotic_coefficient_simulation": run.osmotic,
        "osmotic_coefficient_simulation_error": run.errors[1],
    }


def _recommended(model: Model, own_sizes: bool, live: Estimate | None, notes: list[str]) -> Values:
    best, method = recommendation.recommend(model)
    effect = None if own_sizes else recommendation.size_effect(model, best, method)
    simulated = live or (best if method is recommendation.stored else None)
    at_mean = best.method.endswith(recommendation.AT_MEAN)
    if live and live.errors and (at_mean or not best.errors or live.errors < best.errors):
        best, at_mean = live, False
    advice = "" if live else ": run a simulation of this state"
    if best.ignores_sizes:
        best = best._replace(errors=None)
        notes.append(
            "Recommended: no closure answers here, so both ions take the mean diameter, and the "
            f"error of that is not known{advice}"
        )
    elif not best.errors:
        notes.append(f"Recommended: no simulation is near, so the error is not known{advice}")
    elif best.errors[0] > _USELESS:
        notes.append(f"Recommended: no theory is good here{advice}")
    elif at_mean:
        notes.append(
            "Recommended: no closure is reliable here, so both ions take the mean diameter, and "
            "the error holds HNC's estimate of what that changes"
        )
    activity_error, osmotic_error = best.errors or (None, None)
    return (_simulation_columns(simulated) if simulated else {}) | {
        "recommended_method": best.method,
        "activity_coefficient_recommended": math.exp(min(best.log_activity, 700)),
        "activity_coefficient_error": activity_error,
        "osmotic_coefficient_recommended": best.osmotic,
        "osmotic_coefficient_error": osmotic_error,
        "activity_coefficient_size_effect": effect,
    }


def _check_own_state(electrolyte: object, rho_star: float, t_star: float) -> None:
    if not isinstance(electrolyte, LabState):
        raise ValueError(f"electrolyte must be an Electrolyte, not {electrolyte!r}")
    if math.dist((rho_star / electrolyte.rho_star, t_star / electrolyte.t_star), (1, 1)) >= 1e-9:
        raise ValueError(
            f"rho_star and t_star must be the electrolyte's own, {electrolyte.rho_star:.4g} and "
            f"{electrolyte.t_star:.4g}: call its solve(), or leave the electrolyte out"
        )


@single_threaded()
def evaluate(
    rho_star: float,
    t_star: float,
    alpha: float = 0.0,
    *,
    electrolyte: LabState | None = None,
    simulate: bool | Mapping[str, Any] = False,
) -> Answer:
    """Every theory's answer at a state in reduced units. `Electrolyte.solve` calls this.

    Args:
        rho_star: Density of all ions, ρσ³.
        t_star: σ/l_B.
        alpha: The strength of clustering in the Wertheim theory.
        electrolyte: The solution that has this state.
        simulate: Whether to run a simulation of the state, which takes about ten seconds. Or
            the keywords for `simulate_mixture`, such as {"sweeps": 50_000}.

    Raises:
        ValueError: The state cannot exist. One that is only beyond a theory's range is answered.
    """
    t_star = limits.within("t_star", t_star, (1e-100, 1e100))
    alpha = limits.within("alpha", alpha, limits.ALPHA)
    rho_star = limits.positive("rho_star", rho_star)
    if electrolyte is not None:
        _check_own_state(electrolyte, rho_star, t_star)
    if electrolyte and not electrolyte.model.is_restricted:
        model = electrolyte.model
    else:
        model = Model.restricted(check_packing(rho_star), t_star)
    species = electrolyte.species if electrolyte else ()
    notes = [electrolyte.warning] if electrolyte and electrolyte.warning else []
    values = _place(model, rho_star, t_star, notes)
    values["debye_length_sigma"] = debye_length(rho_star, t_star)

    def ask(name: str, theory: Callable[[], Any], reasons: Mapping[Any, str] = _REASONS) -> Any:
        try:
            return theory()
        except (SolverError, ValueError) as error:
            notes.append(f"{name}: {reasons.get(type(error), str(error).partition(': ')[0])}")

    asked: dict[str, Callable[[], Values]] = {}
    if model.symmetric:
        asked["DHBj"] = lambda: theories.dhbj(rho_star, t_star, notes)
        asked["Wertheim"] = lambda: theories.wertheim(rho_star, t_star, alpha, notes)
    asked["HNC"] = lambda: theories.hnc(model, [s.name for s in species], notes)
    answers = {name: ask(name, theory) for name, theory in asked.items()}
    silent = [name for name, found in answers.items() if not found]
    if model.symmetric and t_star <= _COLD:
        answers["gas"] = ask("Cluster gas", lambda: theories.cluster_gas(rho_star, t_star), {})
    for found in answers.values():
        values |= found or {}
    live = None
    if simulate:
        options = simulate if isinstance(simulate, Mapping) else {}
        live = ask("Simulation", lambda: recommendation.run_simulation(model, options, notes), {})
    own_sizes = all(s.diameter_source == sizes.GIVEN for s in species)
    values |= _recommended(model, own_sizes, live, notes)
    if electrolyte:
        values |= _in_lab_units(values, electrolyte)
        if _beyond_the_fit(electrolyte):
            notes.append("Recommended: the sizes were fitted at 25 degC, to no more than 1 mol/kg")
        if electrolyte.named and "activity_coefficient_molal" not in values:
            notes.append(
                "Recommended: the molal scale needs the solvent and the solution's density"
            )
    return Answer(
        rho_star=rho_star,
        t_star=t_star,
        alpha=alpha,
        status=f"partial: no answer from {' or '.join(silent)}" if silent else "ok",
        notes=" | ".join(notes),
        electrolyte=electrolyte,
        **{name: value for name, value in values.items() if name in COLUMNS},
    )
