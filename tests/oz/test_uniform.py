"""Orders of convergence, against the exact solution of the MSA."""

import numpy as np
import pytest
from pytest import approx

import rpmlib
from rpmlib.convergence import at_level, uniform_energy
from rpmlib.oz import exact
from rpmlib.oz.uniform import uniform_wertheim

STATE = 0.3, 0.1


def test_the_uniform_grid_is_first_order():
    s, truth = rpmlib.solve_oz(*STATE, closure="msa"), exact.mean_spherical(*STATE).energy
    coarse, fine = (uniform_energy(s, 1 / n, 32 * n) - truth for n in (64, 128))
    assert coarse / fine == approx(2, rel=0.05)


def test_panels_are_of_higher_than_fourth_order():
    truth = exact.mean_spherical(*STATE).compressibility_factor
    levels = [at_level(*STATE, level, closure="msa") for level in range(4)]
    errors = [abs(s["compressibility_factor"] - truth) for s in levels]
    assert np.polyfit(np.log([s["spacing"] for s in levels]), np.log(errors), 1)[0] > 4


def test_the_uniform_grid_extrapolates_to_the_panels():
    s = rpmlib.solve_wertheim(3e-3, 0.06)
    x = [uniform_wertheim(s, 1 / n, 64 * n)[1] for n in (64, 128, 256)]
    assert (x[0] - 6 * x[1] + 8 * x[2]) / 3 == approx(s.free_fraction, rel=2e-3)


def test_a_huge_grid_is_refused():
    with pytest.raises(ValueError, match="points"):
        uniform_energy(rpmlib.solve_hnc(0.1, 1), 1e-3, 2**40)
