"""A short run of the survey in benchmarks/accuracy.py, on other states than the manual's."""

import runpy

import pytest
from conftest import ROOT

survey = runpy.run_path(str(ROOT / "benchmarks" / "accuracy.py"))["survey"]


@pytest.mark.parametrize("theory", ["hnc", "wertheim"])
def test_true_errors_are_within_their_estimates(theory):
    ratios, outcomes, _ = survey(theory, count=30, seed=7)
    assert "ConvergenceError" not in outcomes
    assert len(ratios) >= 10
    assert sum(ratio <= 1 for ratio in ratios) >= 0.95 * len(ratios)
    assert max(ratios) < 10
