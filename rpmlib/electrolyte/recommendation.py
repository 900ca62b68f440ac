"""One activity coefficient and one osmotic coefficient for any state, from the best method there.

The errors are against simulation of the same model. They leave out the model's own error.
"""

from __future__ import annotations

import functools
import math
import warnings
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from rpmlib.clustering.gas import solve_cluster_gas
from rpmlib.electrolyte.description import Note, Notes
from rpmlib.electrolyte.theories import solve_closure
from rpmlib.errors import SolverError
from rpmlib.model import Model
from rpmlib.pairing import debye_hueckel
from rpmlib.pairing.bjerrum import solve_dhbj
from rpmlib.pairing.wertheim.solve import solve_wertheim
from rpmlib.simulation.stored.interpolation import TEMPERATURES, interpolate_simulations
from rpmlib.simulation.stored.runs import stored_runs

RELIABLE = 0.03
"""The error in ln γ± and in Z up to which HNC for the true sizes is used with no comparison."""

STORED, LIVE = "stored simulations", "simulation"


class Estimate(NamedTuple):
    """ln γ± and Z on the model's scale, with their errors if they are known."""

    method: str
    log_activity: float
    osmotic: float
    errors: tuple[float, float] | None = None
    at_mean_diameter: bool = False  # whether ions of unequal sizes were given their mean
    ignores_sizes: bool = False  # whether the errors leave out what that changes


Method = Callable[[Model], Estimate]


def _attempt(method: Method, model: Model) -> Estimate | None:
    try:
        return method(model)
    except (SolverError, ValueError):
        return None


def _simulated(name: str, result: Any) -> Estimate:
    if result.excess_chemical_potential is None:
        raise SolverError("too few insertions succeeded to give an activity coefficient")
    errors = result.excess_chemical_potential_error, result.compressibility_factor_error
    return Estimate(name, result.excess_chemical_potential, result.compressibility_factor, errors)


def _reduced(model: Model) -> tuple[float, float]:
    """ρ* and T*, for a theory of the RPM."""
    if not model.symmetric:
        raise SolverError("it is for symmetric salts")
    return model.reduced()


def _of_the_rpm(model: Model, found: Estimate) -> Estimate:
    """Mark an estimate for the RPM as such, if the model's own sizes differ."""
    if model.equal_sizes:
        return found
    return found._replace(method=f"{found.method} at the mean diameter", at_mean_diameter=True)


def _closure(name: str, model: Model) -> Estimate:
    state = solve_closure(model, name)
    if state.compressibility_factor <= 0:
        raise SolverError("its pressure is negative")
    return Estimate(name.upper(), state.excess_chemical_potential, state.compressibility_factor)


_hnc = functools.partial(_closure, "hnc")


def stored(model: Model) -> Estimate:
    """The interpolated simulations of the RPM. HNC, if it can, says what unequal sizes change."""
    found = _of_the_rpm(model, _simulated(STORED, interpolate_simulations(*_reduced(model))))
    true = None if model.equal_sizes else _attempt(_hnc, model)
    if true and (twin := _attempt(_hnc, Model.restricted(*model.reduced()))):
        return found._replace(errors=_gap(true, twin._replace(errors=found.errors)))
    return found._replace(ignores_sizes=not model.equal_sizes)


def _vapor(name: str, solve: Callable[[float, float], Any], model: Model) -> Estimate:
    state = solve(*_reduced(model))
    found = Estimate(name, state.excess_chemical_potential, state.compressibility_factor)
    return _of_the_rpm(model, found)


def _last_resort(model: Model) -> Estimate:
    """DHBj, which answers everywhere: Debye-Hückel free ions, and ideal pairs."""
    rho, t = model.reduced()
    free = max(solve_dhbj(rho, t).free_fraction, 1e-300)
    y = math.sqrt(free) / debye_hueckel.debye_length(rho, t)
    log_activity = math.log(free) + debye_hueckel.log_activity_coefficient(y, t)
    osmotic = free * debye_hueckel.compressibility_factor(y, t) + (1 - free) / 2
    if not model.symmetric:
        return Estimate("DHBj, as if the salt were symmetric", log_activity, osmotic)
    return _of_the_rpm(model, Estimate("DHBj", log_activity, osmotic))


def _gap(estimate: Estimate | None, simulated: Estimate | None) -> tuple[float, float] | None:
    """The errors of an estimate in ln γ± and Z, against a simulation."""
    if not (estimate and simulated and simulated.errors):
        return None
    return (
        math.hypot(estimate.log_activity - simulated.log_activity, simulated.errors[0]),
        math.hypot(estimate.osmotic - simulated.osmotic, simulated.errors[1]),
    )


@functools.cache
def _asymmetric_runs() -> dict[Model, Estimate]:
    return {run.model: _simulated(STORED, run) for run in stored_runs("salt") if sum(run.valences)}


@functools.cache
def _gap_at_run(closure: str, run: Model) -> tuple[float, float] | None:
    return _gap(_attempt(functools.partial(_closure, closure), run), _asymmetric_runs()[run])


def _distance(a: Model, b: Model) -> float:
    """The distance between two states. Errors change faster with temperature than with density."""
    (rho_a, t_a), (rho_b, t_b) = a.reduced(), b.reduced()
    return math.hypot(math.log(rho_a / rho_b), 3 * math.log(t_a / t_b))


def rpm_errors(closure: str, model: Model) -> tuple[float, float] | None:
    """A closure's errors for the RPM that has the same ρ* and T*, if both answer there."""
    rho, t = model.reduced()
    twin = Model.restricted(rho, min(t, TEMPERATURES[1]))  # hotter, a closure is no worse
    simulated = _attempt(stored, twin)
    return _gap(simulated and _attempt(functools.partial(_closure, closure), twin), simulated)


def closure_errors(closure: str, model: Model) -> tuple[float, float] | None:
    """A closure's errors: for the RPM, or at the nearest run of an asymmetric salt if larger."""
    errors = rpm_errors(closure, model)
    if errors and not model.symmetric:
        nearest = min(_asymmetric_runs(), key=functools.partial(_distance, model))
        there = _gap_at_run(closure, nearest) or errors
        # Toward infinite dilution every error vanishes, at least as fast as κ_D does.
        share = min(1.0, math.sqrt(model.reduced()[0] / nearest.reduced()[0]))
        errors = max(errors[0], share * there[0]), max(errors[1], share * there[1])
    return errors


def _checked_closure(name: str, model: Model) -> Estimate:
    return _closure(name, model)._replace(errors=closure_errors(name, model))


def _reliable_hnc(model: Model) -> Estimate:
    """HNC for unequal sizes, unless the simulations at their mean have a smaller error."""
    if errors := rpm_errors("hnc", model):
        found = _hnc(model)._replace(errors=errors)
        if max(errors) <= RELIABLE:
            return found
        at_mean = _attempt(stored, model)
        if not (at_mean and at_mean.errors) or max(errors) < max(at_mean.errors):
            return found
    raise SolverError("HNC is not reliable here")


def _methods(model: Model) -> list[Method]:
    """The methods to try for a model, the best first."""
    hnc, pse, kh = (functools.partial(_checked_closure, name) for name in ("hnc", "pse3", "kh"))
    if not model.symmetric:
        return [hnc, pse, kh]
    wertheim = functools.partial(solve_wertheim, locate_end=False)
    return [
        *([] if model.equal_sizes else [_reliable_hnc]),
        stored,
        functools.partial(_vapor, "cluster gas", solve_cluster_gas),
        hnc,
        functools.partial(_vapor, "Wertheim", wertheim),
    ]


def recommend(model: Model) -> tuple[Estimate, Method]:
    """The best estimate that needs no new simulation, and the method that made it."""
    for method in _methods(model):
        if estimate := _attempt(method, model):
            return estimate, method
    return _last_resort(model), _last_resort


def size_effect(model: Model, estimate: Estimate, method: Method) -> float | None:
    """The relative change of γ± when every diameter is 10% larger."""
    larger = model._replace(diameters=tuple(1.1 * d for d in model.diameters))
    if estimate.method == "HNC":  # its error is not needed again
        method = _hnc
    moved = _attempt(method, larger)
    return math.expm1(min(moved.log_activity - estimate.log_activity, 700)) if moved else None


def run_simulation(model: Model, options: Mapping[str, Any], notes: Notes) -> Estimate:
    """A new simulation of these very ions. Its warnings go to `notes`."""
    from rpmlib.simulation.simulate import simulate_mixture

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the result keeps their text
        result = simulate_mixture(*model.in_diameters(), **{"progress": False, **options})
    notes.extend(Note(text, "Simulation") for text in result.warnings)
    return _simulated(f"{LIVE} of {result.ions:g} ions", result)
