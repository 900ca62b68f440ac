"""Check a caller's mixture, and put it in reduced units."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rpmlib import limits
from rpmlib.arrays import columns, floats, shape_of, shared_labels
from rpmlib.oz.mixtures.species import Mixture, Species
from rpmlib.oz.panels import Array, Panels

_MOST_SPECIES = 10
_SMALLEST = 0.1  # diameter, over the largest
_STEEPEST = 500.0  # kT; any more is as good as a wall


def _column(name: str, values: Any, check: Callable[[str, object], float]) -> Array:
    shape = shape_of(values)
    if len(shape) != 1 or not 1 <= shape[0] <= _MOST_SPECIES:
        raise ValueError(f"{name} must be a list with one number for each of 1 to 10 species")
    return np.array([check(name, value) for value in columns(**{name: values})[0]])


def _rows(function: Callable[[Array], Any], count: int, unit: float, r: Array) -> Array:
    with np.errstate(all="ignore"):  # inside the cores it may diverge
        values = floats("short_range", function(r * unit))
    if values.shape not in ((r.size,), (count, count, r.size)):
        raise ValueError(
            f"short_range must return the shape (len(r),) or ({count}, {count}, len(r)), "
            f"not {values.shape} for {r.size} distances"
        )
    values = np.broadcast_to(values, (count, count, r.size))
    if not np.allclose(values, values.transpose(1, 0, 2), equal_nan=True):
        raise ValueError("short_range must be the same for the pairs (i, j) and (j, i)")
    return np.minimum(values[np.triu_indices(count)], _STEEPEST)


def _check_potential(species: Species, potential: Callable[[Array], Array]) -> None:
    """The virial would miss a jump without a sign of it, and a grid would cut off a long tail."""
    for row, contact in enumerate(species.contacts[:, 0]):
        panels = Panels(np.geomspace(contact * (1 + 2e-5), 40, 200), 8)
        values, inner, outer = (
            np.exp(-potential(r)[row])
            for r in (panels.edges, panels.nodes * (1 - 1e-7), panels.nodes * (1 + 1e-7))
        )
        slopes = (outer - inner) / (2e-7 * panels.nodes)
        rises = (slopes * panels.weights).reshape(-1, panels.order).sum(axis=1)
        if not np.all(np.abs(np.diff(values) - rises) < 1e-3 * values.max()):
            raise ValueError("short_range must be finite outside the cores, and have no step")
        if abs(values[-1] - 1) > 1e-7:
            raise ValueError("short_range must fall off at least as fast as 1/r⁶")


def checked_mixture(
    valences: Any, diameters: Any, densities: Any, bjerrum_length: Any, short_range: Any
) -> tuple[Mixture, float]:
    """The mixture, and its unit of length."""
    shared_labels({"valences": valences, "diameters": diameters, "densities": densities})
    charges = _column("valences", valences, limits.finite)
    sizes = _column("diameters", diameters, limits.positive)
    rho = _column("densities", densities, partial(limits.within, bounds=(0, math.inf)))
    length = limits.within("bjerrum_length", bjerrum_length, (0, math.inf))
    if not charges.size == sizes.size == rho.size:
        raise ValueError("valences, diameters and densities must be equally long")
    if abs(net := rho @ charges) > 1e-9 * (rho @ np.abs(charges)):
        raise ValueError(
            f"the mixture is not neutral: valences times densities add up to {net:.3g}, not 0"
        )
    unit = float(sizes.max())
    if sizes.min() < _SMALLEST * unit * (1 - 1e-12):
        raise ValueError(f"diameters must be at least {_SMALLEST:g} times the largest of them")
    filled = float(rho @ sizes**3)
    low, high = limits.RHO_STAR
    if not low / (1 + 1e-12) <= filled <= high * (1 + 1e-12):
        raise ValueError(
            f"the densities give a packing fraction of {math.pi / 6 * filled:.3g}, outside the "
            f"supported {math.pi / 6 * low:.2g} to {math.pi / 6 * high:.2g}: they are particles "
            "per volume, in the unit of the diameters (1 mol/L is 0.6022 per nm³)"
        )
    attraction = -np.outer(charges, charges) / np.add.outer(sizes, sizes) * 2
    coupling = length * float(attraction.max()) if charges.any() else 0.0
    if length and charges.any() and not rho @ np.abs(charges):
        raise ValueError("a charged tracer needs other ions to screen it")
    if coupling > (strongest := 1 / limits.T_STAR[0]) * (1 + 1e-12):
        raise ValueError(
            f"bjerrum_length gives an attraction of {coupling:.3g} kT at contact, and at most "
            f"{strongest:g} is supported: it is for unit charges, in the unit of the diameters"
        )
    own = partial(_rows, short_range, sizes.size, unit) if short_range is not None else None
    if own and not callable(short_range):
        raise ValueError(f"short_range must be a function of the distance, not {short_range!r}")
    scale = length / unit / coupling if coupling else 0.0
    species = Species(charges, sizes / unit, rho * unit**3 / filled, scale, own)
    if own:
        _check_potential(species, own)
    return Mixture(filled, coupling, math.inf, species), unit
