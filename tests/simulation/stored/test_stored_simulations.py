"""The stored canonical runs, and the free energy that is fitted to them."""

import csv
import dataclasses
import json
import math
import subprocess
import sys
import warnings
from types import SimpleNamespace

import numpy as np
import pytest
from conftest import ROOT, TESTS

import rpmlib
from rpmlib import published
from rpmlib.simulation.analysis import TooFewSamplesError
from rpmlib.simulation.simulate import simulate
from rpmlib.simulation.stored import baseline, plan, recording, regenerate, runs
from rpmlib.simulation.stored.histograms import read_histogram
from rpmlib.simulation.stored.interpolation import (
    NotSimulatedError,
    TwoPhaseError,
    interpolate_simulations,
)
from rpmlib.simulation.stored.runs import stored_runs
from rpmlib.simulation.stored.surface import BOX_SHIFTS, QUANTITIES, Prior, Surface

FIXTURE = TESTS / "formats" / "simulations-1"


def measured(result, names=QUANTITIES):
    return np.array([[getattr(result, n), getattr(result, f"{n}_error")] for n in names], float).T


def test_the_stored_runs_are_the_planned_ones():
    stored = [(run.name, run.seed, run.sweeps, run.densities) for run in stored_runs()]
    assert stored == [(job.name, job.seed, job.sweeps, job.densities) for job in plan.jobs()]
    assert len({run.seed for run in stored_runs()}) == len(stored)


def test_no_stored_run_was_unsettled_or_separated():
    assert {w for run in stored_runs() for w in run.warnings} <= {"SmallBoxWarning"}


def test_the_errors_cover_states_that_were_left_out():
    everything = stored_runs("plane", "table2")
    states = sorted({(run.rho_star, run.t_star) for run in everything})
    folds = dict(zip(states, np.random.default_rng(0).permutation(len(states)) % 10, strict=True))
    pulls = []
    for fold in range(10):
        surface = Surface([run for run in everything if folds[run.rho_star, run.t_star] != fold])
        for run in everything:
            if folds[run.rho_star, run.t_star] == fold and run.ions >= plan.USUAL_IONS:
                (value, error), (fit, spread) = measured(run), surface(run.rho_star, run.t_star)
                gap = value - BOX_SHIFTS / run.ions - fit[1:]
                box = Prior().box_error(run.t_star, run.ions)
                pulls.append(gap / np.sqrt(error**2 + spread[1:] ** 2 + box**2))
    typical = np.sqrt(np.nanmean(np.square(pulls), axis=0))
    assert np.all((typical > 0.7) & (typical < 1.3)) and np.nanmax(np.abs(pulls)) < 4.5


def test_it_meets_an_independent_program():
    with (TESTS / "reference" / "simulation.csv").open() as file:
        rows = [{name: float(x) for name, x in row.items()} for row in csv.DictReader(file)]
    for row in rows:
        ours, error = measured(interpolate_simulations(row["rho_star"], row["t_star"]))
        theirs, spread = measured(SimpleNamespace(**row))
        box = Prior().box_error(row["t_star"], row["ions"])
        gap = theirs - BOX_SHIFTS / row["ions"] - ours
        assert np.all(abs(gap) < 3 * np.sqrt(error**2 + spread**2 + box**2)), row["rho_star"]


def test_hot_states_between_the_runs_meet_hnc():
    # HNC is all but exact in a weakly coupled gas; 0.001 allows for its missing bridge diagrams.
    for rho, t in [(3e-7, 0.7), (5e-5, 1.4), (2e-3, 0.7), (0.015, 1.5)]:
        (value, error), hnc = measured(interpolate_simulations(rho, t)), rpmlib.solve_hnc(rho, t)
        assert np.all(abs(value - [getattr(hnc, name) for name in QUANTITIES]) < 3 * error + 1e-3)


def test_great_dilution_gives_the_limiting_laws():
    hot, debye = interpolate_simulations(1e-12, 0.5), math.sqrt(4 * math.pi * 1e-12 / 0.5)
    assert hot.excess_chemical_potential == pytest.approx(-debye / (2 * 0.5), rel=0.02)
    free = rpmlib.solve_dhbj(1e-9, 0.05).free_fraction
    cold = interpolate_simulations(1e-9, 0.05)
    assert cold.compressibility_factor == pytest.approx((1 + free) / 2, abs=0.002)
    constant = baseline.association_constant(math.log(25))
    assert constant == pytest.approx(rpmlib.bjerrum_constant(0.04), rel=1e-4)


@pytest.mark.parametrize("rho, t", [(1e-7, 0.042), (2e-3, 0.052), (0.05, 0.09), (0.6, 1.5)])
def test_the_quantities_are_derivatives_of_one_free_energy(rho, t):
    steps, here = np.exp([-1e-4, 1e-4]), interpolate_simulations(rho, t)
    (z,) = np.diff(interpolate_simulations(rho * steps, t).free_energy) / 2e-4
    (u,) = np.diff(interpolate_simulations(rho, t / steps).free_energy) / 2e-4
    assert (z, u) == pytest.approx((here.compressibility_factor, here.energy), abs=1e-5)
    assert here.chemical_potential == pytest.approx(here.free_energy + here.pressure / rho)


def test_the_fluid_is_stable_wherever_there_is_an_answer():
    rho = np.geomspace(1e-8, 0.7, 50)
    curve = interpolate_simulations(rho, np.geomspace(0.04, 2, 18)[:, None])
    mu, error = curve.chemical_potential, curve.chemical_potential_error
    assert np.ma.all(np.ma.diff(mu) > 0) and np.ma.all(curve.energy < 0)
    critical = (curve.t_star < 0.055) & (rho > 0.02) & (rho < 0.2)
    assert curve.solved[2:].all() and error[~critical & (rho < 0.3)].max() < 0.02


def test_refusals_are_named():
    for state in [(0.71, 1), (0.01, 0.039), (0.01, 2.1)]:
        with pytest.raises(NotSimulatedError, match="cover t_star from 0.04 to 2"):
            interpolate_simulations(*state)
    with pytest.raises(TwoPhaseError, match="separates"):
        interpolate_simulations(0.05, 0.047)
    for state in [(0, 1), (0.1, math.nan), ("0.1", 1), ([0.1, -1], 1)]:
        with pytest.raises(ValueError, match="_star"):
            interpolate_simulations(*state)
    assert interpolate_simulations([1e-3, 0.05, 0.3], 0.046).solved.tolist() == [True, False, True]
    with pytest.raises(ValueError, match="series must be"):
        stored_runs("salts")


def test_reading_them_loads_neither_numba_nor_pandas():
    code = (
        "import sys; from rpmlib.simulation.stored.interpolation import *;"
        "interpolate_simulations(0.1, 0.1); sys.exit(bool({'numba', 'pandas'} & {*sys.modules}))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_live_run_of_chapter_14_meets_the_stored_one():
    (stored,) = (run for run in stored_runs() if run.name == "rho=0.001 t=0.05 ions=256")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the box holds less than one free ion, and says so
        live = simulate(1e-3, 0.05, ions=256, seed=0, sweeps=4000, chains=2)
    for a, b, names in [
        (live, stored, QUANTITIES),
        (live.clusters, stored.clusters, ["mean_size"]),
    ]:
        (first, first_error), (second, second_error) = measured(a, names), measured(b, names)
        assert np.all(abs(first - second) < 4 * np.hypot(first_error, second_error))


def test_format_1_opens_whole_and_a_later_one_is_refused(tmp_path):
    vapor, salt = runs.read_runs(FIXTURE / "runs.jsonl")
    assert (vapor.rho_star, vapor.ions, vapor.cluster_censuses[2].linking_distance) == (
        1e-3,
        256,
        3,
    )
    assert vapor.clusters.fractions.sum() + vapor.clusters.larger == pytest.approx(1, abs=1e-3)
    assert salt.valences == (2, -2) and salt.profile("like").values[-1] == pytest.approx(
        1, abs=0.02
    )
    with pytest.raises(ValueError, match="no clusters"):
        salt.clusters  # noqa: B018
    with pytest.raises(ValueError, match="no profile"):
        vapor.profile("like")
    (tmp_path / "runs.jsonl").write_text('{"format":2}\n')
    with pytest.raises(ValueError, match="reads format 1"):
        runs.read_runs(tmp_path / "runs.jsonl")


def test_regenerating_resumes_and_replaces_nothing_until_the_end(tmp_path, monkeypatch):
    jobs = [dataclasses.replace(job, ions=16, sweeps=256) for job in plan.jobs()[-40:-38]]
    flat = plan.FlatJob(5, 0.06, (0, 0.05), 2000, tuning=24)
    (tmp_path / runs.RUNS).write_text("the old runs")
    made, record = [], recording.record

    def interrupted(job):
        made.append(job)
        if len(made) == 2:
            raise KeyboardInterrupt
        return record(job)

    monkeypatch.setattr(recording, "record", interrupted)
    with pytest.raises(KeyboardInterrupt):
        regenerate.regenerate(tmp_path, jobs, [flat])
    assert (tmp_path / runs.RUNS).read_text() == "the old runs"
    regenerate.regenerate(tmp_path, jobs, [flat])
    assert made == [jobs[0], jobs[1], jobs[1]]
    assert runs.read_records(tmp_path / runs.RUNS) == json.loads(json.dumps([*map(record, jobs)]))
    assert read_histogram(tmp_path / f"{flat.name}.npz").blocks.shape == (plan.BLOCKS, 4, 5)
    assert not (tmp_path / "unfinished").exists()


def test_regenerating_names_a_run_that_fails_and_goes_on(tmp_path, monkeypatch, capsys):
    stuck, sound = plan.jobs()[:2]

    def record(job):
        if job == stuck:
            raise TooFewSamplesError("stuck")
        return {"name": job.name}

    monkeypatch.setattr(recording, "record", record)
    regenerate.regenerate(tmp_path, [stuck, sound], [])
    assert runs.read_records(tmp_path / runs.RUNS) == [{"name": sound.name}]
    assert f"Left out {stuck.name}" in capsys.readouterr().err


def test_the_readme_quotes_the_data():
    readme = (ROOT / "README.md").read_text(encoding="utf-8").replace("−", "-")
    (run,) = (run for run in stored_runs() if run.name == "rho=0.001 t=0.05 ions=256")
    law = rpmlib.Arrhenius(**published.load("paper-arrhenius")[0])
    pairs, fitted = rpmlib.solve_wertheim(1e-3, 0.05, [0, law.alpha(0.05)])
    sizes = [
        1 / (each.free_fraction + (1 - each.free_fraction) / each.clusters.mean_size)
        for each in (pairs, fitted)
    ]
    for state, size in [
        (interpolate_simulations(1e-3, 0.05), f"{run.clusters.mean_size:.1f}"),
        (pairs, f"{sizes[0]:.0f}"),
        (fitted, f"over {sizes[1] // 100 * 100:.0f}"),
    ]:
        row = f"| {state.chemical_potential:.1f} | {state.compressibility_factor:.2f} | {size} |"
        assert row in readme
    point = rpmlib.simulated_critical_point()
    assert f"T* = {point.t_star:.4f}({1e4 * point.t_star_error:.0f})" in readme
    assert f"ρ* = {point.rho_star:.3f}({1e3 * point.rho_star_error:.0f})" in readme
