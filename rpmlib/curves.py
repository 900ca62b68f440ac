"""Arrays of states: how a solver's arguments broadcast, and the result that it then returns."""

from __future__ import annotations

import copy
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar, get_type_hints

import numpy as np
from numpy.typing import NDArray

from rpmlib.arrays import broadcast_shape, shared_labels, with_mask
from rpmlib.arrays import is_array as is_array
from rpmlib.errors import SolverError
from rpmlib.results import Result, read_only

if TYPE_CHECKING:
    import pandas

R = TypeVar("R", bound=Result)
T = TypeVar("T")

_PATIENCE = 3.0  # seconds before a progress bar appears


class Curve(Generic[R]):
    """The results at an array of states, of any shape.

    Each attribute and method of one result gives a masked array here. A state with no solution
    is masked, so matplotlib ends a line there and `mean` leaves it out. `curve[i]` is the result
    at one state, or raises that state's refusal; a slice or a mask gives a shorter curve.
    """

    def __init__(
        self,
        kind: type[R],
        outcomes: NDArray[np.object_],
        given: Mapping[str, NDArray[np.float64]],
        index: Any = None,
    ) -> None:
        vars(self).update(_kind=kind, _outcomes=outcomes, _given=given, _index=index)

    _kind: type[R]
    _outcomes: NDArray[np.object_]
    _given: Mapping[str, NDArray[np.float64]]
    _index: Any

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape to which the arguments broadcast."""
        return self._outcomes.shape

    @property
    def solved(self) -> NDArray[np.bool_]:
        """Which states have an answer, so that `curve[curve.solved]` drops the others."""
        flags = [not isinstance(o, SolverError) for o in self._outcomes.flat]
        return np.array(flags, dtype=bool).reshape(self.shape)

    @property
    def reason(self) -> NDArray[np.str_]:
        """Why each masked state has no answer, and "" for the others."""
        texts = [str(o) if isinstance(o, SolverError) else "" for o in self._outcomes.flat]
        return np.array(texts, dtype=str).reshape(self.shape)

    def as_dict(self) -> dict[str, Any]:
        """The printed fields by name."""
        return {name: getattr(self, name) for name in self._kind.printed_fields()}

    def to_dataframe(self) -> pandas.DataFrame:
        """A row for each state, with NaN and a `reason` where it is masked.

        It has the index of any pandas column or xarray among the arguments.
        """
        import pandas

        columns = self.as_dict() | {"reason": self.reason}
        return pandas.DataFrame({n: v.ravel() for n, v in columns.items()}, index=self._index)

    def __len__(self) -> int:
        return len(self._outcomes)

    def __iter__(self) -> Iterator[Any]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, key: Any) -> Any:
        chosen = self._outcomes[key]
        if isinstance(chosen, SolverError):
            raise copy.copy(chosen)
        if not isinstance(chosen, np.ndarray):
            return chosen
        index = self._index[key] if self._index is not None and chosen.ndim == 1 else None
        return Curve(self._kind, chosen, {n: v[key] for n, v in self._given.items()}, index)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._kind.public_names():
            raise AttributeError(f"a curve of {self._kind.__name__} has no attribute {name!r}")
        if name in self._given:
            return self._given[name]
        answers = self._outcomes[self.solved]
        if callable(method := getattr(self._kind, name, None)):
            if not answers.size:
                return lambda *a, **k: self._all_masked(method, *a, *k.values())
            return lambda *a, **k: self._gather([getattr(s, name)(*a, **k) for s in answers])
        if not answers.size and (inner := self._kind.inner_results().get(name)):
            return Curve(inner, self._outcomes, {}, self._index)
        return self._gather([getattr(s, name) for s in answers])

    def _all_masked(self, method: Callable[..., Any], points: Any = 0.0) -> Any:
        """What a method gives where no state is solved. Each has one value for each of `points`."""
        nothing = np.ma.masked_array(np.full(self.shape + np.shape(points), np.nan), True)
        kind: Any = get_type_hints(method).get("return")
        return kind(*[nothing] * len(kind._fields)) if hasattr(kind, "_fields") else nothing

    def _gather(self, values: Sequence[Any]) -> Any:
        """One value for each solved state, as an array over all states."""
        first, solved = values[0] if values else 0.0, self.solved
        if isinstance(first, Result):
            outcomes = self._outcomes.copy()
            outcomes[solved] = _objects(values)
            return Curve(type(first), outcomes, {}, self._index)
        if isinstance(first, tuple) and hasattr(first, "_fields"):
            return type(first)(*map(self._gather, zip(*values, strict=True)))
        if any(value is None for value in values) or len(set(map(np.shape, values))) > 1:
            found = _objects(values)
        else:
            found = np.array(values)
        data = np.zeros(self.shape + found.shape[1:], found.dtype)
        mask = np.ones(data.shape, dtype=bool)
        if data.dtype.kind == "f":
            data[...] = np.nan  # for code that drops the mask
        data[solved], mask[solved] = found, False
        data.flags.writeable = False
        return np.ma.masked_array(data, mask)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a result cannot be changed")

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._kind.public_names()})

    def __repr__(self) -> str:
        solved = self.solved
        return (
            f"<Curve of {self._kind.__name__}, shape {self.shape}: {solved.sum()} solved, "
            f"{(~solved).sum()} masked>"
        )


def _objects(values: Sequence[Any]) -> NDArray[np.object_]:
    return np.fromiter(values, dtype=object, count=len(values))


class States(Generic[T]):
    """A solver's arguments, broadcast against each other and checked before any work.

    Args:
        check: Takes one value of each argument, and returns what the solver needs of them,
            which must be hashable.
        arguments: Numbers, or anything that `np.asarray` takes. None is passed on as it is.

    Attributes:
        checked: What `check` returned for each state that is not masked, in C order.
    """

    def __init__(self, check: Callable[..., T], **arguments: Any) -> None:
        given = {name: value for name, value in arguments.items() if value is not None}
        shape = broadcast_shape(given)
        index = shared_labels(given).get(0)
        self._index = index if index is not None and index.shape == shape else None
        arrays = {name: with_mask(name, value) for name, value in given.items()}
        self._masked = np.zeros(shape, dtype=bool)
        for array in arrays.values():
            self._masked |= np.ma.getmaskarray(array)
        values = {name: np.broadcast_to(array.data, shape) for name, array in arrays.items()}
        self.checked: list[T] = []
        for place in map(tuple, np.argwhere(~self._masked).tolist()):
            try:
                self.checked.append(check(**arguments | {n: v[place] for n, v in values.items()}))
            except ValueError as error:
                raise ValueError(f"{error} (at position {', '.join(map(str, place))})") from None
        self._given = {
            name: read_only(np.where(np.ma.getmaskarray(arrays[name]), np.nan, value))
            for name, value in values.items()
        }

    def solve(
        self,
        kind: type[R],
        solver: Callable[[T], R],
        place: Callable[[T], Sequence[float]] | None = None,
    ) -> Curve[R]:
        """The result of a solver that takes each distinct state, neighbors by `place` in turn."""
        distinct = list(dict.fromkeys(self.checked))
        if place and distinct:
            distinct = [distinct[i] for i in _tour(np.array(list(map(place, distinct))))]
        outcomes = {state: _attempt(solver, state) for state in _shown(distinct)}
        full = np.full(self._masked.shape, SolverError("an argument is masked here"), object)
        full[~self._masked] = _objects([outcomes[state] for state in self.checked])
        return Curve(kind, full, self._given, self._index)

    def array(self) -> NDArray[np.float64]:
        """`checked` in the arguments' shape, where `check` is the whole calculation."""
        full = np.full(self._masked.shape, np.nan)
        full[~self._masked] = self.checked
        return np.ma.masked_array(full, self._masked) if self._masked.any() else full


def _attempt(solver: Callable[[T], R], state: T) -> R | SolverError:
    """The answer, or the refusal without its traceback, which would hold on to the matrices."""
    try:
        return solver(state)
    except SolverError as error:
        return copy.copy(error)


def _tour(places: NDArray[np.float64]) -> NDArray[np.intp]:
    """An order in which the coordinate with most values runs fastest, so a grid goes by lines."""
    return np.lexsort(sorted(places.T, key=lambda axis: -np.unique(axis).size))


def _shown(states: list[T]) -> Iterable[T]:
    """With a bar after a few seconds, if a person is watching. TQDM_DISABLE=1 hides it."""
    if len(states) < 2 or not ("ipykernel" in sys.modules or sys.stderr and sys.stderr.isatty()):
        return states
    from tqdm import tqdm

    bar: Iterable[T] = tqdm(states, unit="state", delay=_PATIENCE, leave=False)
    return bar
