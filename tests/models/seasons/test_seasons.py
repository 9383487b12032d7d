"""The usual year, the season's outlook and the endemic channel, on made-up counts."""

from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtri

from models.alerts import Alert
from models.periods import Period
from models.quantiles import LEVELS, MEDIAN
from models.seasons.alerts import above_channel, follow, likely_above_channel
from models.seasons.channel import endemic_channel
from models.seasons.outlook import project_season
from models.seasons.record import WEEKS_A_YEAR, PeriodCounts
from models.seasons.usual import usual_year
from tests.support.seasonal_counts import NEW_YEARS_EVE, month_ends, seasonal


def months(values):
    return PeriodCounts(Period.MONTH, month_ends(len(values))[-1], np.array(values, float))


def around(*medians):
    return np.outer(medians, np.exp(0.2 * ndtri(LEVELS))).round()


@pytest.mark.parametrize("peak", [2, 28])
def test_a_weekly_season_runs_from_low_to_low_in_either_hemisphere(peak):
    length = round(6 * WEEKS_A_YEAR) + peak - 15
    values = seasonal(length + 4, peak, WEEKS_A_YEAR)
    counts = PeriodCounts(Period.WEEK, NEW_YEARS_EVE + timedelta(weeks=length), values[:length])
    outlook = project_season(counts, usual_year(counts), around(*values[length:]), None)
    assert outlook.first == pytest.approx(-10, abs=3)
    assert outlook.peak_horizon[MEDIAN] == pytest.approx(16, abs=3)
    assert outlook.peak_height[1] < 200 * np.exp(1.5) < outlook.peak_height[-2]
    assert outlook.chance_peak_passed < 0.02


def test_growth_zeros_and_waves_without_a_calendar_are_no_season():
    waves = [usual_year(months(seasonal(72, 0, swing=0, seed=seed))) for seed in range(20)]
    assert sum(each is not None for each in waves) <= 2
    assert usual_year(months(10 * 1.05 ** np.arange(60))) is None
    assert usual_year(months(np.zeros(60))) is None


def test_the_last_month_of_a_season_is_the_forecasts():
    counts, forecast = months(seasonal(72, 6)), around(50, 60)
    outlook = project_season(counts, usual_year(counts), forecast, None)
    assert (outlook.last, outlook.so_far) == (1, counts.values[-11:].sum())
    assert outlook.total - outlook.so_far == pytest.approx(forecast[0], abs=1)
    assert set(outlook.peak_height) == {counts.values[-11:].max()}


@given(st.integers(48, 60), st.integers(2, 11), st.integers(0, 10**5))
def test_an_outlook_never_falls_below_what_was_seen_or_is_forecast(length, blank, coming):
    values = seasonal(length, 6)
    values[-blank] = np.nan
    counts, forecast = months(values), around(coming)
    outlook = project_season(counts, usual_year(counts), forecast, None)
    seen = counts.at(np.arange(outlook.first, 1))
    assert outlook.total[0] >= outlook.so_far == np.nansum(seen)
    assert outlook.peak_height[0] >= np.nanmax(seen, initial=0)
    assert outlook.peak_height[MEDIAN] >= 0.99 * coming
    assert outlook.first <= outlook.peak_horizon[0] <= outlook.peak_horizon[-1] <= outlook.last


def test_a_past_epidemic_does_not_raise_the_channel():
    calm = np.repeat([90.0, 100, 110, 100, 100], 12)
    stormy = calm * np.repeat([1, 1, 1, 30, 1], 12)
    for values in (calm, stormy):
        channel = endemic_channel(months(values), 2)
        assert channel.horizons.tolist() == list(range(-11, 3))
        assert set(channel.threshold) == {120}
    assert endemic_channel(months(calm[:30]), 2) is None


def test_an_alert_lasts_from_the_threshold_to_the_upper_quartile():
    def alert(*last):
        counts = months([100] * 48 + list(last))
        return above_channel(counts, endemic_channel(counts, 0))

    assert alert(115) is None
    assert alert(121, 110) == Alert(date(2024, 1, 31), None, date(2024, 2, 29), 110, 120)
    assert alert(121, 100, 110) is None


def test_only_the_next_two_months_can_warn():
    counts = months([100] * 48)
    channel = endemic_channel(counts, 3)
    assert likely_above_channel(counts, channel, around(100, 110, 300)) is None
    assert likely_above_channel(counts, channel, around(100, 130, 300)).judged == date(2024, 2, 29)


def test_an_alert_keeps_its_start_and_then_its_end():
    first, second, third = month_ends(3)
    going = follow([Alert(first, None, first, 9, 5)], Alert(second, None, second, 8, 5), second)
    assert going == [Alert(first, None, second, 8, 5)]
    ended = follow(going, None, third)
    assert follow(ended, None, date.max) == [Alert(first, third, second, 8, 5)]
