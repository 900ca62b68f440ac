"""Ion pairing in the restricted primitive model, after Warren & Masters (arXiv:2510.22856)."""

from rpmlib.clusters import Clusters, solve_clusters
from rpmlib.errors import (
    ConvergenceError,
    NoSolutionError,
    NoStationaryPointError,
    SolverError,
    StatePoint,
)
from rpmlib.oz.solution import HncSolution, OzSolution
from rpmlib.oz.solve import solve_hard_spheres, solve_hnc, solve_oz
from rpmlib.wertheim.solve import WertheimSolution, solve_wertheim, wertheim_edge

__version__ = "0.1.0"
