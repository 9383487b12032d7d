"""Scores: worked cases, identities, and another implementation."""

import numpy as np
import pytest
import scoringrules
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from models.quantiles import LEVELS, MEDIAN
from models.scoring import score, wis

COUNTS = st.integers(0, 10_000).map(float)
FORECASTS = arrays(float, (3, len(LEVELS)), elements=COUNTS).map(np.sort)
TRUTHS = arrays(float, 3, elements=COUNTS)
UNIFORM = 100 * LEVELS


def test_a_point_forecast_scores_its_absolute_error():
    scores = score(np.full((2, 23), 100.0), np.array([130.0, 90.0]))
    assert scores.wis == pytest.approx([30, 10])
    assert scores.underprediction == pytest.approx([30, 0])
    assert scores.overprediction == pytest.approx([0, 10])
    assert scores.dispersion == pytest.approx([0, 0])
    assert scores.log_wis == pytest.approx(np.log([131 / 101, 101 / 91]))


@given(FORECASTS, TRUTHS)
def test_wis_equals_that_of_scoringrules(quantiles, truth):
    pinball = scoringrules.quantile_score(truth[:, None], quantiles, LEVELS, backend="numpy")
    assert wis(quantiles, truth) == pytest.approx(2 * pinball.mean(axis=1))


@given(FORECASTS, TRUTHS)
def test_wis_is_the_weighted_sum_of_scoringrules_interval_scores(quantiles, truth):
    lower, upper, alpha = quantiles[:, :MEDIAN], quantiles[:, :MEDIAN:-1], 2 * LEVELS[:MEDIAN]
    intervals = scoringrules.interval_score(truth, lower, upper, alpha, backend="numpy")
    expected = (np.abs(truth - quantiles[:, MEDIAN]) / 2 + intervals @ alpha / 2) / 11.5
    scores = score(quantiles, truth)
    assert scores.wis == pytest.approx(expected)
    assert scores.dispersion == pytest.approx((upper - lower) @ alpha / 2 / 11.5)
    assert scores.dispersion + scores.overprediction + scores.underprediction == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("truth", "bias", "in_50", "in_95"),
    [(50, 0, 1, 1), (25, 0.5, 1, 1), (77, -0.6, 0, 1), (0, 1, 0, 0), (100, -1, 0, 0)],
)
def test_bias_and_coverage_follow_where_the_truth_falls(truth, bias, in_50, in_95):
    scores = score(UNIFORM, np.array(float(truth)))
    assert (scores.bias, scores.coverage_50, scores.coverage_95) == pytest.approx(
        (bias, in_50, in_95)
    )


def test_an_unknown_truth_has_no_score():
    assert np.isnan(list(vars(score(UNIFORM, np.array(np.nan))).values())).all()
