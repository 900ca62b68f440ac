"""Time the solvers from cold. Every run is a new process; importing is not counted."""

from __future__ import annotations

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial

import peer
from memory import peak_megabytes

import rpmlib

Job = Callable[[], float]


def _z(solve: Callable[..., rpmlib.HncSolution | rpmlib.WertheimSolution], *state: float) -> float:
    return solve(*state).compressibility_factor


def _refusal(solve: Callable[..., object], *state: float) -> float:
    try:
        solve(*state)
    except (rpmlib.NoSolutionError, rpmlib.NoStationaryPointError):
        return 0.0
    raise AssertionError(f"{state} has a solution")


hnc, wertheim = rpmlib.solve_hnc, rpmlib.solve_wertheim
JOBS: dict[str, tuple[Job, Job | None]] = {
    "Table II state": (partial(_z, wertheim, 0.001626, 0.06), peer.table_state),
    "Liquid (0.3, 0.05)": (partial(_z, hnc, 0.3, 0.05), peer.liquid),
    "Wertheim (1e-8, 0.05)": (partial(_z, wertheim, 1e-8, 0.05), None),
    "Wertheim (1e-10, 0.05)": (partial(_z, wertheim, 1e-10, 0.05), None),
    "No solution (0.18, 0.05)": (partial(_refusal, hnc, 0.18, 0.05), None),
    "No solution (1e-10, 0.02)": (partial(_refusal, hnc, 1e-10, 0.02), None),
    "No stationary point (0.03, 0.05)": (partial(_refusal, wertheim, 0.03, 0.05), None),
    "No stationary point (0.9, 0.02)": (partial(_refusal, wertheim, 0.9, 0.02), None),
}


def run_here(name: str, peer_folder: str | None) -> None:
    """Run one job and print its seconds, peak megabytes and Z."""
    job = JOBS[name][1 if peer_folder else 0]
    assert job
    sys.path.append(peer_folder or "")
    start = time.perf_counter()
    z = job()
    seconds = time.perf_counter() - start
    print(json.dumps([seconds, peak_megabytes(), z]))


def measure(name: str, repeats: int, *flags: str) -> list[float]:
    """The medians of `run_here` over new processes."""
    command = [sys.executable, __file__, "--job", name, *flags]
    runs = [json.loads(subprocess.check_output(command).splitlines()[-1]) for _ in range(repeats)]
    return [statistics.median(column) for column in zip(*runs, strict=True)]


def time_chapters() -> float:
    """Seconds to reproduce the paper's eight chapters."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "rpmlib", "reproduce", *"12345678", "--out", folder]
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - start


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", metavar="DIR", help="folder of a built SunlightHNC `oz` module")
    parser.add_argument("--job", choices=JOBS, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        return run_here(options.job, options.peer)
    print("| Job (ρ*, T*) | Time | Peak memory | SunlightHNC | Ratio |\n|---|---|---|---|---|")
    for name, (_, theirs) in JOBS.items():
        seconds, megabytes, z = measure(name, 5 if theirs else 3)
        versus = " |"
        if theirs and options.peer:
            slow, large, their_z = measure(name, 1, "--peer", options.peer)
            versus = (
                f"{slow:.1f} s, {large:.0f} MB, Z {their_z / z - 1:+.1%} | {slow / seconds:.0f}"
            )
        print(f"| {name} | {1e3 * seconds:.0f} ms | {megabytes:.0f} MB | {versus} |", flush=True)
    print(f"| `rpmlib reproduce`, chapters 1-8 | {time_chapters():.0f} s | | | |")


if __name__ == "__main__":
    main()
