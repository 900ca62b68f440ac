"""Follow the minimum from state to state, without a scan in κ at each of them.

A scan can show that a minimum is in no danger of vanishing, or of being preceded by another.
States close to such a one are predicted from their neighbors. Wherever there is a doubt a state
gets its own scan, so the order of the states does not change the answers.
"""

from __future__ import annotations

import math
import operator
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rpmlib.oz.grid import make_grid
from rpmlib.oz.potential import Fluid
from rpmlib.pairing.wertheim.joint import Minimum, from_mean
from rpmlib.pairing.wertheim.stationary import Absent, first_minimum, layout_for, refined

Place = tuple[float, float, float]

_TRUSTED = 1.5  # how far by `place` a scan vouches for, or less if it found a rival


def place(fluid: Fluid, alpha: float) -> Place:
    """Coordinates in which a unit step changes the theory by about the same."""
    return math.log(fluid.rho), 5 * math.log(fluid.coupling), math.log(alpha + 1e-3) + 4 * alpha


def _secure(found: Minimum) -> bool:
    return 0.15 < found.slope < 5 and found.rival < -0.3


class _Known(NamedTuple):
    """A secure minimum on each grid so far, and the scan that vouches for it, and how far."""

    place: Place
    scanned: tuple[Place, float]
    minima: list[Minimum]


def _weighted(here: Place, near: Sequence[_Known]) -> list[tuple[float, _Known]]:
    """Lagrange's weights for as many neighbors as is stable, along the line to the first."""
    offsets = [[a - b for a, b in zip(known.place, here, strict=True)] for known in near]
    nodes = [sum(map(operator.mul, offset, offsets[0])) for offset in offsets]
    while nodes:
        if len(set(nodes)) == len(nodes):
            weights = [math.prod(b / (b - a) for b in nodes if b != a) for a in nodes]
            if sum(map(abs, weights)) < 20:
                return list(zip(weights, near, strict=False))
        nodes.pop()
    return []


class Follower:
    """Finds the first minimum at one state after another, to a `precision` in γ and ln κ."""

    def __init__(self, precision: float) -> None:
        self.precision = precision
        self._known: deque[_Known] = deque(maxlen=6)

    def minima(self, fluid: Fluid, alpha: float) -> Iterator[Minimum | Absent]:
        """The minimum on each grid that has one, coarsest first, or else one certain `Absent`."""
        here = place(fluid, alpha)
        near = sorted(self._known, key=lambda known: math.dist(known.place, here))[:4]
        found: Minimum | Absent | None = None
        if near and math.dist((scanned := near[0].scanned)[0], here) < scanned[1]:
            terms = [(w, known.minima[0]) for w, known in _weighted(here, near)]
            found = from_mean(terms, make_grid(layout_for(fluid), 0), fluid, alpha, self.precision)
        if not (isinstance(found, Minimum) and _secure(found)):
            found, near = first_minimum(fluid, alpha, 0, self.precision), []
            scanned = here, min(_TRUSTED, -getattr(found, "rival", 0.0))

        def corrections(level: int) -> list[tuple[float, Minimum]]:
            """What the step to this grid did to the neighbors."""
            pairs = _weighted(here, [known for known in near[:2] if len(known.minima) > level])
            return [(w * sign, k.minima[level - (sign < 0)]) for w, k in pairs for sign in (1, -1)]

        own: list[Minimum] = []
        if isinstance(found, Minimum) and _secure(found):
            self._known.append(_Known(here, scanned, own))
        for minimum in refined(found, fluid, alpha, self.precision, corrections):
            if isinstance(minimum, Minimum):
                own.append(minimum)
            yield minimum
