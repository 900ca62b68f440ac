"""Ion pairing in the restricted primitive model, after Warren & Masters (arXiv:2510.22856)."""

import importlib
from typing import TYPE_CHECKING, Any

from rpmlib.arrhenius import (
    Arrhenius,
    coexistence_alpha,
    fit_arrhenius,
    fit_coexistence,
    monte_carlo_crossing,
)
from rpmlib.bjerrum import (
    BjerrumSolution,
    bjerrum_constant,
    bjerrum_q,
    solve_dhbj,
    solve_limiting_law,
    solve_msabj,
)
from rpmlib.bjerrum_phases import DhbjCoexistence, dhbj_coexistence, dhbj_critical_point
from rpmlib.clusters import Clusters, solve_clusters
from rpmlib.coexistence import Coexistence, Liquid, solve_coexistence, solve_liquid
from rpmlib.decay import DecayLengths, decay_lengths, kirkwood_density
from rpmlib.errors import (
    ConvergenceError,
    NoSolutionError,
    NoStationaryPointError,
    SolverError,
    StatePoint,
)
from rpmlib.lab.answer import Answer, evaluate
from rpmlib.lab.electrolyte import Electrolyte, PermittivityWarning
from rpmlib.oz.edge import HncEdge, hnc_edge, hnc_liquid_edge
from rpmlib.oz.solution import HncSolution, OzSolution
from rpmlib.oz.solve import hnc_isotherm, solve_hard_spheres, solve_hnc, solve_oz
from rpmlib.recording import record
from rpmlib.screening import fit_free_fractions
from rpmlib.wertheim.solve import WertheimSolution, solve_wertheim, wertheim_edge

if TYPE_CHECKING:
    from rpmlib.lab.batch import TableSummary, calc_table
    from rpmlib.sweeps import SweepSummary, load_sweep, sweep

__version__ = "0.2.0"

# These need the notebook tools or process pools, so they load on first use.
_LAZY = dict.fromkeys(("SweepSummary", "load_sweep", "sweep"), "rpmlib.sweeps")
_LAZY |= dict.fromkeys(("TableSummary", "calc_table"), "rpmlib.lab.batch")


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'rpmlib' has no attribute {name!r}")
    return getattr(importlib.import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY})


__all__ = [
    "Answer",
    "Arrhenius",
    "BjerrumSolution",
    "Clusters",
    "Coexistence",
    "ConvergenceError",
    "DecayLengths",
    "DhbjCoexistence",
    "Electrolyte",
    "HncEdge",
    "HncSolution",
    "Liquid",
    "NoSolutionError",
    "NoStationaryPointError",
    "OzSolution",
    "PermittivityWarning",
    "SolverError",
    "StatePoint",
    "SweepSummary",
    "TableSummary",
    "WertheimSolution",
    "bjerrum_constant",
    "bjerrum_q",
    "calc_table",
    "coexistence_alpha",
    "decay_lengths",
    "dhbj_coexistence",
    "dhbj_critical_point",
    "evaluate",
    "fit_arrhenius",
    "fit_coexistence",
    "fit_free_fractions",
    "hnc_edge",
    "hnc_isotherm",
    "hnc_liquid_edge",
    "kirkwood_density",
    "load_sweep",
    "monte_carlo_crossing",
    "record",
    "solve_clusters",
    "solve_coexistence",
    "solve_dhbj",
    "solve_hard_spheres",
    "solve_hnc",
    "solve_limiting_law",
    "solve_liquid",
    "solve_msabj",
    "solve_oz",
    "solve_wertheim",
    "sweep",
    "wertheim_edge",
]
