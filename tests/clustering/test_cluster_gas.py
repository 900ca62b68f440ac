"""The cluster gas against simulation, exact limits and its own free energy."""

import csv
import math
import subprocess
import sys

import numpy as np
import pytest
from conftest import TESTS
from scipy.integrate import quad

import rpmlib
from rpmlib.clustering.boundary import solve_cluster_coexistence
from rpmlib.clustering.equilibrium import equilibrium
from rpmlib.clustering.free_energy import SIZES, SPREAD, FreeEnergy
from rpmlib.clustering.gas import solve_cluster_gas

LINKS = np.array([2.0, 1.5, 2.5, 3.0])

with (TESTS / "reference" / "simulation.csv").open(encoding="utf-8") as file:
    INDEPENDENT = [{name: float(v) for name, v in row.items()} for row in csv.DictReader(file)]


@pytest.mark.parametrize("row", [row for row in INDEPENDENT if row["rho_star"] <= 0.01])
def test_it_meets_the_independent_simulation(row):
    gas = solve_cluster_gas(row["rho_star"], row["t_star"])
    for name, allowed in (("chemical_potential", 0.05), ("compressibility_factor", 0.03)):
        assert getattr(gas, name) == pytest.approx(row[name], abs=allowed)
    assert gas.energy == pytest.approx(row["energy"], abs=4 * row["energy_error"] + 0.01)
    assert gas.mean_size == pytest.approx(row["mean_size"], rel=0.02)
    assert gas.ion_fraction([2, 4]) == pytest.approx([row["in_2"], row["in_4"]], rel=0.07)
    if row["alone"] * row["ions"] > 1:  # a box with fewer says nothing of the bulk's
        assert gas.ion_fraction([1, 3]) == pytest.approx([row["alone"], row["in_3"]], rel=0.2)


def test_it_meets_our_own_simulations_over_the_whole_range():
    rho, t_star = np.geomspace(1e-7, 0.01, 11), np.linspace(0.04, 0.07, 7)[:, None]
    bulk, gas = rpmlib.interpolate_simulations(rho, t_star), solve_cluster_gas(rho, t_star)
    assert bulk.solved.sum() > 70 and gas.solved[bulk.solved].all()
    assert abs(gas.chemical_potential - bulk.chemical_potential).max() < 0.05
    assert abs(gas.compressibility_factor - bulk.compressibility_factor).max() < 0.03


def test_the_constants_are_the_ratios_that_a_dilute_simulation_counts():
    """Of the 10% allowed, the clusters' interactions take a few, and the finite box the rest."""
    checked = set()
    for run in rpmlib.stored_runs("plane"):
        if run.ions < 256 or run.rho_star > 0.003 or not 0.045 <= run.t_star <= 0.06:
            continue
        constants, counts = rpmlib.cluster_constants(run.t_star), run.clusters
        for ions in (3, 4, 5, 6, 8, 10, 12):
            sizes = np.array([ions, ions - 2, 2])
            fractions = counts.fractions[sizes]
            if fractions.min() < 0.003 or (ions % 2 and run.rho_star > 3e-4):
                continue
            whole, rest, pairs = run.rho_star * fractions / sizes
            allowed = 0.1 + 4 * np.linalg.norm(counts.fractions_error[sizes] / fractions)
            assert whole / rest / pairs == pytest.approx(constants.pair_addition(ions), rel=allowed)
            checked.add(ions)
    assert checked >= {3, 4, 6, 8, 10, 12}


def test_the_linking_distance_hardly_matters_outside_the_two_phase_region():
    for t_star in np.linspace(0.04, 0.07, 7):
        densest = min(0.01, rpmlib.published.monte_carlo_boundary(min(t_star, 0.05))[0])
        rho = np.geomspace(1e-7, densest, 8)
        gas = solve_cluster_gas(rho, t_star, linking_distance=LINKS[:, None])
        assert gas.solved.all()
        assert np.ptp(gas.chemical_potential, axis=0).max() < 0.05
        assert np.ptp(gas.compressibility_factor, axis=0).max() < 0.03
    assert gas.mean_size[3, -1] > 1.5 * gas.mean_size[1, -1]  # though the clusters are not the same


@pytest.mark.parametrize(
    ("rho", "t_star"), [(1e-9, 0.05), (1e-4, 0.036), (0.01, 0.05), (0.015, 0.07), (0.003, 0.099)]
)
def test_pressure_and_energy_are_derivatives_of_one_free_energy(rho, t_star):
    gas, both = solve_cluster_gas(rho, t_star), np.exp([-1e-4, 1e-4])
    by_density = np.diff(solve_cluster_gas(rho * both, t_star).free_energy)[0] / 2e-4
    by_coupling = np.diff(solve_cluster_gas(rho, t_star / both).free_energy)[0] / 2e-4
    assert by_density == pytest.approx(gas.compressibility_factor, abs=1e-6)
    assert by_coupling == pytest.approx(gas.energy, abs=1e-5)
    assert gas.ion_fraction(SIZES).sum() == pytest.approx(1, abs=1e-10)
    assert gas.ion_fraction(SIZES[::2]).sum() == pytest.approx(gas.charged_fraction)


@pytest.mark.parametrize("rho", [1e-7, 0.01])
def test_the_hessian_is_the_derivative_of_the_gradient(rho):
    model = FreeEnergy(0.06, 2.0)
    densities = equilibrium(model, rho).densities
    change = 1e-5 * densities * np.cos(SIZES)
    difference = model.excess(densities + change)[1] - model.excess(densities - change)[1]
    assert difference / 2 == pytest.approx(model.excess(densities)[2] @ (change @ SPREAD), rel=1e-5)


@pytest.mark.parametrize("link", LINKS)
def test_dilute_ions_have_the_limiting_law_and_the_exact_second_virial_coefficient(link):
    """Debye and Hückel's ln γ with the diameter σ, less Ebeling's association, at first order."""
    rho, beta = 1e-9, 12.0
    kappa = math.sqrt(4 * math.pi * beta * rho)

    def beyond(r):
        return 4 * math.pi * r * r * (2 * math.sinh(beta / r / 2) ** 2 - (beta / r) ** 2 / 2)

    second = 4 * math.pi / 3 - quad(beyond, 1, 3)[0] - quad(beyond, 3, math.inf)[0]
    gas = solve_cluster_gas(rho, 1 / beta, linking_distance=link)
    rest = gas.chemical_potential - math.log(rho / 2) + beta * kappa / (2 * (1 + kappa))
    assert rest == pytest.approx(second * rho, rel=0.02)
    assert gas.screening_length == pytest.approx(1 / kappa, rel=1e-3)


def test_an_isotherm_rises_until_it_ends_and_every_refusal_has_its_reason():
    rho = np.geomspace(1e-10, 0.02, 25)
    gas = solve_cluster_gas(rho, np.array([0.035, 0.042, 0.05, 0.07, 0.1])[:, None])
    assert np.all(np.diff(gas.solved.astype(int)) <= 0) and gas.solved[:, :-5].all()
    assert np.ma.diff(gas.chemical_potential).min() > 0 and np.ma.diff(gas.pressure).min() > 0
    assert gas.solved[:, -1].tolist() == [False, False, False, True, True]
    assert all("condensing" in reason for reason in gas.reason[~gas.solved])


def test_too_much_attraction_is_seen_as_unstable():
    model = FreeEnergy(0.06, 2.0)
    assert equilibrium(model, 1e-3).is_stable()
    model._between_neutral = model._between_neutral + 4000
    assert not equilibrium(model, 1e-3).is_stable()


@pytest.mark.parametrize(
    ("rho", "t_star", "reason"),
    [(0.1, 0.1, "up to rho_star = 0.02"), (1e-3, 0.6, "0.035 to 0.1"), (1e-5, 0.03, "0.035 to 0.1")]
    + [(0.01, 0.04, "condensing")],
)
def test_it_refuses_outside_its_range(rho, t_star, reason):
    with pytest.raises(rpmlib.NoSolutionError, match=reason):
        solve_cluster_gas(rho, t_star)


@pytest.mark.parametrize("name", ["rho_star", "t_star", "linking_distance"])
@pytest.mark.parametrize("value", [0, -1.0, math.nan, "2", None, [2.0, math.inf]])
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        solve_cluster_gas(**{"rho_star": 1e-3, "t_star": 0.05, name: value})


def test_a_linking_distance_that_is_not_stored_is_refused():
    with pytest.raises(ValueError, match="one of 1.5, 2, 2.5, 3"):
        solve_cluster_gas(1e-3, 0.05, linking_distance=1.8)


def test_the_boundary_has_the_liquids_chemical_potential_or_is_refused():
    found = solve_cluster_coexistence([0.042, 0.05, 0.02])
    # tests/reference/coexistence.csv has the liquid's βμ at this temperature
    vapor = solve_cluster_gas(found.vapor_density[0], 0.042)
    assert vapor.chemical_potential == pytest.approx(-15.79443, abs=0.01)
    assert vapor.chemical_potential == pytest.approx(found.chemical_potential[0], abs=1e-8)
    assert "below the HNC liquid's" in found.reason[1] and "0.035 to 0.1" in found.reason[2]


def test_solving_does_not_load_numba():
    code = "import rpmlib.clustering.gas as g, sys; g.solve_cluster_gas(1e-3, 0.05); "
    subprocess.run([sys.executable, "-c", code + "assert 'numba' not in sys.modules"], check=True)


def test_the_two_theories_of_clusters_offer_names_that_mean_the_same():
    gas, theory = rpmlib.solve_cluster_gas(1e-3, 0.05), rpmlib.solve_wertheim(1e-3, 0.05, 0.05)
    sizes = np.arange(1, 641)
    for clusters in (gas, theory.clusters):
        fractions = clusters.fraction_in_size(sizes)
        assert fractions.sum() == pytest.approx(1) and fractions[0] == clusters.free_fraction
        assert clusters.ions_per_cluster == pytest.approx(1 / (fractions / sizes).sum())
    assert theory.clusters.fraction_in_size(4) == theory.clusters.ion_fraction(2)
    for solve in (rpmlib.solve_cluster_gas, rpmlib.solve_wertheim):
        assert abs(solve(1e-10, 0.1).excess_chemical_potential) < 1e-3  # an ideal gas has none
