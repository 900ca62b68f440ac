"""Error estimates from successive grids, and the rule for when to stop refining."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rpmlib.errors import ConvergenceError

_SAFETY = 2.0
_ROUNDING = 1e-10


def difference(
    absolute: tuple[Sequence[float], Sequence[float]],
    relative: tuple[Sequence[float], Sequence[float]],
) -> float:
    """The error estimate of a result, from (coarse, fine) values of its quantities.

    The change between two grids is about the error of the coarser one, so it overstates that
    of the finer. Taking the largest over all quantities guards against a chance agreement.
    Energies are compared absolutely up to 100 kT, and in units of a hundredth of their size
    beyond.
    """
    (a0, a1), (r0, r1) = np.array(absolute), np.array(relative)
    changes = np.append(
        np.abs(a1 - a0) / np.maximum(1, np.abs(a1) / 100),
        np.abs(r1 - r0) / np.maximum(np.abs(r1), np.finfo(float).tiny),
    )
    return _SAFETY * float(changes.max()) + _ROUNDING


def not_converged(what: str, tolerance: float, error: float) -> ConvergenceError:
    """The error to raise when the finest grid is not enough."""
    if np.isfinite(error):
        return ConvergenceError(
            f"{what} reached an error of {error:.1e} on the finest grid, short of tolerance = "
            f"{tolerance:g}. Errors grow in a dense liquid and next to the end of a branch: "
            "pass a larger tolerance"
        )
    return ConvergenceError(
        f"{what} lies so close to the end of its branch that the finest grids disagree on "
        "whether it exists: move the state slightly"
    )
