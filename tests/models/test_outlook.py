from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.outlook import describe_wave, project_wave
from models.quantiles import LEVELS, MEDIAN, position
from models.repair import repair
from models.waves import Pin, find_waves
from tests.support.case_series import MONDAY, bells, new_counts, noisy

LOW, HIGH = position(0.05), position(0.95)
WAVE = noisy(bells(220, (100, 5000), width=25))


def outlook_of(values, population=2e7, forecast=None):
    counts = new_counts(values)
    new = repair(counts).new
    waves = find_waves(counts, new, [Pin(1, MONDAY, None)])
    return project_wave(describe_wave(new, waves, population, forecast))


def test_the_intervals_hold_the_truth_and_narrow_as_the_wave_goes_on():
    outlooks = [outlook_of(WAVE[:days]) for days in (45, 86, 100, 130)]
    for outlook in outlooks:
        assert outlook.total[LOW] <= WAVE.sum() <= outlook.total[HIGH]
    widths = [outlook.total[HIGH] / outlook.total[LOW] for outlook in outlooks]
    assert widths == sorted(widths, reverse=True)
    assert (outlooks[0].is_determined, outlooks[-1].is_determined) == (False, True)


def test_a_rising_wave_peaks_later_and_higher():
    outlook = outlook_of(WAVE[:70])
    assert outlook.peak_dates[MEDIAN] > MONDAY + timedelta(days=70)
    assert outlook.peak_dates[LOW] <= MONDAY + timedelta(days=100) <= outlook.peak_dates[HIGH]
    assert WAVE[69] < outlook.peak_height[MEDIAN] and outlook.peak_height[HIGH] > 5000


def test_a_falling_wave_has_had_its_peak():
    outlook = outlook_of(WAVE[:150])
    assert outlook.peak_dates[LOW] == outlook.peak_dates[HIGH]
    assert abs(outlook.peak_dates[MEDIAN] - MONDAY - timedelta(days=100)).days <= 3
    assert 4900 < outlook.peak_height[MEDIAN] < 5100


def test_lumpy_counts_widen_the_interval():
    lumps = np.random.default_rng(1).gamma(4, 1 / 4, 130)
    smooth, lumpy = outlook_of(WAVE[:130]), outlook_of(np.round(WAVE[:130] * lumps))
    assert lumpy.total[HIGH] / lumpy.total[LOW] > smooth.total[HIGH] / smooth.total[LOW]


def forecast_of(*medians):
    return np.round(np.outer(medians, 0.5 + LEVELS))


@pytest.mark.parametrize("days", [70, 100, 160])
@pytest.mark.parametrize("growth", [0.5, 1, 1.5])
def test_the_cases_left_are_at_least_those_of_the_forecast(days, growth):
    forecast = forecast_of(*WAVE[days - 7 : days].sum() * growth ** np.arange(1, 5))
    outlook = outlook_of(WAVE[:days], forecast=forecast)
    assert (outlook.total - WAVE[:days].sum() >= forecast.sum(axis=0))[MEDIAN:].all()
    assert outlook.end_dates[MEDIAN] >= MONDAY + timedelta(days=days - 1 + 28)


def test_a_wave_has_not_peaked_while_its_forecast_goes_higher():
    outlook = outlook_of(WAVE[:120], forecast=forecast_of(30_000, 42_000, 49_000, 45_000))
    assert outlook.peak_height[MEDIAN] == 7000
    assert outlook.peak_dates[MEDIAN] == MONDAY + timedelta(days=119 + 18)


def test_a_wave_that_has_fallen_far_may_end_within_the_forecasts_weeks():
    forecast = forecast_of(*[WAVE[153:160].sum()] * 4)
    outlook = outlook_of(WAVE[:160], forecast=forecast)
    assert outlook.end_dates[LOW] < MONDAY + timedelta(days=159 + 28)
    assert outlook.total[LOW] - WAVE[:160].sum() < forecast[:, LOW].sum()


def test_under_two_weeks_give_no_outlook():
    assert outlook_of(WAVE[80:93]) is None


def test_a_population_below_the_cases_so_far_bounds_nothing():
    np.testing.assert_array_equal(
        outlook_of(WAVE[:90], 50).total, outlook_of(WAVE[:90], None).total
    )


@given(
    st.floats(0, 1e4),
    st.floats(0.7, 1.4),
    st.integers(20, 50),
    st.floats(1, 1e3),
    st.none() | st.lists(st.floats(0, 1e6), min_size=4, max_size=4),
)
def test_the_total_lies_between_the_cases_so_far_and_the_population(
    level, growth, days, room, medians
):
    values = noisy(level * growth ** np.arange(days))
    population = max(values.sum(), 1) * room
    outlook = outlook_of(values, population, medians and forecast_of(*medians))
    if outlook:
        assert values.sum() <= outlook.total[0] and outlook.total[-1] <= population
        for quantiles in (
            outlook.total,
            outlook.peak_height,
            outlook.peak_dates,
            outlook.end_dates,
        ):
            assert list(quantiles) == sorted(quantiles)
