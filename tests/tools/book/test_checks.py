"""Each kind of check passes what is true, and fails what is false in each way that it could be."""

import math

import numpy as np
import pytest

from rpmlib.tools.book.checks import dips, falls, inside, near, rises

X = np.linspace(0, 2, 9)
MASKED = np.ma.masked_array(X, X == 1)


def test_near_holds_every_value_to_the_tolerance():
    assert near("", [0.96, 1.04], 1, 0.05).passed
    assert near("", [0.94, 1.0, 1.06, math.nan], 1, 0.05).outcomes == (False, True, False, False)


def test_inside_tests_both_ends_and_says_what_it_found():
    check = inside("ratio", [[0.7, 1.0], [1.25, 1.3]], 0.8, 1.25)
    assert check == ("ratio", "0.8 to 1.25", "0.7 to 1.3", (False, True, True, False))
    assert inside("", [-2, -1e-5], 0, 1).computed == "−2 to −1e-05"
    assert inside("", 2, 1, math.inf).required == "1 and above"
    assert inside("", 2, -math.inf, 1).required == "below 1"


def test_a_trend_needs_every_step_of_every_curve():
    assert rises("", [X, X[:3] ** 2]).passed and falls("", [-X]).passed
    assert rises("", [X, np.sin(X)]).computed == "14 of 16 steps"
    for wrong in ([X, np.sin(X)], [-X], [0 * X]):
        assert not rises("", wrong).passed
        assert not falls("", np.negative(wrong)).passed


def test_a_minimum_is_located_between_the_points():
    check = dips("", [(X, (X - 0.9) ** 2)], 0.8, 1)
    assert check.passed and check.computed == "0.9"
    assert not dips("", [(X, (X - 0.9) ** 2)], 1, 2).passed


@pytest.mark.parametrize("y", [np.exp(-X), X, -((X - 1) ** 2), 0 * X, np.maximum(1 - X, 0)])
def test_a_curve_that_does_not_fall_and_then_rise_has_no_minimum(y):
    check = dips("", [(X, y)], -math.inf, math.inf)
    assert not check.passed and check.computed == "no minimum on 1 of 1 curves"


def test_a_state_with_no_answer_fails():
    assert not near("", MASKED, 1, 9).passed
    assert not inside("", MASKED, -9, 9).passed
    assert not rises("", [MASKED]).passed and not falls("", [-MASKED]).passed
    assert not dips("", [(X, (MASKED - 0.5) ** 2)], 0, 2).passed


@pytest.mark.parametrize(
    "check",
    [
        lambda: near("", [], 0, 1),
        lambda: inside("", [], 0, 1),
        lambda: rises("", [[1.0]]),
        lambda: falls("", []),
        lambda: dips("", [], 0, 1),
    ],
)
def test_nothing_passes_for_lack_of_values(check):
    with pytest.raises(ValueError):
        check()
