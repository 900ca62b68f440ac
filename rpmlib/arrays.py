"""Read a caller's arrays, and keep what `np.asarray` would drop: masks, labels and units."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rpmlib import limits


def _is_sequence(value: object) -> bool:
    """A list or the like, whose items may be arrays in their turn."""
    return isinstance(value, Sequence) and not isinstance(value, str | bytes | memoryview)


def shape_of(value: Any) -> tuple[int, ...]:
    """As `np.shape`, but with no copy, so a huge argument is refused before it fills memory."""
    if _is_sequence(value):
        return (len(value), *shape_of(value[0])) if len(value) else (0,)
    return () if value is None or type(value) is float else tuple(np.shape(value))


def is_array(*arguments: object) -> bool:
    """Whether any of a solver's arguments is more than one number."""
    return any(map(shape_of, arguments))


def _nested(name: str, value: Any) -> Any:
    """Lists of Python's own scalars, with `np.ma.masked` in place of each masked one."""
    if type(value) is float:
        return value
    if limits.has_units(value):
        raise ValueError(f"{name} is in reduced units: give plain numbers, not a quantity")
    if _is_sequence(value):
        return [_nested(name, item) for item in value]
    if not shape_of(value):
        return limits.unwrapped(value)
    cells = np.array(value, dtype=object)
    if np.ma.isMaskedArray(value):
        cells[np.ma.getmaskarray(value)] = np.fromiter([np.ma.masked], dtype=object)
    return cells.tolist()


def with_mask(name: str, value: Any) -> np.ma.MaskedArray:
    """An argument as an array of objects, so that text or True is refused as in a scalar call.

    It is masked wherever the argument is masked or holds `pd.NA`, at any depth of lists.
    """
    shape, cells = shape_of(value), [_nested(name, value)]
    for length in shape:
        if not all(isinstance(row, list) and len(row) == length for row in cells):
            raise ValueError(f"{name} must be a regular array, but its rows differ in length")
        cells = [cell for row in cells for cell in row]
    mask = np.fromiter(map(limits.is_missing, cells), dtype=bool)
    return np.ma.masked_array(np.fromiter(cells, dtype=object), mask).reshape(shape)


def _unmasked(name: str, value: Any) -> NDArray[np.object_]:
    array = with_mask(name, value)
    if missing := np.ma.count_masked(array):
        raise ValueError(
            f"{name} is masked or missing at {missing} of its {array.size} values: leave those "
            "out, as curve[curve.solved] does"
        )
    return np.asarray(array.data)


def floats(name: str, value: Any) -> NDArray[np.float64]:
    """An argument as an array of floats, for a function that cannot mask its result."""
    if type(value) is np.ndarray and value.dtype.kind in "iuf":
        return np.asarray(value, dtype=float)
    cells = _unmasked(name, value)
    try:
        return cells.astype(float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be real numbers") from None


class _Axis(NamedTuple):
    """A labelled axis of one argument. `place` counts back from the last, as broadcasting does."""

    place: int
    dimension: Any  # its name in xarray, or None
    labels: Any  # a pandas index, or None


def _labelled_axes(value: Any) -> Iterator[_Axis]:
    if _is_sequence(value):
        for item in value:
            if type(item) is not float:
                yield from _labelled_axes(item)
    elif hasattr(value, "dims") and hasattr(value, "indexes"):
        for place, dimension in enumerate(reversed(value.dims)):
            yield _Axis(place, dimension, value.indexes.get(dimension))
    elif hasattr(value, "iloc"):
        yield _Axis(value.ndim - 1, None, value.index)
        if value.ndim == 2 and len(value.columns) > 1:  # a lone column's name only says what it is
            yield _Axis(0, None, value.columns)


def shared_labels(arguments: Mapping[str, Any]) -> dict[int, Any]:
    """The labels of each axis that has some, by its place from the last.

    Arrays pair by position, and pandas and xarray by label, so the two must not disagree.
    """
    dimensions: dict[int, tuple[str, Any]] = {}
    labels: dict[int, tuple[str, Any]] = {}
    for name, value in arguments.items():
        for axis in _labelled_axes(value):
            if axis.dimension is not None:
                other, dimension = dimensions.setdefault(axis.place, (name, axis.dimension))
                if dimension != axis.dimension:
                    raise ValueError(
                        f"the dimension {dimension!r} of {other} would be paired with the "
                        f"dimension {axis.dimension!r} of {name}: pass them through "
                        "xarray.broadcast, or pass their .values"
                    )
            if axis.labels is not None:
                other, index = labels.setdefault(axis.place, (name, axis.labels))
                if not index.equals(axis.labels):
                    who = f"the rows of {name}" if other == name else f"{other} and {name}"
                    raise ValueError(
                        f"{who} have different indexes, columns or coordinates along one axis: "
                        "align them, or pass their .values to pair them by position"
                    )
    return {place: index for place, (_, index) in labels.items()}


def _check_size(size: int) -> None:
    if size > limits.MOST_STATES:
        raise ValueError(
            f"the arguments make {size:,} states, and one call takes at most "
            f"{limits.MOST_STATES:,}: solve them in parts, or use a coarser grid"
        )


def broadcast_shape(arguments: Mapping[str, Any]) -> tuple[int, ...]:
    """The shape of the states that the arguments make together, if they are not too many."""
    shapes = {name: shape_of(value) for name, value in arguments.items()}
    for own in shapes.values():
        _check_size(math.prod(own))
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {own}" for name, own in shapes.items() if own)
        raise ValueError(
            f"the shapes do not match: {listed}. For every combination, make one a column, "
            "as in np.array(t_star)[:, None]"
        ) from None
    _check_size(math.prod(shape))
    return shape


def columns(**arguments: Any) -> list[list[float]]:
    """Each argument as a flat list of finite numbers, such as the points of a fit.

    The caller pairs the lists by position, so their labels must agree, and none may be masked.
    """
    for value in arguments.values():
        _check_size(math.prod(shape_of(value)))
    shared_labels(arguments)
    return [
        [limits.finite(name, cell) for cell in _unmasked(name, value).flat]
        for name, value in arguments.items()
    ]
