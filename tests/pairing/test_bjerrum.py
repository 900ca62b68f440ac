"""Bjerrum pairing against the paper's Section III and its equations in high precision."""

import math

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import rpmlib

SOLVERS = [rpmlib.solve_dhbj, rpmlib.solve_msabj, rpmlib.solve_limiting_law]
powers = st.floats(-300, 300).map(lambda exponent: 10**exponent)


def test_the_figures_quoted_in_section_3():
    peak = minimize_scalar(lambda beta: -rpmlib.bjerrum_q(1 / beta), bounds=(3, 10))
    assert (peak.x, -peak.fun) == approx((5.69, 3.36), abs=0.005)
    q = rpmlib.bjerrum_q(1 / 16)
    assert q == approx(1.39, abs=0.005)
    assert rpmlib.dhbj_critical_point() == approx(
        ((1 + q * math.e**8 / 512) / 64 / math.pi, 1 / 16)
    )


@pytest.mark.parametrize("beta", [2.001, 5, 20, 90, 1e6])
def test_q_is_equation_7(beta):
    with mpmath.workdps(60):
        b = mpmath.mpf(beta)
        integral = mpmath.ei(b) - mpmath.ei(2) + mpmath.e**2
        expected = float((b**4 * mpmath.exp(-b) * integral - b**3 - b**2 - 2 * b) / 6)
    assert rpmlib.bjerrum_q(1 / beta) == approx(expected, rel=1e-10)


@pytest.mark.parametrize("state", [(1e-12, 0.3), (1e-4, 0.05), (0.1, 0.0625), (0.3, 0.04)])
@pytest.mark.parametrize("solve", SOLVERS)
def test_mass_action(solve, state):
    (rho, t), s = state, solve(*state)
    y = math.sqrt(4 * math.pi * rho * s.free_fraction / t)
    screening = [y / (2 + 2 * y), (1 + y - math.sqrt(1 + 2 * y)) / y, 0][SOLVERS.index(solve)]
    pairs = rpmlib.bjerrum_constant(t) * math.exp(-2 * screening / t) * rho * s.free_fraction**2 / 2
    assert s.bound_fraction == approx(pairs, rel=1e-8, abs=0)
    assert s.screening_length == approx(1 / y)


@settings(derandomize=True, database=None, deadline=None)
@given(st.sampled_from(SOLVERS), powers, powers)
def test_any_positive_input_has_an_answer(solve, rho, t):
    s = solve(rho, t)
    assert s.free_fraction + s.bound_fraction == approx(1)
    assert s.screening_length > 0


@pytest.mark.parametrize("t", [0.05, 0.06, 0.06249])
def test_the_banana_obeys_maxwells_rule_and_the_solver_picks_its_stable_side(t):
    c = rpmlib.dhbj_coexistence(t)
    free = [rho - 2 * c.pair_density for rho in (c.vapor_density, c.liquid_density)]

    def mu(rho):
        y = math.sqrt(4 * math.pi * rho / t)
        return math.log(rho) - y / (2 * t * (1 + y))  # Eq. 9

    assert mu(free[0]) == approx(mu(free[1]))
    assert quad(mu, *free)[0] / (free[1] - free[0]) == approx(mu(free[0]), rel=1e-8)
    for total, expected in zip((c.vapor_density, c.liquid_density), free, strict=True):
        assert rpmlib.solve_dhbj(total, t).free_fraction * total == approx(expected, rel=1e-5)


def test_limits_and_refusals():
    assert rpmlib.bjerrum_constant(0.6) == 0
    assert rpmlib.solve_dhbj(0.1, 0.6).free_fraction == 1
    with pytest.raises(ValueError, match="t_star"):
        rpmlib.bjerrum_constant(1e-4)
    with pytest.raises(rpmlib.NoSolutionError):
        rpmlib.dhbj_coexistence(0.07)


@pytest.mark.parametrize("name", ["rho_star", "t_star"])
@pytest.mark.parametrize("value", [-1, 0, math.nan, math.inf])
def test_bad_input_names_the_argument(name, value):
    with pytest.raises(ValueError, match=name):
        rpmlib.solve_dhbj(**{"rho_star": 0.01, "t_star": 0.05, name: value})
