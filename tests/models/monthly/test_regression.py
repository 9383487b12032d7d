"""Monthly forecasts of made-up counts."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.monthly.baselines import flat_baseline, same_month_baseline
from models.monthly.months import Months, ended_months
from models.monthly.region import monthly_models
from models.monthly.regression import forecast_months
from models.quantiles import MEDIAN
from tests.support.seasonal_counts import NEW_YEARS_EVE, monthly_counts, seasonal


def forecast(*regions):
    return forecast_months([Months(NEW_YEARS_EVE, np.array(each, float)) for each in regions], 6)


def test_one_pool_holds_both_hemispheres():
    made = forecast(*(seasonal(96, peak, seed=peak) for peak in (5, 6, 11)))[..., MEDIAN]
    assert made[0, 5] > 8 * made[0, 0]
    assert made[2, 0] > 8 * made[2, 5]


def test_a_history_without_a_season_gets_none():
    medians = forecast(seasonal(120, 0, swing=0))[0, :, MEDIAN]
    assert medians.max() < 1.4 * medians.min()


def test_a_young_region_borrows_its_pools_season():
    old = [seasonal(96, 5, seed=seed) for seed in range(4)]
    medians = forecast(seasonal(12, 5, seed=9)[-4:], *old)[0, :, MEDIAN]
    assert medians[5] > 4 * medians[0]


def test_intervals_hold_about_what_they_claim():
    counts = np.array([seasonal(78, 6, seed=seed) for seed in range(60)])
    made, truth = forecast(*counts[:, :72]), counts[:, 72:]
    assert 0.9 < ((made[..., 1] <= truth) & (truth <= made[..., -2])).mean() < 0.995


def test_years_of_zeros_forecast_zero():
    made = forecast([0] * 40)[0].round()
    assert made[:, MEDIAN].max() == 0
    assert made.max() < 10


@given(st.lists(st.sampled_from([np.nan, 0, 1, 40, 1e9]), max_size=40), st.integers(0, 10**6))
def test_any_history_gives_ordered_counts(middle, last):
    months = Months(NEW_YEARS_EVE, np.array([3, *middle, last], float))
    for quantiles in monthly_models(months, forecast_months([months], 3)[0], 5e6).values():
        assert quantiles.shape == (3, 23)
        assert (np.diff(quantiles, prepend=0, append=5e6) >= 0).all()


def test_the_baselines_repeat_the_last_month_and_the_last_ten_years():
    months = Months(NEW_YEARS_EVE, np.arange(144.0))
    assert flat_baseline(months, 2)[:, MEDIAN].tolist() == [143, 143]
    # Januaries are 24, 36, ..., 132.
    assert same_month_baseline(months, 1)[0, MEDIAN] == pytest.approx(np.sqrt(73 * 85) - 1)
    assert same_month_baseline(Months(NEW_YEARS_EVE, np.ones(11)), 1) is None


def test_a_month_is_not_known_before_it_ends_or_after_a_missing_total():
    totals = monthly_counts([5, 15, np.nan, 40, 47, 50], is_cumulative=True)
    months = ended_months(totals, date(2020, 6, 29))
    assert months.end == date(2020, 5, 31)
    np.testing.assert_array_equal(months.values, [10, np.nan, np.nan, 7])
    assert ended_months(totals, date(2020, 2, 28)) is None
