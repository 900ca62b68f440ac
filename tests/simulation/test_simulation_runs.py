"""Lengths and targets, warnings and refusals, and what a result can be saved as."""

import dataclasses
import json
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

from rpmlib.errors import ConvergenceError
from rpmlib.simulation import cautions, statistics
from rpmlib.simulation.configuration import Configuration
from rpmlib.simulation.run import Plan, Walker
from rpmlib.simulation.simulate import simulate, simulate_grand, simulate_mixture
from rpmlib.simulation.system import System
from rpmlib.tools.book.configurations import draw_configuration
from rpmlib.tools.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::rpmlib.simulation.cautions.SimulationWarning")

STATE = {"rho_star": 0.05, "t_star": 0.2, "ions": 16, "chains": 2, "equilibration": 64}
FLAGS = [f"--{name.replace('_', '-')}={value}" for name, value in STATE.items()]


@pytest.fixture(scope="module")
def result():
    return simulate(**STATE, sweeps=1000, linking_distance=[2, 1.3])


def test_one_seed_gives_one_result_on_any_number_of_threads(result):
    again = {"sweeps": 1000, "linking_distance": [2, 1.3]}
    assert simulate(**STATE, **again, jobs=1) == result == pickle.loads(pickle.dumps(result))
    assert simulate(**STATE, **again, seed=1).energy != result.energy
    assert (result.rho_star, result.t_star, result.sweeps) == (0.05, 0.2, 1000)


def test_the_result_is_immutable_and_shows_its_errors(result):
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.energy = 0
    for array in (result.clusters.fractions, result.pair_distribution().values):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    assert repr(result).count("±") == 4


def test_the_clusters_account_for_every_ion(result):
    loose, tight = result.cluster_censuses
    assert tight.linking_distance == 1.3 and tight.mean_size < loose.mean_size
    for census in (loose, tight):
        assert census.fractions.sum() == pytest.approx(1) == census.larger[0]
        assert census.larger[2] == pytest.approx(census.fractions[3:].sum())
        charge = census.by_charge[1:] * census.charges / np.arange(1, 65)[:, None]
        assert charge.sum() == pytest.approx(0, abs=1e-12)
        assert census.by_charge[1, [7, 9]].sum() == pytest.approx(census.free_fraction)


def test_a_run_stops_at_its_target_errors_and_says_if_it_cannot():
    found = simulate(**STATE, error={"energy": 0.003, "chemical_potential": 0.01})
    assert 0.001 < found.energy_error <= 0.003 and found.chemical_potential_error <= 0.01
    with pytest.warns(cautions.SimulationWarning, match="target error was not reached"):
        assert simulate(**STATE, error=1e-4, sweeps=600).sweeps == 600
    with pytest.raises(ConvergenceError, match="days of one core"):
        simulate(**STATE, error=1e-9)


@pytest.mark.parametrize(
    ("category", "state", "options"),
    [
        (cautions.EquilibrationWarning, (1e-4, 0.05, 64), {"moves": {"displace": 1}}),
        (cautions.SmallBoxWarning, (1e-5, 1.0, 32), {}),
        (cautions.TwoPhaseWarning, (0.05, 0.045, 32), {}),
    ],
)
def test_a_doubtful_run_says_so(category, state, options):
    with pytest.warns(category) as caught:
        found = simulate(*state, sweeps=512, equilibration=16, **options)
    assert found.warnings == tuple(str(each.message) for each in caught)
    assert caught[0].filename == __file__


def test_a_salt_with_no_published_boundary_shows_its_own_separation():
    with pytest.warns(cautions.TwoPhaseWarning, match="gathered in one part"):
        simulate_mixture([2, -1], [1, 1], [0.01, 0.02], 16, 102, sweeps=1000, chains=1)


def test_a_sound_run_gives_no_warning():
    assert simulate(0.1, 0.3, 64, sweeps=3000).warnings == ()


def test_a_chain_that_clings_to_an_extra_pair_still_gives_a_configuration():
    walker = Walker(Plan(System.restricted(0.1, 0.5, 16), 0, 1, 16, (2.0,), None), 0)
    while walker.tuning:
        walker.work(0)
    walker.chain.log_weights[2] += 60  # as if the pair were bound by that many kT
    walker.chain.advance(200)
    assert walker.chain.box.n == 18 and len(walker.configuration().species) == 16
    assert walker.chain.box.n == 18


def test_a_drift_is_told_from_noise():
    noise = np.random.default_rng(1).normal(size=(2, 100))
    assert statistics.drift(noise) < 3 < 6 < statistics.drift(noise + 4 * 0.9 ** np.arange(100))


def test_a_chemical_potential_out_of_reach_is_none_and_not_a_guess():
    with pytest.warns(cautions.SimulationWarning, match="too few insertions"):
        found = simulate(0.9, 1, 64, sweeps=256, equilibration=4)
    assert found.chemical_potential is None and found.energy_error > 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rho_star": 1.3}, "outside the supported range"),
        ({"rho_star": [0.1, 0.2]}, "one real number"),
        ({"rho_star": 0.5, "ions": 2}, "wider than two diameters"),
        ({"ions": 10**9}, "too many"),
        ({"ions": 15}, "must be even"),
        ({"seed": -1}, "seed must be a whole number"),
        ({"sweeps": 10}, "from 128 up"),
        ({"sweeps": 10**15}, "over a month"),
        ({"sweeps": 256, "chains": 8}, "chains may be at most 2"),
        ({"error": 0}, "must be positive"),
        ({"error": {"pressure": 1}}, "may set targets for"),
        ({"error": {"chemical_potential": 1}, "moves": {"hop": 1}}, 'needs "exchange"'),
        ({"linking_distance": 0.5}, "outside the supported range"),
        ({"moves": {"jump": 1}}, "moves must map"),
        ({"moves": {"hop": 0}}, "all zero"),
    ],
)
def test_a_bad_request_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        simulate(**STATE | changes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([2, -1], [1, 1], [0.1, 0.1], 1), "not neutral"),
        (([1, -1], [3, 1], [0.1, 0.1], 1), "would fill"),
        (([1, -1], [1], [0.1, 0.1], 1), "for each of"),
        (([1.5, -1.5], [1, 1], [0.1, 0.1], 1), "whole numbers"),
        (([0, 0], [1, 1], [0.1, 0.1], 1), "a positive and a negative"),
        (([1, -1], [4e-10] * 2, [1e25] * 2, 0.7), "same unit"),
        (([1, 1, -1], [1] * 3, [1e-6, 0.1, 0.100001], 1), "holds only"),
    ],
)
def test_a_bad_mixture_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        simulate_mixture(*arguments)


@pytest.mark.parametrize(
    ("function", "state"),
    [
        (simulate, (0.1, 1)),
        (simulate_mixture, ([1, -1], [1, 1], [0.1, 0.1], 1)),
        (simulate_grand, (-4, 1, 6)),
    ],
)
def test_a_wrong_keyword_names_the_function_and_its_options(function, state):
    with pytest.raises(TypeError, match=rf"^{function.__name__}\(\).* 'steps'.* sweeps, error"):
        function(*state, steps=1000)


def test_a_grand_box_that_stays_empty_or_overflows_is_refused(monkeypatch):
    with pytest.raises(ConvergenceError, match="hardly ever seen"):
        simulate_grand(-40, 1, 5, sweeps=256)
    with pytest.raises(ValueError, match="more than 8192 ions"):
        simulate_grand(-3, 1, 1000)
    monkeypatch.setattr("rpmlib.simulation.run.MOST_IONS", 64)  # a liquid, seen only as it forms
    with pytest.raises(ValueError, match="would hold more"):
        simulate_grand(-7, 0.1, 12)


# A pair across a wall, a triple ion, and a lone ion.
IONS = [[0.2, 5, 5], [19.1, 5, 5], [9, 9, 9], [10.1, 9, 9], [11.2, 9, 9], [15, 15, 15]]
BOX = Configuration(np.array(IONS), np.array([0, 1, 0, 1, 0, 1]), (1, -1), (1.0, 1.0), 20.0)


def test_a_configuration_is_saved_as_extended_xyz(tmp_path):
    BOX.save_xyz(tmp_path / "box.xyz")
    count, header, *rows = (tmp_path / "box.xyz").read_text().splitlines()
    assert count == "6" and header.startswith('Lattice="20 0 0 0 20 0 0 0 20" pbc="T T T"')
    assert header.endswith("species:S:1:pos:R:3:charge:R:1:radius:R:1:cluster:I:1")
    assert rows[1] == "Cl 19.1 5 5 -1.0 0.5 0"
    assert [row.split()[-1] for row in rows] == list("001112")


def test_a_picture_keeps_each_cluster_whole_and_in_one_color():
    (discs,) = draw_configuration(BOX, Figure().subplots()).collections
    colors, counts = np.unique(discs.get_edgecolors(), axis=0, return_counts=True)
    assert sorted(counts) == [1, 2, 3]
    for color in colors:
        members = discs.get_offsets()[(discs.get_edgecolors() == color).all(axis=1)]
        assert np.ptp(members, axis=0).max() < 2.3


def test_the_command_gives_the_librarys_numbers_and_its_files(result, tmp_path, capsys):
    files = {"out": "row.csv", "xyz": "box.xyz", "picture": "box.png"}
    flags = [f"--{flag}={tmp_path / name}" for flag, name in files.items()]
    assert main(["simulate", *FLAGS, "--sweeps=1000", "--json", *flags]) == 0
    assert json.loads(capsys.readouterr().out) == result.summary()
    assert repr(result.energy) in (tmp_path / "row.csv").read_text()
    assert (tmp_path / "box.xyz").read_text().startswith("16\n")
    assert (tmp_path / "box.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "status", "text"),
    [
        ("--valences 2 -1 --diameters 1 1 --densities .01 .02 --bjerrum-length 1 --ions 9", 0, "±"),
        ("--chemical-potential -4 --t-star 0.5 --box 6 --error rho_star=0.1", 0, "±"),
        ("--chemical-potential -40 --t-star 0.5 --box 6", 1, "hardly ever"),
        ("--rho-star 0.1", 2, "in one of these ways"),
        ("--rho-star 0.1 --t-star 1 --diameters 1 2", 2, "in one of these ways"),
        ("--rho-star 0.1 --t-star 1 --xyz a --checkpoint a", 2, "a file of their own"),
        ("--rho-star 0.1 --t-star 1 --picture a.doc", 2, "ends in .png"),
        ("--rho-star 2 --t-star 1", 2, "outside the supported range"),
    ],
)
def test_the_command_takes_each_kind_of_state_and_refuses_the_rest(flags, status, text, capsys):
    assert main(["simulate", "--sweeps=512", "--equilibration=64", *flags.split()]) == status
    assert text in capsys.readouterr()[status > 0]
