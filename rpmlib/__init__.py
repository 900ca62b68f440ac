"""Ion pairing in the restricted primitive model, after Warren & Masters (arXiv:2510.22856)."""

from rpmlib.arrhenius import Arrhenius, fit_arrhenius, monte_carlo_crossing
from rpmlib.clusters import Clusters, solve_clusters
from rpmlib.coexistence import Coexistence, Liquid, solve_coexistence, solve_liquid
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
from rpmlib.wertheim.solve import WertheimSolution, solve_wertheim, wertheim_edge

__version__ = "0.1.0"
