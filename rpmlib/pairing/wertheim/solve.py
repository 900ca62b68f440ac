"""The entry points of the Wertheim theory."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, cast, overload

from numpy.typing import ArrayLike

from rpmlib import limits
from rpmlib.arrays import Number, is_array
from rpmlib.curves import Curve, OneOrMany, one_or_many
from rpmlib.errors import NoStationaryPointError, StatePoint
from rpmlib.oz.closure import hypernetted_chain
from rpmlib.oz.potential import Fluid
from rpmlib.oz.refinement import Two, not_converged, until_converged
from rpmlib.oz.routes import WarmSolver
from rpmlib.oz.solve import CheckedState, checked_fluid
from rpmlib.oz.threads import single_threaded
from rpmlib.pairing.clusters import Clusters
from rpmlib.pairing.wertheim.association import Association
from rpmlib.pairing.wertheim.stationary import Absent, search
from rpmlib.pairing.wertheim.warm_start import Follower
from rpmlib.results import Result

_State = tuple[CheckedState, float]

_RELATIVE = ("kappa", "delta1", "free_fraction")
# The range of `Minimum.slope` in which a minimum is neither flattening out nor beside a fold.
_REGULAR = (0.3, 10.0)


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

    @property
    def excess_chemical_potential(self) -> float:
        """βμ - ln(ρ*/2), which is ln γ± when every ion is counted, paired or not."""
        return self.chemical_potential - math.log(self.rho_star / 2)


def _compared(values: dict[str, float]) -> Two:
    return [v for n, v in values.items() if n not in _RELATIVE], [values[n] for n in _RELATIVE]


def _checked(rho_star: Any, t_star: Any, alpha: Any, kappa: Any) -> _State:
    state = CheckedState.checked(rho_star, t_star, kappa)
    return state, limits.within("alpha", alpha, limits.ALPHA)


class Solver:
    """Solves the theory at one state after another. A state near the last few costs much less."""

    def __init__(
        self, tolerance: float = limits.DEFAULT_TOLERANCE, locate_end: bool = False
    ) -> None:
        self.tolerance = limits.within("tolerance", tolerance, limits.TOLERANCE)
        # Of γ and ln κ. The iteration's share of the error is then a tenth of the tolerance.
        self.precision = max(3e-3 * min(self.tolerance, limits.DEFAULT_TOLERANCE), 1e-11)
        self.locate_end = locate_end
        self.reference = WarmSolver(hypernetted_chain, self.tolerance)
        self.follower = Follower(self.precision)

    def __call__(self, rho_star: float, t_star: float, alpha: float) -> WertheimSolution:
        """`solve_wertheim` for one state."""
        return self.solve(_checked(rho_star, t_star, alpha, None))

    def estimate(self, rho_star: float, t_star: float, alpha: float) -> dict[str, float]:
        """The results on the coarsest grid only. They cost half as much, and can steer a search."""
        fluid, alpha = checked_fluid(rho_star, t_star), limits.within("alpha", alpha, limits.ALPHA)
        with single_threaded():
            return next(self._minima(fluid, alpha, [])).observables()

    def _minima(self, fluid: Fluid, alpha: float, slopes: list[float]) -> Iterator[Association]:
        """The theory at its minimum on each grid. The slope of each is added to `slopes`."""
        for found in self.follower.minima(fluid, alpha):
            if isinstance(found, Absent):
                raise _no_stationary_point(fluid, alpha, found, self.locate_end)
            slopes.append(found.slope)
            yield found.state

    @single_threaded()
    def solve(self, checked: _State) -> WertheimSolution:
        """Solve one state whose arguments have been checked."""
        (fluid, t_star, kappa), alpha = checked
        slopes: list[float] = []
        if kappa is None:
            grids = self._minima(fluid, alpha, slopes)
        else:
            grids = (Association(s, alpha, self.precision) for s in self.reference.solutions(fluid))
        observe = Association.observables
        finest, error = until_converged(grids, observe, _compared, self.tolerance, self.precision)
        # A minimum that is about to vanish is so sensitive that a larger error is allowed.
        regular = kappa is not None or error < math.inf and _REGULAR[0] < slopes[-1] < _REGULAR[1]
        if regular and error > self.tolerance:
            what = f"the Wertheim state at rho_star = {fluid.rho:g}"
            raise not_converged(what, self.tolerance, error)
        if not finest or error > limits.TOLERANCE[1]:
            raise NoStationaryPointError(
                f"at rho_star = {fluid.rho:g}, t_star = {t_star:g}, alpha = {alpha:g} the "
                "stationary point in kappa is so nearly lost that the finest grids cannot place "
                "it. The theory ends here: try solve_hnc or solve_dhbj",
                (StatePoint(fluid.rho, 1 / fluid.coupling),),
            )
        state, values = finest
        return WertheimSolution(
            rho_star=fluid.rho,
            t_star=cast(float, t_star),
            alpha=alpha,
            screening_length=1 / fluid.inverse_debye_length / values["free_fraction"] ** 0.5,
            pressure=fluid.rho * values["compressibility_factor"],
            error_estimate=error,
            clusters=state.clusters,
            **values | {"kappa": kappa or values["kappa"]},
        )


@overload
def solve_wertheim(
    rho_star: Number,
    t_star: Number,
    alpha: Number = ...,
    *,
    kappa: Number | None = ...,
    tolerance: float = ...,
    locate_end: bool | None = ...,
) -> WertheimSolution: ...
@overload
def solve_wertheim(
    rho_star: ArrayLike,
    t_star: ArrayLike,
    alpha: ArrayLike = ...,
    *,
    kappa: ArrayLike | None = ...,
    tolerance: float = ...,
    locate_end: bool | None = ...,
) -> Curve[WertheimSolution]: ...
@single_threaded()
def solve_wertheim(
    rho_star: ArrayLike,
    t_star: ArrayLike,
    alpha: ArrayLike = 0.0,
    *,
    kappa: ArrayLike | None = None,
    tolerance: float = limits.DEFAULT_TOLERANCE,
    locate_end: bool | None = None,
) -> OneOrMany[WertheimSolution]:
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

    Examples:
        >>> vapor = rpmlib.solve_wertheim(1e-3, 0.05)
        >>> round(vapor.kappa, 3), round(vapor.free_fraction, 4)
        (0.225, 0.0144)
    """
    state = {"rho_star": rho_star, "t_star": t_star, "alpha": alpha, "kappa": kappa}
    locate = not is_array(*state.values()) if locate_end is None else locate_end
    solve = Solver(tolerance, locate).solve
    return one_or_many(WertheimSolution, _checked, solve, lambda s: (*s[0].fluid, s[1]), **state)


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

    Examples:
        >>> round(rpmlib.wertheim_edge((1e-3, 0.05), (0.1, 0.05)).rho_star, 2)
        0.01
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
