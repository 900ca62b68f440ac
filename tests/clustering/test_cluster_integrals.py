"""The cluster integrals, stored and fresh, against quadrature and against other routes."""

import math

import numpy as np
import pytest
from conftest import TESTS
from scipy.integrate import quad
from scipy.interpolate import CubicSpline

from rpmlib import ConvergenceError, NoSolutionError
from rpmlib.clustering import cluster_integrals, cluster_shapes, compute
from rpmlib.clustering.constants import cluster_constants, fit

LINKS = (1.5, 2.0, 2.5, 3.0)
FIXTURE = TESTS / "formats" / "clusters-1"


def shell(function, low, high):
    return quad(lambda r: 4 * math.pi * r * r * function(r), low, high)[0]


def raw(link):
    rows = cluster_integrals.table("constants")
    return rows[rows["linking_distance"] == link].reshape(-1, cluster_integrals.LARGEST)


@pytest.mark.parametrize("link", LINKS)
def test_the_pair_is_the_quadrature_at_and_between_the_stored_temperatures(link):
    for t_star in np.linspace(0.035, 0.1, 27):
        found = cluster_constants(t_star, linking_distance=link)
        exact = shell(lambda r, t=t_star: math.exp(1 / (t * r)), 1, link)
        energy = shell(lambda r, t=t_star: -math.exp(1 / (t * r)) / (t * r), 1, link) / exact
        assert abs(found.delta1 - exact) < 4 * found.delta1_error < 0.01 * exact
        assert found.energy(2) == pytest.approx(energy, rel=0.005)


def by_spanning_trees(ions, t_star, link, samples, rng):
    """K_n and its error by importance sampling, with no Markov chain and no shared code.

    A random walk draws a spanning tree, whose bonds place the ions. The density of a
    configuration is a sum over trees, which is a determinant by Kirchhoff's theorem.
    """
    charges = (-1.0) ** np.arange(ions)
    signs = np.outer(charges, charges)
    weights = np.where(signs < 0, 1.0, 0.03) * (1 - np.eye(ions))
    steps = np.cumsum(weights / weights.sum(axis=1, keepdims=True), axis=1)
    decay = 0.3 / t_star
    inside = -math.expm1(-decay * (link - 1))
    places, here = np.full((samples, ions, 3), np.nan), np.zeros(samples, int)
    places[:, 0], rows = 0, np.arange(samples)
    while rows.size:
        there = (rng.random((rows.size, 1)) > steps[here[rows], :-1]).sum(axis=1)
        new = np.isnan(places[rows, there, 0])
        bonds = rng.normal(size=(new.sum(), 3))
        lengths = 1 - np.log(1 - inside * rng.random(new.sum())) / decay
        bonds *= (lengths / np.linalg.norm(bonds, axis=1))[:, None]
        places[rows[new], there[new]] = places[rows[new], here[rows[new]]] + bonds
        here[rows] = there
        rows = rows[np.isnan(places[rows, :, 0]).any(axis=1)]
    r = np.linalg.norm(places[:, :, None] - places[:, None], axis=-1) + 1e9 * np.eye(ions)
    r = r[r.min(axis=(1, 2)) >= 1]
    bond = (r < link) * decay * np.exp(-decay * (r - 1)) / (4 * math.pi * r * r * inside)

    def trees(w):
        return np.linalg.det((w.sum(axis=-1)[..., None] * np.eye(ions) - w)[..., 1:, 1:])

    terms = np.zeros(samples)
    terms[: len(r)] = np.exp(-(signs / r).sum(axis=(1, 2)) / (2 * t_star)) / trees(weights * bond)
    terms *= trees(weights) / math.factorial(ions // 2) / math.factorial(ions - ions // 2)
    return terms.mean(), terms.std() / math.sqrt(samples)


@pytest.mark.parametrize(
    ("ions", "t_star", "link"),
    [(3, 0.04, 2), (4, 0.055, 2), (4, 0.08, 3), (5, 0.07, 1.5), (6, 0.08, 2), (7, 0.09, 1.5)]
    + [(8, 0.1, 1.5)],
)
def test_small_clusters_agree_with_a_sum_over_spanning_trees(ions, t_star, link):
    value, error = by_spanning_trees(ions, t_star, link, 60_000, np.random.default_rng(ions))
    found = cluster_constants(t_star, linking_distance=link)
    allowed = 4 * math.hypot(error / value, found.log_constant_error(ions))
    assert abs(math.log(value) - found.log_constant(ions)) < allowed < 0.3


@pytest.mark.parametrize("link", LINKS)
def test_insertion_agrees_with_integrating_the_energy_at_every_size(link):
    rows = raw(link)[::-1, 1:]
    log_beta = -np.log(rows["t_star"][:, 0])
    weights = CubicSpline(log_beta, np.eye(len(rows))).antiderivative()(log_beta)[1:]
    miss = rows["log_constant"][1:] - rows["log_constant"][0] + weights @ rows["energy"]
    variance = rows["log_constant_error"] ** 2
    pulls = miss / np.sqrt(variance[1:] + variance[0] + weights**2 @ rows["energy_error"] ** 2)
    assert np.abs(pulls).max() < 4.5 and np.mean(pulls**2) < 2.5


def test_the_virials_of_two_ions_are_the_quadrature():
    for link in LINKS:
        for t_star in (0.035, 0.055, 0.1):
            excluded, attraction = fit(link).virials(t_star)[:, 0, 0]
            remainder = shell(
                lambda r, t=t_star: 2 * math.sinh(0.5 / (t * r)) ** 2 - 0.5 / (t * r) ** 2,
                link,
                math.inf,
            )
            assert excluded == pytest.approx(4 / 3 * math.pi * link**3, rel=0.002)
            assert attraction == pytest.approx(remainder, rel=0.02)


@pytest.mark.parametrize("t_star", [0.05, 0.07])
def test_what_a_longer_link_adds_to_a_constant_it_takes_from_the_virial(t_star):
    """The coefficient of the third power of the activity knows no linking distance."""
    constants, sums = [], []
    for link in LINKS:
        log_k = fit(link).log_constants(t_star)
        excluded, attraction = fit(link).virials(t_star)[:, 0, 1]
        constants.append(math.exp(log_k[2] - log_k[1]))
        sums.append(constants[-1] + attraction - excluded)
    assert np.ptp(sums) < 0.03 * np.mean(sums) and np.ptp(constants) > 0.1 * np.mean(sums)


def test_a_fresh_run_agrees_with_the_stored_one_and_survives_the_files(tmp_path):
    run = compute.ClusterRun(2.0, 0.06, moves=1_500_000, leveling_moves=200_000, seed=5, largest=5)
    cluster_integrals.write(tmp_path, compute.summarize(run, *compute.sample(run)), [run._asdict()])
    assert compute.ClusterRun(**cluster_integrals.runs(tmp_path)[0]) == run
    for name, columns in (
        ("constants", ("log_constant", "energy")),
        ("virials", ("excluded", "attraction")),
    ):
        fresh, stored = cluster_integrals.table(name, tmp_path), cluster_integrals.table(name)
        last = stored["other_ions" if name == "virials" else "ions"]
        stored = stored[(stored["linking_distance"] == 2) & (stored["t_star"] == 0.06) & (last < 6)]
        for column in columns:
            allowed = 6 * np.hypot(fresh[f"{column}_error"], stored[f"{column}_error"])
            assert np.all(np.abs(fresh[column] - stored[column]) <= allowed)
            assert np.mean(allowed < 0.25 * np.abs(stored[column])) > 0.6  # so that it can fail


def test_a_run_that_is_too_short_or_too_large_is_refused():
    with pytest.raises(ConvergenceError, match="more moves"):
        compute.sample(compute.ClusterRun(2.0, 0.05, moves=100, leveling_moves=100))
    with pytest.raises(ValueError, match="largest"):
        compute.sample(compute.ClusterRun(2.0, 0.05, moves=100, largest=65))


def test_the_stored_runs_are_those_that_the_command_makes():
    assert tuple(compute.ClusterRun(**run) for run in cluster_integrals.runs()) == compute.STORED


def test_format_1_opens_and_a_later_one_is_refused(tmp_path):
    assert cluster_integrals.table("constants", FIXTURE)["ions"].tolist() == [1, 2, 3, 4]
    assert all(
        cluster_integrals.table(n, FIXTURE).dtype == cluster_integrals.table(n).dtype
        for n in cluster_integrals.TABLES
    )
    (tmp_path / "runs.json").write_text('{"format": 2}')
    with pytest.raises(ValueError, match="format 2"):
        cluster_integrals.table("constants", tmp_path)


def test_loops_tell_a_chain_from_a_square_and_a_cube():
    def cluster(places):
        return np.vstack([np.transpose(places), (-1.0) ** np.sum(places, axis=1)])

    chain, cube = cluster([(i, 0, 0) for i in range(8)]), cluster(list(np.ndindex(2, 2, 2)))
    assert cluster_shapes.loops(np.array([chain, cube])).tolist() == [0, 5]
    assert cluster_shapes.loops(cube[:, :4]) == 1
    assert cluster_shapes.energies(cube[:, :4]) == pytest.approx(-4 + math.sqrt(2))


def test_arrays_and_bad_arguments():
    curve = cluster_constants([0.03, 0.05, 0.1])
    assert curve.solved.tolist() == [False, True, True] and "0.035 to 0.1" in curve.reason[0]
    assert curve.pair_addition([4, 6]).shape == (3, 2)
    assert curve.pair_addition(4)[1] == cluster_constants(0.05).delta2
    with pytest.raises(NoSolutionError, match="solve_hnc"):
        cluster_constants(0.2)
    for ions in (0, 65, 2.5, "4", True, math.nan):
        with pytest.raises(ValueError, match="ions"):
            curve[1].log_constant(ions)
    with pytest.raises(ValueError, match="from 3"):
        curve[1].pair_addition(2)
