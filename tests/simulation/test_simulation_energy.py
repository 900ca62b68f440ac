"""The Ewald energy, its fitted stand-in, and the kernels that use it."""

import csv
import re

import numba
import numpy as np
import pytest
from conftest import TESTS
from scipy import constants

from rpmlib.simulation.chain import Chain
from rpmlib.simulation.kernels import box, ewald, interactions, proposals
from rpmlib.simulation.system import System


def reference(name):
    with (TESTS / "reference" / f"{name}.csv").open() as file:
        return [{k: float(v) if v else None for k, v in r.items()} for r in csv.DictReader(file)]


def test_the_full_sum_meets_nist():
    rows, (nist,) = reference("nist-ewald-configuration"), reference("nist-ewald-energies")
    positions = np.array([[row[f"{axis}_angstrom"] for axis in "xyz"] for row in rows])
    charges = np.array([row["charge"] for row in rows])
    kelvin = constants.e**2 / (4 * np.pi * constants.epsilon_0 * constants.angstrom * constants.k)

    def parts(which):
        sums = ewald.ewald_energy(
            positions[which], charges[which], 20, splitting=5.6, largest_square=26
        )
        return kelvin * np.array(sums)

    real, fourier, own, _ = parts(slice(None))
    real -= sum(parts(slice(i, i + 3))[0] for i in range(0, len(rows), 3))  # within molecules
    expected = [nist[f"{name}_kelvin"] for name in ("real", "fourier", "self")]
    assert [real, fourier, own] == pytest.approx(expected, rel=3e-6)  # NIST prints six digits


def test_the_fit_is_as_close_to_the_full_sum_as_the_manual_says():
    points = np.random.default_rng(0).random((1000, 3)) - 0.5
    points = np.vstack([points, [[0.5, 0.5, 0.5], [0.5, 0.5, 0], [0.5, 0, 0], [1e-3, 0, 0]]])
    squares = points.astype(np.float32) ** 2
    fitted = ewald.image_polynomial(ewald.image_coefficients(), *squares.T)
    error = fitted - ewald.image_potential(points)
    assert np.abs(error).max() < 5e-4 and error.std() < 5e-5


@pytest.mark.parametrize(
    "system",
    [
        System.restricted(1e-8, 0.03, 30),
        System.restricted(0.3, 0.05, 100),
        System.restricted(0.9, 1, 66),
        System.mixture([3, -2, -1, 0], [1.4, 1, 0.7, 2], [0.02, 0.015, 0.03, 0.01], 2.0, 75),
        System.open([2, -1], [1.3, 0.7], 10, 4.0, -7.0),
    ],
)
def test_the_running_energy_is_the_full_sum_and_nothing_overlaps(system):
    chain = Chain(system)
    for _ in range(15):
        chain.tune(16)
    (*_, (_, running)) = chain.advance(70)  # ends 54 sweeps after it was last recomputed
    found = chain.configuration()
    full = sum(ewald.ewald_energy(found.positions, found.charges, system.box))
    fit_error = 5e-5 * np.sum(found.charges**2) / system.box  # if the pairs' errors are random
    assert running / system.bjerrum_length == pytest.approx(full, abs=4 * fit_error, rel=1e-6)
    assert len(found.charges) > 10 and found.charges.sum() == 0
    assert len(found.links(1 - 1e-6)[0]) == 0


def test_the_random_numbers_are_numpys():
    record, generator = box.new_box(), np.random.Generator(np.random.SFC64(5))
    record.random = generator.bit_generator.state["state"]["state"]
    draw = numba.njit(lambda record: box.uniform(record))
    assert [draw(record) for _ in range(100)] == list(generator.random(100))


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (interactions._potential_at, "iii"),
        (interactions.touching, "iif"),
        (proposals.closeness, "iiii"),
    ],
)
def test_the_inner_loops_are_vectorized(function, arguments):
    types = [{"i": numba.int64, "f": numba.float64}[letter] for letter in arguments]
    signature = (numba.from_dtype(box.BOX), *types)
    function.compile(signature)
    assert re.search(r"fmul [\w ]*<(vscale x )?(4|8|16) x float>", function.inspect_llvm(signature))
