"""Ion pairing in the restricted primitive model, after Warren & Masters (arXiv:2510.22856)."""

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
from rpmlib.oz.edge import HncEdge, hnc_edge, hnc_liquid_edge
from rpmlib.oz.solution import HncSolution, OzSolution
from rpmlib.oz.solve import hnc_isotherm, solve_hard_spheres, solve_hnc, solve_oz
from rpmlib.screening import fit_free_fractions
from rpmlib.wertheim.solve import WertheimSolution, solve_wertheim, wertheim_edge

__version__ = "0.1.0"

__all__ = [
    "Arrhenius",
    "BjerrumSolution",
    "Clusters",
    "Coexistence",
    "ConvergenceError",
    "DecayLengths",
    "DhbjCoexistence",
    "HncEdge",
    "HncSolution",
    "Liquid",
    "NoSolutionError",
    "NoStationaryPointError",
    "OzSolution",
    "SolverError",
    "StatePoint",
    "WertheimSolution",
    "bjerrum_constant",
    "bjerrum_q",
    "coexistence_alpha",
    "decay_lengths",
    "dhbj_coexistence",
    "dhbj_critical_point",
    "fit_arrhenius",
    "fit_coexistence",
    "fit_free_fractions",
    "hnc_edge",
    "hnc_isotherm",
    "hnc_liquid_edge",
    "kirkwood_density",
    "monte_carlo_crossing",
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
    "wertheim_edge",
]
