"""The fitted diameters: that they are the fit's, and how well they do."""

import math
import statistics

import pytest

from rpmlib import published
from rpmlib.chemistry import measured, sizes
from rpmlib.electrolyte import size_fit

STORED = {row["ion"]: row["diameter_nm"] for row in published.load(sizes.FITTED_TABLE)}


def test_the_stored_diameters_are_where_the_fit_stops():
    known = size_fit.anchor()
    for stage in size_fit.stages():
        free = size_fit.new_ions(stage, known)
        known = size_fit.improved(stage, free, known | {name: STORED[name] for name in free})
        known, fitted = {name: STORED[name] for name in known}, known
        assert fitted == pytest.approx(known, abs=1e-3)  # they are stored to three decimals
    assert known == STORED


def test_a_wrong_diameter_would_be_noticed():
    stage = size_fit.stages()[1]
    moved = size_fit.improved(stage, ["SO4-2"], STORED | {"SO4-2": STORED["SO4-2"] + 0.01})
    assert moved["SO4-2"] == pytest.approx(STORED["SO4-2"], abs=2e-3)


def test_the_fitted_halides_up_to_one_molal():
    for salt, table in measured.tabulated().items():
        # Every error is smooth in the molality, and the fit saw 0.1, 0.3, 0.6 and 1.
        errors = [size_fit.misfit(salt, m, STORED) for m in (0.01, 0.2, 0.3, 0.5, 1) if m in table]
        worst = max(abs(math.expm1(error)) for error in errors)
        # No constant diameter brings MgCl2 within 3%, and Na2SO4 is no halide.
        assert worst < {"MgCl2": 0.037, "Na2SO4": 0.07}.get(salt, 0.03), salt


def test_salts_that_were_left_out():
    errors = size_fit.errors(size_fit.left_out(), 0.1)
    assert len(errors) > 60 and statistics.median(map(abs, errors.values())) < 0.04


def test_pitzers_equation_returns_the_tables():
    for salt, table in measured.tabulated().items():
        for molality in (m for m in table if m <= 1):
            assert measured.pitzer(salt, molality) == pytest.approx(table[molality], rel=0.02)
