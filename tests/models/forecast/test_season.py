"""Seasons, learned from past years."""

import numpy as np
import pytest

from models.forecast.ensemble import forecast_pool
from models.forecast.history import FAR_HORIZONS, History
from models.forecast.panel import lay_out
from models.forecast.season import season_clues, seasonal_baseline
from models.quantiles import MEDIAN, position
from models.series import Series
from tests.support.case_series import MONDAY, noisy


def weekly_means(weeks, peak_week):
    """A flat 50 a week, and a sharp season once a year that nothing in the counts announces."""
    angle = 2 * np.pi * (np.arange(weeks) - peak_week) * 7 / 365.25
    return 50 + 500 * np.exp(20 * (np.cos(angle) - 1))


def weekly(counts):
    return History(Series(MONDAY, np.repeat(counts, 7) / 7), cadence_days=7)


@pytest.mark.parametrize("peak_week", [4, 30])
def test_a_season_is_foreseen_at_any_time_of_year(peak_week):
    means = weekly_means(6 * 52 + peak_week + 3, peak_week)
    history, ahead = weekly(noisy(means[:-12])), means[-12:]
    made = forecast_pool([history], [True], weeks=12)["ensemble"][0]
    assert history.weeks()[-1] < 80
    assert made[9, MEDIAN] > 300
    assert ((made[:, position(0.025)] < ahead) & (ahead < made[:, position(0.975)])).all()
    if peak_week == 4:
        assert (forecast_pool([history], [True])["ensemble"][0] == made[:4]).all()


def test_the_first_of_23_years_count():
    means = weekly_means(23 * 52, 8)
    means[5 * 52 :] = 50
    history = weekly(means)
    panel, origins = lay_out([history], [True])
    usual_change = season_clues(panel, [history])[0].columns(origins, FAR_HORIZONS)[0, -1, -1]
    assert usual_change > 0.1
    assert panel.years == pytest.approx(23, abs=0.1)


def test_one_year_and_a_little_is_no_season():
    history = weekly(weekly_means(70, 8))
    assert not season_clues(lay_out([history], [True])[0], [history])
    assert seasonal_baseline(history) is None


def test_the_seasonal_baseline_is_the_same_weeks_of_past_years():
    means = weekly_means(4 * 52 + 12, 6)
    made = seasonal_baseline(weekly(means[:-12]))
    assert made[:3, MEDIAN] == pytest.approx(means[-12:-9], rel=0.05)
    assert made[7, MEDIAN] > 400
    assert made[7, -1] == pytest.approx(means[:-12].max(), rel=0.04)
