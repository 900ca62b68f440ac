"""Flat-histogram sampling, reweighting, and what the stored histograms give."""

import csv
import dataclasses

import numpy as np
import pytest
from conftest import TESTS
from scipy.special import log_softmax

import rpmlib
from rpmlib import published
from rpmlib.simulation.stored import plan, recording
from rpmlib.simulation.stored.coexistence import coexistence_of, simulated_coexistence
from rpmlib.simulation.stored.critical import apparent_critical_point, simulated_critical_point
from rpmlib.simulation.stored.histograms import (
    Histogram,
    read_histogram,
    reweight,
    stored_histograms,
    with_errors,
)
from rpmlib.simulation.stored.runs import NotSimulatedError


def meets_feasst(runs):
    """Boxes of 0, 2 and 4 ions, within the tolerances of FEASST's own tests."""
    with (TESTS / "reference" / "feasst-rpm.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["ln_probability"]]
    column = {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}
    isotherm = reweight(runs, column["t_star"][0])
    ours = log_softmax(isotherm.log_weights[:3] + column["beta_mu"] * isotherm.ions[:3])
    return np.all(abs(ours - column["ln_probability"]) <= column["ln_probability_tolerance"]) and (
        np.all(abs(isotherm.energy[:3] - column["energy"]) <= column["energy_tolerance"] + 1e-6)
    )


def test_a_new_run_and_the_stored_ones_meet_feasst():
    job = plan.FlatJob(12, 0.047899460618081, (0, 4 / 12**3), 20_000, tuning=120)
    run = recording.histogram(job)
    assert meets_feasst([run]) and meets_feasst(stored_histograms(12))
    assert not meets_feasst([dataclasses.replace(run, chemical_potential=-13.84)])


def test_windows_are_flat_and_join_up_to_the_stored_run():
    run = recording.histogram(plan.FlatJob(10, 0.049, (0, 0.06), 3000, tuning=240))
    visits = run.blocks[..., 0].sum(axis=0)
    assert len(visits) == 31 and visits.min() > visits.mean() / 2

    def climb(runs):
        return reweight(runs, 0.049).log_weights[[10, 20, 30]]

    (new, error), (old, spread) = (with_errors(r, climb) for r in ([run], stored_histograms(10)))
    assert np.all(abs(new - old) < 5 * np.hypot(error, spread))


def test_reweighting_predicts_a_run_at_another_temperature():
    # Over 4% in T*, the weight of 200 ions moves by about 100 kT.
    def gap(runs):
        predicted, direct = (reweight([run], 0.047).log_weights[[25, 50, 100]] for run in runs)
        return predicted - direct

    for box in (10, 12):
        cold, middle, warm = stored_histograms(box)
        for other in (cold, warm):
            value, error = with_errors([other, middle], gap)
            assert np.all(abs(value) < 4 * error) and error.max() < 1


def test_two_known_peaks_are_found():
    ions = np.arange(0, 400, 2)
    chance = sum(np.exp(-0.5 * ((ions - n) / w) ** 2) / w for n, w in [(30, 5), (250, 20)])
    up = np.exp(np.diff(np.log(chance), append=-100))
    blocks = np.tile(np.transpose([1 + 0 * up, up, 1 + 0 * up, 0 * up, 0 * up]), (2, 1, 1))
    found = coexistence_of([Histogram(0.045, 10.0, -14.0, 0, 1, blocks)], 0.045)
    assert (found.vapor_density, found.liquid_density) == pytest.approx((0.03, 0.25))
    assert found.chemical_potential == pytest.approx(-14)


def test_the_stored_histograms_are_the_planned_ones():
    stored = {(r.box, r.t_star, r.seed, r.trials, r.blocks.shape[1]) for r in stored_histograms()}
    assert stored == {
        (j.box, j.t_star, j.seed, j.passes * j.trials, j.pairs.stop) for j in plan.FLAT_JOBS
    }


@pytest.mark.parametrize("source", ["critical-point-1999", "critical-point-caillol"])
def test_the_critical_point_meets_the_published_ones(source):
    (theirs,), ours = published.load(source), simulated_critical_point()
    for mine, name in (("t_star", "t_critical"), ("rho_star", "rho_critical")):
        error = np.hypot(getattr(ours, f"{mine}_error"), theirs[f"{name}_error"])
        assert abs(getattr(ours, mine) - theirs[name]) < 2 * error
    assert ours.t_star_error < 0.0004 and ours.rho_star_error < 0.01


@pytest.mark.parametrize("t_star", [0.044, 0.045, 0.046, 0.047, 0.048])
def test_the_boxes_agree_on_coexistence(t_star):
    small, large = (simulated_coexistence(t_star, box) for box in (10, 12))
    assert small.chemical_potential == pytest.approx(large.chemical_potential, abs=0.005)


def test_a_printed_vapor_density_says_that_it_is_too_high():
    (line,) = (x for x in repr(simulated_coexistence(0.047)).splitlines() if "overstates" in x)
    assert "vapor_density" in line


def test_refusals_are_named():
    curve = simulated_coexistence([0.04, 0.046, 0.0495, 0.06])
    assert curve.solved.tolist() == [False, True, False, False]
    with pytest.raises(NotSimulatedError, match="reweighted"):
        curve[0]
    with pytest.raises(rpmlib.NoSolutionError, match="no separate vapor"):
        curve[2]
    cut = [dataclasses.replace(r, blocks=r.blocks[:, :165]) for r in stored_histograms(12)]
    for call in (lambda: coexistence_of(cut, 0.046), lambda: apparent_critical_point(cut)):
        with pytest.raises(NotSimulatedError, match="denser than the runs"):
            call()
    for call in (lambda: simulated_coexistence(0.046, 11), lambda: simulated_critical_point(11)):
        with pytest.raises(ValueError, match="one of 10, 12, 15, 20"):
            call()
    with pytest.raises(ValueError, match="t_star"):
        simulated_coexistence(-1)


def test_format_1_opens_whole_and_a_later_one_is_refused(tmp_path):
    run = read_histogram(TESTS / "formats" / "simulations-1" / "box12.npz")
    assert (run.box, run.t_star, run.chemical_potential) == (12, 0.047, -14.17)
    assert run.blocks.shape == (8, 3, 5) and meets_feasst([run])
    np.savez(tmp_path / "later.npz", format=2)
    with pytest.raises(ValueError, match="reads format 1"):
        read_histogram(tmp_path / "later.npz")
