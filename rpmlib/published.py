"""Figures published by others. `data/README.md` gives the source of each file."""

from __future__ import annotations

import csv
import functools
import math
from pathlib import Path
from typing import Any

from rpmlib import limits

_HERE = Path(__file__).parent
_DATA = _HERE / "data" if (_HERE / "data").is_dir() else _HERE.parent / "data"


@functools.cache
def _read(name: str) -> list[dict[str, Any]]:
    known = sorted(path.stem for path in _DATA.glob("*.csv"))
    if name not in known:
        raise ValueError(f"name must be one of {', '.join(known)}, not {name!r}")
    with (_DATA / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return [{key: v if key == "salt" else float(v) for key, v in row.items()} for row in rows]


def load(name: str) -> list[dict[str, Any]]:
    """The rows of `data/<name>.csv`. Every value is a float, but for the name of a `salt`."""
    return [dict(row) for row in _read(name)]  # copies, which the caller may change


def monte_carlo_boundary(t_star: float) -> tuple[float, float]:
    """The coexisting vapor and liquid densities from simulation: the fit cited in Fig. 1."""
    (fit,) = load("monte-carlo-boundary")
    t = (
        1
        - limits.within("t_star", t_star, (limits.T_STAR[0], fit["t_critical"])) / fit["t_critical"]
    )
    middle, spread = fit["a"] + fit["b"] * t, fit["c"] * math.pow(max(t, 0), fit["exponent"])
    if spread >= middle:
        raise ValueError(f"t_star = {t_star:g} is too cold for the Monte Carlo fit: try 0.038 up")
    return (middle - spread) ** 2, (middle + spread) ** 2
