"""The entry points of the Wertheim theory."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, cast

from numpy.typing import ArrayLike

from rpmlib import limits
from rpmlib.curves import States, is_array
from rpmlib.errors import NoStationaryPointError, SolverError, StatePoint
from rpmlib.oz.closure import hypernetted_chain
from rpmlib.oz.potential import Fluid
from rpmlib.oz.refinement import difference, not_converged
from rpmlib.oz.routes import Trail, place
from rpmlib.oz.solve import Request, checked_fluid
from rpmlib.oz.threads import single_threaded
from rpmlib.pairing.clusters import Clusters
from rpmlib.pairing.wertheim.association import Association
from rpmlib.pairing.wertheim.stationary import Absent, search
from rpmlib.pairing.wertheim.warm_start import Follower
from rpmlib.results import Result

_State = tuple[Request, float]

_RELATIVE = ("kappa", "delta1", "free_fraction")
_REGULAR = (0.3, 10.0)  # slopes of a minimum that is neither flattening out nor beside a fold


@dataclass(frozen=True, repr=False)
class WertheimSolution(Result):
    """The Wertheim theory at one state. Lengths in σ, energies in kT per ion.

    Attributes:
        rho_star: Density of all ions, ρσ³.
        t_star: σ/l_B.
        alpha: The strength of clustering, Δ₂ = α²Δ₁ (Eq. 27).
        kappa: The splitting parameter (Eq. 14).
        delta1: The Wertheim integral Δ₁/σ³ (Eq. 16).
        free_fraction: x, the fraction of ions that are free (Eq. 23).
        screening_length: The Debye length of the free ions alone (Eq. 8).
        reference_free_energy: βa_ref, ideal part included.
        association_free_energy: βa_ass (Eq. 26, corrected).
        free_energy: βa, their sum.
        compressibility_factor: Z = βp/ρ.
        pressure: p* = βpσ³.
        chemical_potential: βμ = βa + Z.
        error_estimate: Bounds the absolute error of Z and of the energies, and the relative
            error of κ, Δ₁ and x.
        clusters: The cluster size distribution.
    """

    rho_star: float
    t_star: float
    alpha: float
    kappa: float
    delta1: float
    free_fraction: float
    screening_length: float
    reference_free_energy: float
    association_free_energy: float
    free_energy: float
    compressibility_factor: float
    pressure: float
    chemical_potential: float
    error_estimate: float
    clusters: Clusters = field(repr=False)


def _error(coarse: dict[str, float], fine: dict[str, float]) -> float:
    absolute = [name for name in fine if name not in _RELATIVE]
    return difference(
        ([coarse[name] for name in absolute], [fine[name] for name in absolute]),
        ([coarse[name] for name in _RELATIVE], [fine[name] for name in _RELATIVE]),
    )


def _checked(rho_star: Any, t_star: Any, alpha: Any, kappa: Any) -> _State:
    return Request.checked(rho_star, t_star, kappa), limits.within("alpha", alpha, limits.ALPHA)


class Solver:
    """The theory at one state after another. Those close to the last few cost much less."""

    def __init__(
        self, tolerance: float = limits.DEFAULT_TOLERANCE, locate_end: bool = False
    ) -> None:
        self.tolerance = limits.within("tolerance", tolerance, limits.TOLERANCE)
        self.precision = max(3e-3 * min(self.tolerance, limits.DEFAULT_TOLERANCE), 1e-11)
        self.locate_end = locate_end
        self.trail = Trail(hypernetted_chain, self.tolerance)
        self.follower = Follower(self.precision)

    def __call__(self, rho_star: float, t_star: float, alpha: float) -> WertheimSolution:
        """`solve_wertheim` for one state."""
        return self.solve(_checked(rho_star, t_star, alpha, None))

    def estimate(self, rho_star: float, t_star: float, alpha: float) -> dict[str, float]:
        """The numbers on the coarsest grid, at half the cost, to guide a search."""
        fluid = checked_fluid(rho_star, t_star)
        with single_threaded():
            found = next(self.follower.minima(fluid, limits.within("alpha", alpha, limits.ALPHA)))
            if isinstance(found, Absent):
                raise _no_stationary_point(fluid, alpha, found, self.locate_end)
            return found.state.observables()

    def solve(self, state: _State) -> WertheimSolution:
        """The same for arguments that have been checked."""
        with single_threaded():
            return self._at_minimum(*state) if state[0].kappa is None else self._at_kappa(*state)

    def _at_kappa(self, request: Request, alpha: float) -> WertheimSolution:
        error = math.inf
        grids = (Association(s, alpha, self.precision) for s in self.trail.solutions(request.fluid))
        for answer in self._answers(request, grids):
            if (error := answer.error_estimate) <= self.tolerance:
                return answer
        raise self._not_converged(request, error)

    def _at_minimum(self, request: Request, alpha: float) -> WertheimSolution:
        slopes = []

        def grids() -> Iterator[Association]:
            for found in self.follower.minima(request.fluid, alpha):
                if isinstance(found, Absent):
                    raise _no_stationary_point(request.fluid, alpha, found, self.locate_end)
                slopes.append(found.slope)
                yield found.state

        answer = None
        for answer in self._answers(request, grids()):
            if answer.error_estimate <= self.tolerance:
                return answer
        if _REGULAR[0] < slopes[-1] < _REGULAR[1] and answer:
            raise self._not_converged(request, answer.error_estimate)
        if answer and answer.error_estimate <= limits.TOLERANCE[1]:
            return answer
        raise NoStationaryPointError(
            f"at rho_star = {request.fluid.rho:g}, t_star = {request.t_star:g}, alpha = {alpha:g} "
            "the stationary point in kappa is so nearly lost that the finest grids cannot place "
            "it. The theory ends here: try solve_hnc or solve_dhbj",
            (StatePoint(request.fluid.rho, 1 / request.fluid.coupling),),
        )

    def _answers(
        self, request: Request, grids: Iterator[Association]
    ) -> Iterator[WertheimSolution]:
        """What each grid after the first gives."""
        fluid = request.fluid
        for (_, coarse), (state, fine) in pairwise((s, s.observables()) for s in grids):
            yield WertheimSolution(
                rho_star=fluid.rho,
                t_star=cast(float, request.t_star),
                alpha=state.alpha,
                screening_length=1 / fluid.inverse_debye_length / fine["free_fraction"] ** 0.5,
                pressure=fluid.rho * fine["compressibility_factor"],
                error_estimate=_error(coarse, fine) + 30 * self.precision,  # of the iteration
                clusters=state.clusters,
                **fine | {"kappa": request.kappa or fine["kappa"]},
            )

    def _not_converged(self, request: Request, error: float) -> SolverError:
        what = f"the Wertheim state at rho_star = {request.fluid.rho:g}"
        return not_converged(what, self.tolerance, error)


@single_threaded()
def solve_wertheim(
    rho_star: ArrayLike,
    t_star: ArrayLike,
    alpha: ArrayLike = 0.0,
    *,
    kappa: ArrayLike | None = None,
    tolerance: float = limits.DEFAULT_TOLERANCE,
    locate_end: bool | None = None,
) -> Any:
    """Solve the Wertheim theory of ion pairs and neutral clusters (Section IV).

    Args:
        rho_star: Density of all ions, ρσ³.
        t_star: Reduced temperature, σ/l_B.
        alpha: The strength of clustering (Eq. 27); 0 allows pairs only.
        kappa: Fixes the splitting parameter. By default it is the first minimum of βa (Eq. 19).
        tolerance: The grid is refined until `error_estimate` is below this. Where the minimum is
            about to vanish, κ is so sensitive that the estimate can stay larger, up to 10⁻².
        locate_end: Whether a NoStationaryPointError says where the theory ends. Finding out
            takes ten more searches, so by default it is done for one state and not for arrays.

    Returns:
        A `WertheimSolution`, or for arrays a `Curve` of them in which refused states are masked.

    Raises:
        NoStationaryPointError: βa has no minimum in κ.
        NoSolutionError: The reference fluid has no HNC solution at the given `kappa`.
        ConvergenceError: The tolerance is out of reach.
        ValueError: An argument is outside the supported range.
    """
    several = is_array(rho_star, t_star, alpha, kappa)
    solver = Solver(tolerance, not several if locate_end is None else locate_end)
    if not several:
        return solver.solve(_checked(rho_star, t_star, alpha, kappa))
    states = States(_checked, rho_star=rho_star, t_star=t_star, alpha=alpha, kappa=kappa)
    return states.solve(WertheimSolution, solver.solve, lambda s: (*place(s[0].fluid), s[1]))


def _exists(point: StatePoint, alpha: float) -> bool:
    return not isinstance(search(checked_fluid(*point), alpha, 0), Absent)


def _bisect(inside: StatePoint, outside: StatePoint, alpha: float, precision: float) -> StatePoint:
    while max(abs(math.log(a / b)) for a, b in zip(inside, outside, strict=True)) > precision:
        pairs = zip(inside, outside, strict=True)
        middle = StatePoint(*(a if a == b else math.sqrt(a * b) for a, b in pairs))
        inside, outside = (middle, outside) if _exists(middle, alpha) else (inside, middle)
    return inside


@single_threaded()
def wertheim_edge(
    inside: tuple[float, float],
    outside: tuple[float, float],
    alpha: float = 0.0,
    *,
    precision: float = 0.01,
) -> StatePoint:
    """The last state with a stationary κ on the way from one (ρ*, T*) to another.

    The way is straight on logarithmic axes. The state returned has a solution, and the end of
    the branch lies within the fraction `precision` beyond it.
    """
    alpha = limits.within("alpha", alpha, limits.ALPHA)
    precision = limits.within("precision", precision, (1e-4, 1.0))
    start, end = StatePoint(*inside), StatePoint(*outside)
    if not _exists(start, alpha):
        raise ValueError(f"inside = {inside} must be a state that has a stationary kappa")
    if _exists(end, alpha):
        raise ValueError(f"outside = {outside} must be a state that has no stationary kappa")
    return _bisect(start, end, alpha, precision)


def _no_stationary_point(
    fluid: Fluid, alpha: float, absent: Absent, locate_end: bool
) -> NoStationaryPointError:
    state = StatePoint(fluid.rho, 1 / fluid.coupling)
    ending = (
        f"until the reference fluid loses its HNC solution at kappa = {absent.fold:.2g}"
        if absent.fold
        else "to its plateau at large kappa"
    )
    message = (
        f"the free energy has no stationary point in kappa at rho_star = {state.rho_star:g}, "
        f"t_star = {state.t_star:g}, alpha = {alpha:g}: it falls {ending}. "
    )
    nearest: tuple[StatePoint, ...] = ()
    if locate_end:
        # The theory reaches furthest in temperature near ρ* = 10⁻⁴, and always holds at T* = 0.1.
        anchors = [StatePoint(1e-4, state.t_star)] if state.t_star < 0.25 else []
        anchor = next((a for a in anchors if _exists(a, alpha)), StatePoint(1e-4, 0.1))
        nearest = (end := _bisect(anchor, state, alpha, 0.03),)
        message += (
            f"The branch ends near rho_star = {end.rho_star:.2g}, t_star = {end.t_star:.2g}. "
        )
    return NoStationaryPointError(
        message + "The theory is for dilute, strongly paired states: try solve_hnc or solve_dhbj",
        nearest,
    )
