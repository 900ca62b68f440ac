"""Decay lengths against the MSA's exact poles, the Debye limit, and the tail of r h(r)."""

import cmath
import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import newton

import rpmlib
from rpmlib.oz.decay import decay_lengths, kirkwood_density


@pytest.mark.parametrize(("x", "guess"), [(0.1, 0.1), (1.0, 1.2), (2, 2 + 2j), (6, 1 + 4j)])
def test_msa_poles(x, guess):
    # Zeros of the Laplace denominator of the MSA (Waisman and Lebowitz 1970), with κ_D σ = x
    g = (math.sqrt(1 + 2 * x) - 1) / 2
    s = newton(lambda s: s * s - 2 * g * s + 2 * g * g * (1 - cmath.exp(s)), complex(guess))
    found = decay_lengths(rpmlib.solve_oz(x * x * 0.2 / (4 * math.pi), 0.2, closure="msa"))
    assert found.charge_length == approx(1 / s.real, rel=1e-4)
    assert 2 * math.pi / found.charge_wavelength == approx(abs(s.imag), abs=1e-3)


def test_msa_kirkwood_point():
    # κ_D σ = 1.229, where the two lowest roots of the denominator above merge
    x = math.sqrt(4 * math.pi * kirkwood_density(0.5, closure="msa") / 0.5)
    assert x == approx(1.229, abs=2e-3)


@pytest.mark.parametrize("rho", [1e-10, 1e-6])
def test_debye_limit_has_no_density_pole(rho):
    found = decay_lengths(rpmlib.solve_hnc(rho, 1.0))
    assert found.charge_length == approx(found.debye_length, rel=2e-3)
    assert found.charge_wavelength == math.inf
    assert found.density_length is None
    assert "density pole" in found.note


@pytest.mark.parametrize(("state", "start"), [((0.005, 0.3), 10), ((0.5, 0.05), 6)])
def test_pole_matches_a_fit_to_the_tail(state, start):
    solution = rpmlib.solve_hnc(*state, tolerance=1e-6)
    found, step = decay_lengths(solution), 0.25
    r = start + step * np.arange(20)
    y = r * np.subtract(*solution.h(r))
    if math.isinf(found.charge_wavelength):
        assert -1 / np.polyfit(r, np.log(-y), 1)[0] == approx(found.charge_length, rel=5e-3)
    else:  # a damped wave obeys a two-term recurrence, whose roots give its decay
        a, b = np.linalg.lstsq(np.column_stack([y[1:-1], y[:-2]]), y[2:])[0]
        rate = np.log(np.roots([1, -a, -b])[0]) / step
        assert -1 / rate.real == approx(found.charge_length, rel=5e-3)
        assert 2 * math.pi / abs(rate.imag) == approx(found.charge_wavelength, rel=5e-3)


def test_hard_spheres_have_only_a_density_pole():
    found = decay_lengths(rpmlib.solve_hard_spheres(0.7))
    assert found.charge_length is None
    assert 0.9 < found.density_wavelength < 1.1  # layers one diameter apart


def test_other_results_are_refused():
    with pytest.raises(ValueError, match="solution"):
        decay_lengths(rpmlib.solve_clusters(1.0))
