"""A `Curve` for a formula that takes all its states at once, and so needs no result for each."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from rpmlib.arrays import Array, is_array
from rpmlib.curves import MASKED, Curve, OneOrMany, R, each_state
from rpmlib.errors import SolverError

Columns = Mapping[str, Array]
Refusals = Mapping[int, SolverError]


def _row(kind: type[R], columns: Columns, row: int) -> R:
    return kind(*(float(columns[field.name][row]) for field in dataclasses.fields(kind)))


class ColumnCurve(Curve[R]):
    """A curve whose outcome at a solved state is the number of its row in some columns."""

    _columns: Columns

    @classmethod
    def of(cls, rows: Curve[R], columns: Columns) -> ColumnCurve[R]:
        """The curve of these rows. `columns` has each public attribute of one result."""
        curve = cls.__new__(cls)
        vars(curve).update(vars(rows), _columns=columns)
        return curve

    def __getitem__(self, key: Any) -> Any:
        chosen = super().__getitem__(key)
        if isinstance(chosen, Curve):
            return self.of(chosen, self._columns)
        return _row(self._kind, self._columns, chosen)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name in self._given or name not in self._kind.public_names():
            return super().__getattr__(name)
        solved, values = self.solved, np.full(self.shape, np.nan)
        values[solved] = self._columns[name][self._outcomes[solved].astype(int)]
        values.flags.writeable = False
        return np.ma.masked_array(values, ~solved)


def all_at_once(
    kind: type[R],
    check: Callable[..., tuple[float, ...]],
    solve: Callable[..., tuple[Columns, Refusals]],
    /,
    **arguments: Any,
) -> OneOrMany[R]:
    """As `one_or_many`, but `solve` takes each argument as a flat array of all the states.

    It returns columns with a row for every state, and the refusals of some rows.
    """
    if not is_array(*arguments.values()):
        columns, refusals = solve(*np.array([check(**arguments)]).T)
        if refusals:
            raise refusals[0]
        return _row(kind, columns, 0)
    states, masked, given, index = each_state(check, arguments)
    columns, refusals = solve(*np.reshape(states, (-1, len(arguments))).T)
    outcomes = np.full(masked.shape, SolverError(MASKED), object)
    outcomes[~masked] = [refusals.get(row, row) for row in range(len(states))]
    return ColumnCurve.of(Curve(kind, outcomes, given, index), columns)
