"""The supported range of every argument, and the checks that enforce it."""

from __future__ import annotations

import math
import sys
from decimal import Decimal
from numbers import Real

import numpy as np

RHO_STAR = (1e-10, 0.9)
T_STAR = (0.02, 100.0)
ALPHA = (0.0, 10.0)
KAPPA = (1e-7, math.inf)
TOLERANCE = (1e-9, 1e-2)
DEFAULT_TOLERANCE = 1e-5
MOST_STATES = 1_000_000  # in one call; each result takes from half a kilobyte to a few


def is_missing(value: object) -> bool:
    """Whether a value is NumPy's `masked` or pandas's `NA`."""
    pandas = sys.modules.get("pandas")
    return value is np.ma.masked or value is getattr(pandas, "NA", np.ma.masked)


def has_units(value: object) -> bool:
    """Whether a value is a quantity. The unit "1" is how xarray's users mark a pure number."""
    units = getattr(value, "units", "1")
    return not (isinstance(units, str) and units in ("", "1"))


def unwrapped(value: object) -> object:
    """An array of no dimensions as Python's own scalar. No unit or mask is dropped."""
    if getattr(value, "shape", None) != () or has_units(value):
        return value
    masked = np.ma.isMaskedArray(value) and np.ma.is_masked(value)
    return np.ma.masked if masked else np.asarray(value).item()


def finite(name: str, value: object) -> float:
    """Return `value` as a float, or raise a ValueError that names the argument."""
    if type(value) is float and math.isfinite(value):  # the solvers' inner loops come here too
        return value
    value = unwrapped(value)
    if is_missing(value):
        raise ValueError(
            f"{name} is masked or missing, so it has no value. If it comes from a curve, the "
            "curve's `reason` says why"
        )
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise ValueError(f"{name} must be one real number, not {value!r}")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite, not {value!r}")
    return float(value)


def positive(name: str, value: object) -> float:
    """As `finite`, for a number that must be above zero."""
    number = finite(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, not {number:g}")
    return number


def within(name: str, value: object, bounds: tuple[float, float]) -> float:
    """As `finite`, for a number with a supported range."""
    low, high = bounds
    number = positive(name, value) if low > 0 else finite(name, value)
    slack = 1 + 1e-12  # the end of a computed range, such as a logspace, may be off by rounding
    if not low / slack <= number <= high * slack:
        supported = f"{low:g} to {high:.7g}" if math.isfinite(high) else f"{low:g} and above"
        raise ValueError(f"{name} = {number:g} is outside the supported range, {supported}")
    return number


def count(name: str, value: object) -> int:
    """As `finite`, for a whole number from 1 up."""
    number = finite(name, value)
    if number < 1 or not number.is_integer():
        raise ValueError(f"{name} must be a whole number from 1 up, not {value!r}")
    return int(number)
