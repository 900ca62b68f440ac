"""The Monte Carlo engine: time to an error, cost against size, the fit, and the error bars.

Times are CPU seconds in one thread, with the kernels already compiled.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
import warnings
from typing import Any

import numpy as np
import psutil

import rpmlib
from rpmlib.simulation.chain import Chain
from rpmlib.simulation.kernels import ewald
from rpmlib.simulation.system import System

TARGETS = {(1e-3, 0.05): 0.01, (0.1, 0.1): 0.003, (0.0393, 0.5986): 0.001}
THERMODYNAMICS = ("energy", "compressibility_factor", "chemical_potential")


def header(*names: str) -> None:
    """Start a Markdown table."""
    print("\n|", " | ".join(names), "|\n" + "|---" * len(names) + "|")


def row(*cells: object) -> None:
    """Add a row to it."""
    print("|", " | ".join(f"{c:.2g}" if isinstance(c, float) else str(c) for c in cells), "|")


def timed(*state: float, **options: Any) -> tuple[rpmlib.Simulation, float]:
    """A whole call, from the random start to the analysis."""
    start = time.process_time()
    result = rpmlib.simulate(*state, chains=2, jobs=1, **options)
    return result, time.process_time() - start


def speed() -> None:
    """With 128 ions: by scaling a long run to the error, and by asking for that error."""
    header("State", "Error", "Scaled from a long run, s", "Asked for, s (mean of 5 seeds)")
    for state, error in TARGETS.items():
        result, seconds = timed(*state, 128, sweeps=60_000)
        asked = np.mean([timed(*state, 128, seed, error=error)[1] for seed in range(1, 6)])
        row(state, error, seconds * (result.energy_error / error) ** 2, float(asked))


def default() -> None:
    """What a call with no options costs and gives."""
    header("State", "CPU s", *THERMODYNAMICS)
    for state in ((1e-3, 0.05), (0.3, 0.05), (0.7, 0.3)):
        result, seconds = timed(*state)
        row(state, seconds, *(getattr(result, f"{name}_error") for name in THERMODYNAMICS))


def size() -> None:
    """The cost of a sweep with the usual moves and measurements, at (0.1, 0.1)."""
    header("Ions", "Sweep, ms", "Trial, µs")
    for ions in (64, 128, 256, 512, 1024, 2560):
        chain = Chain(System.restricted(0.1, 0.1, ions), linking_distances=[2])
        for _ in range(8):
            chain.tune(8)
        sweeps, start = 64 * max(1, 2**19 // ions**2), time.process_time()
        chain.advance(sweeps, chain.new_tally())
        each = (time.process_time() - start) / sweeps
        row(ions, 1e3 * each, 1e6 * each / ions)


def fit() -> None:
    """The kernels' energy, in single precision, against the full sum."""
    points = np.random.default_rng(0).random((20_000, 3)) - 0.5
    fitted = ewald.image_polynomial(ewald.image_coefficients(), *(points.astype("f4") ** 2).T)
    error = fitted - ewald.image_potential(points)
    print(f"\nOne pair, in q²/L: rms {error.std():.1e}, largest {np.abs(error).max():.1e}")
    header("State", "Error in kT per ion: mean", "rms")
    for state in (*TARGETS, (0.3, 0.05)):
        chain, errors = Chain(System.restricted(*state, 128), moves={"displace": 3, "hop": 1}), []
        for _ in range(30):
            chain.tune(16)
        for _ in range(40):
            energy, found = chain.advance(63)[-1, 1], chain.configuration()
            full = sum(ewald.ewald_energy(found.positions, found.charges, found.box)) / state[1]
            errors.append((energy - full) / 128)
        row(state, float(np.mean(errors)), float(np.sqrt(np.mean(np.square(errors)))))


def coverage() -> None:
    """The share of 100 short runs of 32 ions within one and two errors of the mean of all."""
    header("State", *THERMODYNAMICS)
    for state in ((1e-3, 0.05), (0.3, 0.05), (0.0393, 0.5986)):
        runs, cells = [timed(*state, 32, seed, sweeps=4000)[0] for seed in range(100)], []
        for name in THERMODYNAMICS:
            values, errors = np.array(
                [[getattr(r, name + end) for r in runs] for end in ("", "_error")]
            )
            misses = np.abs(values - values.mean()) / errors
            cells.append(f"{np.mean(misses < 1):.0%}, {np.mean(misses < 2):.0%}")
        row(state, *cells)


def start() -> None:
    """A new process's first small run, with an empty cache and then with a full one."""
    code = "import rpmlib; rpmlib.simulate(0.1, 0.5, 16, sweeps=256, equilibration=16)"
    header("Cache", "CPU s")
    with tempfile.TemporaryDirectory() as folder:
        for cache in ("empty", "full"):
            before = sum(psutil.Process().cpu_times()[2:4])
            settings = os.environ | {"NUMBA_CACHE_DIR": folder}
            subprocess.run([sys.executable, "-Wignore", "-c", code], env=settings, check=True)
            row(cache, sum(psutil.Process().cpu_times()[2:4]) - before)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, default, size, fit, coverage, start)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    chosen = parser.parse_args().only
    warnings.simplefilter("ignore", rpmlib.SimulationWarning)
    timed(0.1, 0.5, 16, sweeps=256)
    for name in chosen:
        parts[name]()
