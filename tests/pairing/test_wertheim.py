"""Clusters, the stationary κ and coexistence, beyond the rows of tests/reference."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import rpmlib

powers = st.floats(-300, 300).map(lambda exponent: 10**exponent)


@settings(derandomize=True, database=None, deadline=None)
@given(powers, st.just(0.0) | st.floats(1e-6, 1e3))
def test_mass_is_conserved_at_any_strength(strength, alpha):
    c = rpmlib.solve_clusters(strength, alpha)
    assert c.free_fraction > 0
    assert c.free_fraction + c.bound_fraction == approx(1, rel=1e-12)
    assert c.growth + c.pair_share == approx(1, rel=1e-11)
    assert c.free_energy <= 0


@pytest.mark.parametrize(("strength", "alpha"), [(0.3, 0), (5, 0.5), (700, 0.02), (300, 1)])
def test_cluster_free_energy_is_equation_25(strength, alpha):
    c = rpmlib.solve_clusters(strength, alpha)
    x = c.free_fraction
    y = (alpha * strength * x) ** 2 / 4
    assert x + strength * x**2 / 2 / (1 - y) ** 2 == approx(1)  # Eq. 23
    assert c.free_energy == approx(math.log(x) + 1 - x - strength * x**2 / 4 / (1 - y))
    assert x + c.ion_fraction(np.arange(1, 2000)).sum() == approx(1)


@pytest.mark.parametrize(("alpha", "power"), [(0, -0.5), (0.5, -1)])
def test_scaling_laws_below_equation_28(alpha, power):
    low, high = (rpmlib.solve_clusters(s, alpha).free_fraction for s in (1e12, 1e13))
    assert math.log10(high / low) == approx(power, abs=1e-4)


@pytest.mark.parametrize("state", [(0.003, 0.06, 0), (0.01, 0.05, 0.5), (1e-7, 0.05, 0.1)])
def test_kappa_is_a_minimum_and_pressure_a_derivative(state):
    s = rpmlib.solve_wertheim(*state)
    for factor in (0.97, 1.03):
        assert rpmlib.solve_wertheim(*state, kappa=s.kappa * factor).free_energy > s.free_energy
    low, high = (rpmlib.solve_wertheim(state[0] * math.exp(h), *state[1:]) for h in (-3e-3, 3e-3))
    assert (high.free_energy - low.free_energy) / 6e-3 == approx(s.compressibility_factor, abs=3e-5)
    free_ions = s.free_fraction * s.rho_star
    assert s.screening_length**-2 == approx(4 * math.pi * free_ions / s.t_star)  # Eq. 8


def test_without_a_bond_the_theory_is_hnc():
    s = rpmlib.solve_wertheim(0.1, 0.6, kappa=1e6)
    assert s.free_fraction == 1
    assert s.chemical_potential == approx(rpmlib.solve_hnc(0.1, 0.6).chemical_potential, abs=1e-5)


# The states in the next three tests come from the implementation behind tests/reference.
@pytest.mark.parametrize(
    "state", [(0.012, 0.05), (0.03, 0.05), (0.3, 0.05), (0.01, 0.15), (0.1, 0.6)]
)
def test_no_stationary_point_is_invented(state):
    with pytest.raises(rpmlib.NoStationaryPointError, match="branch ends") as caught:
        rpmlib.solve_wertheim(*state)
    assert rpmlib.solve_wertheim(*caught.value.nearest[0], tolerance=1e-3).kappa > 0


@pytest.mark.parametrize(("state", "kappa"), [((0.01, 0.05), 0.56), ((1e-3, 0.15), 0.65)])
def test_stationary_points_near_the_end_of_the_branch(state, kappa):
    assert rpmlib.solve_wertheim(*state).kappa == approx(kappa, abs=0.01)


def test_the_branch_ends_between_the_known_states_and_survives_a_flat_free_energy():
    assert 0.01 < rpmlib.wertheim_edge((0.001, 0.05), (0.03, 0.05)).rho_star < 0.012
    assert rpmlib.solve_wertheim(1e-9, 0.05).free_fraction == approx(0.858, abs=1e-3)


@pytest.mark.parametrize("alpha", [-0.1, math.nan, math.inf, 11])
def test_bad_alpha(alpha):
    with pytest.raises(ValueError, match="alpha"):
        rpmlib.solve_wertheim(1e-3, 0.05, alpha)
    with pytest.raises(ValueError, match="alpha"):
        rpmlib.solve_coexistence(0.045, alpha)


def test_coexistence_with_an_arrhenius_law():
    law = rpmlib.Arrhenius(a=2 * math.log(0.3) + 2 / 0.048, b=2)
    s = law.coexistence(0.048)
    assert s.alpha == approx(0.3)
    assert s.vapor.chemical_potential == approx(s.chemical_potential, abs=1e-5)
    edge = s.liquid.states[0]
    assert s.vapor_density < s.liquid_density < edge.rho_star
    assert s.liquid.fitted_chemical_potential(edge.pressure) == approx(
        edge.chemical_potential, abs=0.005
    )


@pytest.mark.parametrize("state", [(0.5, 0), (0.02, 0), (0.05, 10)])
def test_coexistence_refuses_where_the_route_fails(state):
    with pytest.raises(rpmlib.NoSolutionError, match="t_star"):
        rpmlib.solve_coexistence(*state)


def test_pairs_alone_never_reach_the_monte_carlo_boundary():
    with pytest.raises(rpmlib.NoSolutionError, match="does not cross"):
        rpmlib.monte_carlo_crossing(0)


def test_a_line_with_errors_needs_three_points():
    with pytest.raises(ValueError, match="three"):
        rpmlib.fit_arrhenius([0.1, 0.2], [0.046, 0.047])


@pytest.mark.parametrize(("t", "alpha", "extrapolated"), [(0.044, 0, True), (0.05, 0.5, False)])
def test_equal_pressure_coexistence(t, alpha, extrapolated):
    s = rpmlib.solve_coexistence(t, alpha, method="equal_pressure")
    assert s.extrapolated == extrapolated
    assert s.vapor_density > rpmlib.solve_coexistence(t, alpha).vapor_density
    if extrapolated:
        mu = s.liquid.fitted_chemical_potential(s.vapor.pressure)
    else:
        liquid = rpmlib.solve_hnc(s.liquid_density, t)
        assert liquid.pressure == approx(s.vapor.pressure, rel=1e-3)
        mu = liquid.chemical_potential
    assert s.vapor.chemical_potential == approx(mu, abs=1e-4)
    with pytest.raises(ValueError, match="method"):
        rpmlib.solve_coexistence(t, alpha, method="maxwell")


def test_the_error_band_is_the_response_to_the_liquids_spread():
    s = rpmlib.solve_coexistence(0.046, 0.1)
    moved = rpmlib.solve_wertheim(s.vapor_density + s.vapor_density_error, 0.046, 0.1)
    assert s.liquid.extrapolation_error > 1e-4
    gain = moved.chemical_potential - s.chemical_potential
    assert gain == approx(s.liquid.extrapolation_error, rel=0.02)


def test_fits_recover_the_parameters_that_made_the_data():
    law, temperatures = rpmlib.Arrhenius(40, 2.05), [0.044, 0.046, 0.048]
    densities = [law.coexistence(t).vapor_density for t in temperatures]
    fit = rpmlib.fit_coexistence(densities, temperatures)
    assert (fit.a, fit.b) == approx((40, 2.05), rel=1e-4)
    x = [rpmlib.solve_wertheim(rho, 0.06, 0.05).free_fraction for rho in (1e-3, 3e-3)]
    assert rpmlib.fit_free_fractions([1e-3, 3e-3], 0.06, x) == approx((0.05, 0), abs=1e-5)
    with pytest.raises(rpmlib.NoSolutionError, match="vapor side"):
        rpmlib.coexistence_alpha(1e-6, 0.046)


def test_a_minimum_that_is_about_to_vanish_has_an_honest_larger_error():
    state = (0.002565858885758254, 0.14167494438790632)
    s, rough = (rpmlib.solve_wertheim(*state, tolerance=t) for t in (1e-5, 1e-2))
    assert 1e-5 < s.error_estimate < 1e-4
    assert rough.delta1 == approx(s.delta1, rel=rough.error_estimate)


@pytest.mark.parametrize(
    ("inside", "outside"), [((1e-3, 0.05), (0.03, 0.05)), ((1e-4, 0.1), (1e-4, 0.3))]
)
def test_states_at_the_end_of_the_branch_are_answered_or_refused(inside, outside):
    end = np.array(rpmlib.wertheim_edge(inside, outside, precision=1e-4))
    way = np.log(np.divide(outside, inside))
    states = end * np.exp(np.outer([-3e-3, -3e-4, 0, 1e-4, 3e-2], way))
    curve = rpmlib.solve_wertheim(*states.T)
    assert curve.solved[0] and not curve.solved[-1] and curve.error_estimate.max() <= 1e-2
    assert all("stationary point" in reason for reason in curve.reason[~curve.solved])


def test_a_rough_scan_invents_no_minimum_on_the_plateau():
    # An exact scan stays below zero here, by 0.017 at the least.
    with pytest.raises(rpmlib.NoStationaryPointError, match="plateau"):
        rpmlib.solve_wertheim(4.72224904379262e-06, 0.20335743448840554, locate_end=False)


@pytest.mark.parametrize(
    "state",
    [
        (0.012952268860382275, 0.10382541168707773),
        (0.01778279410038923, 0.04),
        (0.431619133476645, 0.027077911387362222),
    ],
)
def test_a_scan_that_meets_a_sharp_fold_gives_a_verdict(state):
    with pytest.raises(rpmlib.NoStationaryPointError, match="loses its HNC solution"):
        rpmlib.solve_wertheim(*state, locate_end=False)


def test_a_liquid_whose_edge_is_found_from_very_close():
    t_star = 1 / 22.3770601554215
    first = rpmlib.solve_liquid(t_star).states[0].rho_star
    assert first - 0.01 < 1.002 * rpmlib.hnc_liquid_edge(t_star) <= first
