"""Pseudo-arclength continuation: carry a solution to another state, or find its fold.

HNC solutions end where the physical branch meets an unphysical one and turns back. Stepping
along the length of the branch, instead of along the state variable, goes round that turn,
and so tells "there is no solution" from "the iteration failed".
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from rpmlib.errors import ConvergenceError
from rpmlib.oz.equations import Iterate, newton
from rpmlib.oz.panels import Array
from rpmlib.oz.potential import Direction, Fluid

_MAX_STEPS = 400


class Fold(NamedTuple):
    """The end of the physical branch on the way to a target state.

    Attributes:
        fluid: The state at the fold.
        shortfall: How far the target lies beyond it, in the logarithm of the state.
        before: A solution shortly before the fold, from which a finer grid can restart.
    """

    fluid: Fluid
    shortfall: float
    before: Iterate


class _Point(NamedTuple):
    """A solution at `distance` along the path, with the unit tangent to the branch."""

    solution: Iterate
    distance: float
    d_gamma: Array
    d_distance: float


class _LostBranchError(Exception):
    """A step was too long for the corrector."""


class _Path:
    """The straight line between two states, in the logarithms of ρ*, β* and κ."""

    def __init__(self, start: Iterate, target: Fluid) -> None:
        logs = [
            math.log(b / a) if a != b else 0.0 for a, b in zip(start.fluid, target, strict=True)
        ]
        self.origin, self.length = start.fluid, math.hypot(*logs)
        self.direction = Direction(*(x / self.length for x in logs))
        near = start.grid.outside * (start.grid.r < 4)
        self._metric = near / near.sum()

    def dot(self, a: Array, b: Array) -> float:
        """The inner product in which the length of the branch is measured."""
        return float((a * b).sum(axis=0) @ self._metric)

    def point(self, solution: Iterate, distance: float, last: _Point | None = None) -> _Point:
        """Attach a tangent that points the same way as the last one."""
        rate = solution.gamma_rate(self.direction)
        scale = 1 / math.sqrt(1 + self.dot(rate, rate))
        if last:
            cosine = scale * (self.dot(rate, last.d_gamma) + last.d_distance)
            scale = math.copysign(scale, cosine)
            # The branch runs backwards exactly when it is past a fold.
            if abs(cosine) < 0.8 or (scale > 0) != solution.factors.positive:
                raise _LostBranchError
        return _Point(solution, distance, scale * rate, scale)

    def step(self, last: _Point, stride: float) -> tuple[_Point, int]:
        """Go along the tangent, then back to the branch at right angles. Count the iterations."""
        gamma = last.solution.gamma + stride * last.d_gamma
        distance, previous = last.distance + stride * last.d_distance, 4.0
        for iteration in range(8):
            trial = last.solution.at(gamma, self.origin.moved(self.direction, distance))
            if not trial.admissible:
                break
            fixed, rate = trial.factors.solve(trial.residual), trial.gamma_rate(self.direction)
            shift = -self.dot(fixed, last.d_gamma) / (
                self.dot(rate, last.d_gamma) + last.d_distance
            )
            change = fixed + shift * rate
            size = max(trial.size_of(change), abs(shift))
            if size < 1e-6:
                return self.point(trial, distance + shift, last), iteration
            if not size < 0.7 * previous:
                break
            gamma, distance, previous = gamma + change, distance + shift, size
        raise _LostBranchError

    def fold_distance(self, last: _Point, stride: float) -> float:
        """Where the branch turns back, given that it does so within `stride` of `last`."""
        turn = brentq(lambda s: self.step(last, s)[0].d_distance, 0, stride, xtol=1e-4 * stride)
        return self.step(last, turn)[0].distance


def follow(start: Iterate, target: Fluid) -> Iterate | Fold:
    """The solution at `target` on the branch through `start`, or the fold that ends the branch."""
    if start.fluid == target:
        return start
    path = _Path(start, target)
    last = path.point(start, 0.0)
    stride = 0.7 / last.d_distance
    for _ in range(_MAX_STEPS):
        remaining = (path.length - last.distance) / last.d_distance
        if stride >= remaining:
            guess = last.solution.gamma + remaining * last.d_gamma
            # The last Jacobian still serves after a short step, or in a nearly ideal gas.
            similar = remaining < 0.1 or np.ptp(last.solution.structure_factor[0]) < 0.3
            hint = last.solution.factors if similar else None
            if solution := newton(start.at(guess, target), hint):
                return solution
            stride = remaining / 2
        try:
            point, iterations = path.step(last, stride)
            if point.d_distance < 0:
                distance = path.fold_distance(last, stride)
                if distance < path.length:
                    fluid = path.origin.moved(path.direction, distance)
                    return Fold(fluid, path.length - distance, last.solution)
        except _LostBranchError:
            stride /= 2
        else:
            if point.d_distance > 0 and point.distance < path.length:
                last = point
                stride = min(stride * (2.0 if iterations < 4 else 1.0), 1.5 / last.d_distance)
            else:
                stride /= 2
        if stride < 1e-9:
            break
    raise ConvergenceError(
        f"lost the branch of solutions at {last.solution.fluid} on the way to {target}; "
        "try a slightly different state"
    )
