"""Routes from a weakly coupled gas to a given fluid, on finer and finer grids."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import cast

from rpmlib.errors import ConvergenceError, NoSolutionError, StatePoint
from rpmlib.oz.closure import Closure, hypernetted_chain
from rpmlib.oz.continuation import Fold, follow
from rpmlib.oz.equations import ROUGH, Iterate, newton
from rpmlib.oz.grid import ORDERS, Grid, Layout, make_grid
from rpmlib.oz.mixtures.equations import MixedIterate
from rpmlib.oz.mixtures.grid import MixedLayout
from rpmlib.oz.mixtures.species import Mixture
from rpmlib.oz.potential import Fluid
from rpmlib.oz.preconditioners import Identity, carried

Route = Callable[[Closure, Fluid, int], Iterate | Fold]

_REACH = 1.5  # the furthest, by `place`, that it pays to carry a solution
_LIQUID = 0.6  # HNC has a solution at this density at every supported temperature


def _layout(fluid: Fluid | Mixture) -> Layout:
    plain = Layout.for_fluid(cast(Fluid, fluid))
    if isinstance(fluid, Mixture):
        return cast(Layout, MixedLayout(*plain, tuple(fluid.species.diameters.tolist())))
    return plain


def grid_for(fluid: Fluid, level: int) -> Grid:
    """The grid that suits a state, at a level of refinement."""
    return make_grid(_layout(fluid), level)


def refine(s: Iterate, level: int, precision: float | None = None) -> Iterate | None:
    """The same solution at another level of its grid, if Newton's method reaches it."""
    trial = s.on(make_grid(s.grid.layout, level))
    if level > 2 and isinstance(trial.guide, Identity):  # too large a grid for its own Jacobian
        rough = s.on(make_grid(s.grid.layout, 0))
        trial.guide = carried(rough.factors, rough.grid, trial.grid)
    return newton(trial, precision=precision)


def _bare(fluid: Fluid) -> Fluid:
    """Without any potential of the user's, which may be too steep for a linear theory."""
    if isinstance(fluid, Mixture):
        return fluid._replace(species=replace(fluid.species, short_range=None))
    return fluid


def _weakened(fluid: Fluid) -> Fluid:
    """The same fluid at three times the temperature."""
    fluid = fluid._replace(coupling=fluid.coupling / 3)
    if isinstance(fluid, Mixture) and fluid.species.short_range:
        return fluid._replace(strength=fluid.strength / 3)
    return fluid


def cool_on(
    grid: Grid, closure: Closure, target: Fluid, precision: float | None = None
) -> Iterate | Fold:
    """Compress a weakly coupled gas to the target's density, then raise the coupling."""
    # The contact energy starts at 2.5 kT at most. Folds need about 7.
    coupling = min(target.coupling, 2.5 / math.erf(target.kappa))
    gas = target._replace(rho=min(target.rho, 0.05), coupling=coupling)
    kind = MixedIterate if isinstance(target, Mixture) else Iterate
    for _ in range(30):
        dense = gas._replace(rho=target.rho)
        # With γ = βφ the closure gives c = -βφ, so one pass yields the random phase approximation.
        flat = kind(grid, closure, gas, kind.to_channels(_bare(gas).potentials(grid)[0]))
        guess = flat.at(flat.gamma + flat.residual)
        if start := newton(guess, precision=precision if gas == target else ROUGH):
            state = follow(start, dense, precision if dense == target else ROUGH)
            if not isinstance(state, Fold):
                return follow(state, target, precision)
        gas = _weakened(gas)
    raise ConvergenceError(f"found no weakly coupled solution from which to reach {target}")


def by_cooling(closure: Closure, target: Fluid, level: int) -> Iterate | Fold:
    """Cool at the target's density, on the target's own grid."""
    return cool_on(grid_for(target, level), closure, target)


def by_expanding(closure: Closure, target: Fluid, level: int) -> Iterate | Fold:
    """Cool a dense liquid, then expand it, changing grids as the Debye length grows."""
    state = by_cooling(closure, target._replace(rho=max(_LIQUID, target.rho)), level)
    while isinstance(state, Iterate) and state.fluid != target:
        stop = target._replace(rho=max(target.rho, state.fluid.rho / 30))
        layout = _layout(state.fluid)._replace(scales=_layout(stop).scales)
        state = follow(newton(state.on(make_grid(layout, level))) or state, stop)
    if isinstance(state, Fold):
        return state._replace(shortfall=math.log(state.fluid.rho / target.rho))
    return newton(state.on(grid_for(target, level))) or state


def refinements(
    route: Route, closure: Closure, target: Fluid, precision: float | None = None
) -> Iterator[Iterate | Fold]:
    """The end of a route on each grid in turn. Each starts from the last where it can."""
    state = route(closure, target, 0)
    yield state
    for level in range(1, len(ORDERS)):
        last = state.before if isinstance(state, Fold) else state
        restart = refine(last, level, precision)
        state = follow(restart, target, precision) if restart else route(closure, target, level)
        yield state


def solutions(
    closure: Closure, target: Fluid, near: Iterate | None = None, precision: float | None = None
) -> Iterator[Iterate]:
    """The solution on each grid that has one, coarsest first.

    A solution `near` the target, with κ finite if the target's is, gives a short cut.

    Raises:
        NoSolutionError: Both routes end in a fold, short of the target by far more than the
            fold moves between grids.
    """

    def from_near(closure: Closure, target: Fluid, level: int) -> Iterate | Fold:
        if near and (start := newton(near.on(grid_for(target, level)), precision=ROUGH)):
            with suppress(ConvergenceError):
                if isinstance(state := follow(start, target, precision), Iterate):
                    return state
        return by_cooling(closure, target, level)

    folds = []
    for route in (from_near, by_expanding):
        last: Iterate | Fold | None = None
        for state in refinements(route, closure, target, precision):
            if isinstance(state, Iterate):
                yield state
            elif isinstance(last, Fold) and state.shortfall > 10 * abs(
                state.shortfall - last.shortfall
            ):
                folds.append(state)
                break
            last = state
        else:
            return
    raise _no_solution(closure, target, *folds)


class Trail:
    """`solutions` for one state after another, each starting from the last if that is near."""

    def __init__(self, closure: Closure, tolerance: float, near: Iterate | None = None) -> None:
        self.closure = closure
        self.precision = max(1e-4 * tolerance, 1e-11)  # of γ, which leaves the grid's error alone
        self._last = near

    def solutions(self, target: Fluid) -> Iterator[Iterate]:
        """The solution on each grid that has one, coarsest first."""
        near = self._last
        if near and math.dist(place(near.fluid), place(target)) > _REACH:
            near = None
        for count, solution in enumerate(solutions(self.closure, target, near, self.precision)):
            if not count:
                self._last = solution
            yield solution


def place(fluid: Fluid) -> tuple[float, float, float]:
    """Coordinates in which to tell whether two states are near."""
    return math.log(fluid.rho), 3 * math.log(fluid.coupling or 1), math.log(min(fluid.kappa, 1e3))


def _no_mixed_solution(target: Mixture, cooled: Fold, expanded: Fold) -> NoSolutionError:
    """`solve_mixture` puts the closure's name before its message, and advice after it."""
    end, where = cast(Mixture, cooled.fluid), []
    subject, cause = "fluid", "the particles cluster or condense"
    if target.coupling:
        subject = f"mixture, whose strongest attraction at contact is {target.coupling:.3g} kT"
        cause = "the ions pair or condense"
        where.append(f"{end.coupling:.3g} kT")
    if target.species.short_range:
        where.append(f"{end.strength:.3g} times short_range")
    folds = sorted((cooled, expanded), key=lambda fold: fold.shortfall) if target.coupling else []
    return NoSolutionError(
        f"has no real solution for this {subject}. At this density its branch folds at "
        f"{' and '.join(where)}: {cause}",
        tuple(StatePoint(fold.fluid.rho, 1 / fold.fluid.coupling) for fold in folds),
    )


def _no_solution(closure: Closure, target: Fluid, cooled: Fold, expanded: Fold) -> NoSolutionError:
    if isinstance(target, Mixture):
        return _no_mixed_solution(target, cooled, expanded)
    fluid = "the RPM" if math.isinf(target.kappa) else f"the fluid with kappa = {target.kappa:g}"
    theory = "HNC" if closure is hypernetted_chain else "this closure"
    nearest = tuple(
        StatePoint(fold.fluid.rho, 1 / fold.fluid.coupling)
        for fold in sorted((cooled, expanded), key=lambda fold: fold.shortfall)
    )
    return NoSolutionError(
        f"{theory} has no real solution for {fluid} at rho_star = {target.rho:g}, t_star = "
        f"{1 / target.coupling:g}. The nearest lie at folds of the branch: t_star = "
        f"{1 / cooled.fluid.coupling:.3g} at this density, and rho_star = "
        f"{expanded.fluid.rho:.3g} at this temperature. Go above either one, or try "
        "solve_wertheim for a dilute, strongly paired state",
        nearest,
    )
