"""Run a notebook once for each combination of parameters, and collect what it records."""

from rpmlib.sweeps.driver import SweepSummary, sweep
from rpmlib.sweeps.folder import load_sweep

__all__ = ["SweepSummary", "load_sweep", "sweep"]
