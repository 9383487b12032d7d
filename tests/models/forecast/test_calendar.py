"""Weekly forecasts by day, and for later weeks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from models.forecast.calendar import daily_path, weeks_later
from models.quantiles import LEVELS, MEDIAN

COUNTS = st.integers(0, 10**6).map(float)
DOUBLING = np.outer([1e4, 2e4, 4e4, 8e4], 0.5 + LEVELS).round()


@given(arrays(float, (4, 5), elements=COUNTS).map(np.sort), COUNTS)
def test_the_days_add_up_to_their_weeks_and_never_cross(weekly, last_week):
    path = daily_path(weekly, last_week)
    assert path.reshape(4, 7, 5).sum(axis=1) == pytest.approx(weekly, abs=1e-6)
    assert (np.diff(path, prepend=0) >= 0).all()


def test_steady_growth_gives_a_path_without_steps():
    medians = daily_path(DOUBLING[:, [1, 6, 11, 16, 21]], 5000)[:, 2]
    assert medians[1:] / medians[:-1] == pytest.approx(2 ** (1 / 7), abs=0.04)


def test_later_weeks_lie_between_the_forecast_ones():
    assert (weeks_later(DOUBLING, 0, None) == DOUBLING).all()
    assert (weeks_later(DOUBLING, 7, None)[:3] == DOUBLING[1:]).all()
    assert weeks_later(DOUBLING, 3, None)[0, MEDIAN] == pytest.approx(1e4 * 2 ** (3 / 7), rel=1e-3)


def test_past_the_last_horizon_growth_fades_and_intervals_widen():
    later = weeks_later(DOUBLING, 14, None)
    assert (np.diff(np.log(later[:, MEDIAN]), 2) < 0).all()
    assert (np.diff(later[1:, -1] / later[1:, 0]) > 0).all()
    assert weeks_later(DOUBLING, 14, 150_000).max() == 150_000


@given(st.integers(0, 28))
def test_the_first_four_weeks_move_alike_however_many_follow(days):
    longer = weeks_later(np.vstack([DOUBLING, DOUBLING, DOUBLING]), days, None)
    assert longer.shape == (12, 23)
    assert (longer[:4] == weeks_later(DOUBLING, days, None)).all()
