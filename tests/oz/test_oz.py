"""The integral-equation solver against exact solutions, identities and its own promises."""

import dataclasses
import math
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import simpson
from scipy.special import spherical_jn

import rpmlib
from rpmlib.oz import exact
from rpmlib.oz.panels import Panels, _spherical_bessel

STATES = [(0.3, 0.05, None), (0.01, 0.15, None), (1e-3, 0.05, 0.2), (1e-8, 0.1, None)]


@pytest.mark.parametrize("order", [6, 13, 28])
def test_bessel_functions_match_scipy(order):
    z = np.geomspace(1e-8, 1e4, 3000)
    expected = spherical_jn(np.arange(order)[:, None], z)
    assert _spherical_bessel(order, z) == approx(expected, abs=1e-11)


def test_sine_transform_needs_no_nodes_for_the_sine():
    panels, k = Panels([0, 1, 3, 8, 20, 45], 16), np.geomspace(1e-6, 1e5, 50)
    assert panels.sine_weights(k) @ np.exp(-panels.nodes) == approx(k / (1 + k**2), rel=1e-8)


@pytest.mark.parametrize("rho", [1e-10, 0.1, 0.5, 0.9])
def test_percus_yevick_hard_spheres_are_exact(rho):
    result = rpmlib.solve_hard_spheres(rho, tolerance=1e-6)
    for name, value in exact.percus_yevick(rho)._asdict().items():
        assert getattr(result, name) == approx(value, rel=result.error_estimate), name


@pytest.mark.parametrize(("rho", "t"), [(1e-10, 100), (1e-6, 0.02), (0.05, 0.3), (0.9, 0.02)])
def test_msa_is_exact(rho, t):
    result = rpmlib.solve_oz(rho, t, closure="msa")
    for name, value in exact.mean_spherical(rho, t)._asdict().items():
        assert getattr(result, name) == approx(value, rel=1e-5), name


def test_direct_correlation_of_hard_spheres_is_wertheims_cubic():
    eta, r = math.pi / 6 * 0.6, np.linspace(0, 0.99, 12)
    a, b = (1 + 2 * eta) ** 2, 6 * eta * (1 + eta / 2) ** 2  # Wertheim, PRL 10, 321 (1963)
    expected = -(a - b * r + eta * a * r**3 / 2) / (1 - eta) ** 4
    assert rpmlib.solve_hard_spheres(0.6, tolerance=1e-7).c(r).like == approx(expected, rel=1e-4)


@pytest.mark.parametrize("state", STATES)
def test_equation_a1_with_independent_terms(state):
    s = rpmlib.solve_hnc(*state)
    assert s.free_energy - s.chemical_potential + s.compressibility_factor == approx(0, abs=1e-5)


@pytest.mark.parametrize(("rho", "t", "kappa"), STATES)
def test_pressure_energy_and_chemical_potential_are_derivatives(rho, t, kappa):
    def a(rho, t):
        return rpmlib.solve_hnc(rho, t, kappa, tolerance=1e-6).excess_free_energy

    s, h = rpmlib.solve_hnc(rho, t, kappa), 1e-3
    up, down = math.exp(h), math.exp(-h)
    by_density = (a(rho * up, t) - a(rho * down, t)) / (2 * h)
    assert s.compressibility_factor == approx(1 + by_density, abs=2e-5)
    assert s.excess_chemical_potential == approx(s.excess_free_energy + by_density, abs=2e-5)
    assert s.energy == approx((a(rho, t * down) - a(rho, t * up)) / (2 * h), abs=2e-5)


def test_debye_hueckel_limit():
    s = rpmlib.solve_hnc(1e-10, 1.0)
    x = 1 / s.debye_length
    assert s.excess_chemical_potential == approx(-x / 2, rel=1e-3)
    assert s.compressibility_factor - 1 == approx(-x / 6, rel=1e-3)
    r = np.array([0.5, 1, 3]) / x
    assert s.h(r).unlike == approx(np.exp(-x * r) / r, rel=1e-3)
    assert s.structure_factor(x).charge == approx(0.5, rel=1e-3)


def test_pair_functions_are_neutral_and_agree_with_the_scalars():
    s, r = rpmlib.solve_hnc(0.1, 0.1), np.linspace(1, 16, 3001)
    like, unlike = s.g(r)
    assert 2 * math.pi * 0.1 * simpson(r**2 * (unlike - like), x=r) == approx(1, abs=1e-4)
    assert (like[0], unlike[0]) == approx((s.contact_like, s.contact_unlike))
    assert s.g(0.5) == (0, 0)
    assert s.c(30.0) == approx((-1 / 3, 1 / 3), rel=1e-4)  # -βφ
    assert s.structure_factor(0) == approx((s.compressibility, 0))


def test_the_liquid_ends_where_the_error_says():
    # tests/reference: at T* = 0.05 there is a solution at ρ* = 0.20 and none at 0.18
    with pytest.raises(rpmlib.NoSolutionError, match="nearest") as caught:
        rpmlib.solve_hnc(0.18, 0.05)
    warmer, denser = pickle.loads(pickle.dumps(caught.value)).nearest
    assert 0.18 < denser.rho_star < 0.2
    assert rpmlib.hnc_liquid_edge(0.05) == approx(denser.rho_star, rel=1e-3)
    assert rpmlib.hnc_edge([0.18]).t_star == approx([warmer.t_star], rel=1e-3)


@pytest.mark.parametrize("rho", [1e-9, 3e-4, 0.03, 0.3])
def test_solutions_exist_just_above_the_edge_and_not_below(rho):
    (t,) = rpmlib.hnc_edge([rho]).t_star
    assert rpmlib.solve_hnc(rho, t * 1.001, tolerance=1e-3).compressibility > 0
    with pytest.raises(rpmlib.NoSolutionError):
        rpmlib.solve_hnc(rho, t * 0.999)


def test_no_edge_is_invented():
    with pytest.raises(rpmlib.NoSolutionError, match="no edge"):
        rpmlib.hnc_edge([0.8])
    with pytest.raises(rpmlib.NoSolutionError, match="no edge"):
        rpmlib.hnc_liquid_edge(0.2)


def test_order_threads_and_warm_starts_do_not_matter():
    densities = [0.22, 0.4, 0.25, 0.7, 0.3]
    cold = {rho: rpmlib.solve_hnc(rho, 0.05) for rho in densities}
    random.Random(0).shuffle(densities)
    with ThreadPoolExecutor(3) as pool:
        threaded = list(pool.map(lambda rho: rpmlib.solve_hnc(rho, 0.05), densities))
    for s in [*threaded, *rpmlib.hnc_isotherm(densities, 0.05)]:
        assert s.chemical_potential == approx(cold[s.rho_star].chemical_potential, abs=1e-5)


def test_results_are_immutable_printable_and_picklable():
    s = rpmlib.solve_hnc(0.1, 0.6)
    with pytest.raises(dataclasses.FrozenInstanceError):
        s.energy = 0
    assert "energy=-0.5536" in repr(s)  # tests/reference/hnc.csv
    assert "<td>-0.5536</td>" in s._repr_html_()
    assert pickle.loads(pickle.dumps(s)).g(1.5) == s.g(1.5)


@pytest.mark.parametrize("solve", [rpmlib.solve_hnc, rpmlib.solve_wertheim])
@pytest.mark.parametrize("name", ["rho_star", "t_star", "kappa", "tolerance"])
@pytest.mark.parametrize("value", [-1, 0, math.nan, math.inf, 1e-30, "0.1", True])
def test_bad_input_names_the_argument(solve, name, value):
    with pytest.raises(ValueError, match=name):
        solve(**{"rho_star": 0.01, "t_star": 0.5, name: value})


@pytest.mark.parametrize("closure", ["py", "rpa"])
def test_unusable_closures_are_refused(closure):
    with pytest.raises(ValueError, match="closure"):
        rpmlib.solve_oz(0.1, 1, closure=closure)


def test_an_unreachable_tolerance_is_an_error():
    with pytest.raises(rpmlib.ConvergenceError, match="larger tolerance"):
        rpmlib.solve_hnc(0.9, 0.02, tolerance=1e-9)
