"""The models of one region, and the choice among them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.forecast.history import LARGEST_COUNT, History, as_counts
from models.forecast.region import forecast_region
from models.quantiles import MEDIAN, position
from models.series import Series
from tests.support.case_series import MONDAY, noisy, steady


def history(days, **known):
    return History(Series(MONDAY, np.array(days, dtype=float)), **known)


def made(model, days, **known):
    return forecast_region(history(days, **known), {}).by_model[model]


def test_the_baseline_stays_at_last_week_and_walks_on_past_changes():
    quantiles = made("baseline", np.repeat([100, 110] * 10, 7))
    assert (quantiles[:, MEDIAN] == 770).all()
    assert quantiles[0, [0, -1]].tolist() == [700, 840]
    assert quantiles[3, [0, -1]].tolist() == [490, 1050]


def test_damped_growth_goes_on_more_and_more_slowly():
    days = 1000 * 1.5 ** (np.arange(28) / 7)
    medians = [days[-7:].sum(), *made("damped_growth", days)[:, MEDIAN]]
    assert np.diff(np.log(medians)) == pytest.approx(np.log(1.5) * 0.6 ** np.arange(1, 5), abs=1e-3)


def test_ten_days_of_a_growing_outbreak_give_a_rising_forecast():
    days = 20 * 1.1 ** np.arange(10)
    forecasts = forecast_region(history(days), {})
    assert forecasts.published == "damped_growth"
    assert forecasts.by_model["damped_growth"][0, MEDIAN] > 1.3 * days[-7:].sum()


@pytest.mark.parametrize("known", [7, 8, 10, 13])
@pytest.mark.parametrize("doubling_days", [2.5, 3, 5])
def test_a_young_outbreaks_interval_holds_growth_that_does_not_fade(known, doubling_days):
    days = 200 * 2 ** (np.arange(known + 28) / doubling_days)
    upper = made("damped_growth", days[:known])[:, position(0.975)]
    assert (upper >= 0.98 * days[known:].reshape(4, 7).sum(axis=1)).all()


def test_one_lumpy_report_in_a_young_outbreak_is_not_taken_for_lasting_growth():
    assert made("damped_growth", [5, 0, 0, 9, 0, 0, 0, 90])[3, position(0.975)] < 10_000


def test_an_erratic_region_gets_wider_intervals_than_a_steady_one():
    erratic = np.repeat([50, 200, 40, 180, 60, 220, 100, 100], 7)
    assert np.ptp(made("damped_growth", erratic)) > 3 * np.ptp(made("damped_growth", steady(100)))


def test_an_anchored_curve_carries_a_gompertz_wave_on():
    days = np.diff(1e5 * np.exp(-8 * np.exp(-0.05 * np.arange(89))), prepend=0)
    medians = made("anchored_gc", days[:61], wave_start=MONDAY)[:, MEDIAN]
    assert medians == pytest.approx(days[61:].reshape(4, 7).sum(axis=1), rel=0.02)
    assert "anchored_gc" not in forecast_region(history(days), {}).by_model


def test_tiny_counts_get_the_sparse_model_unless_the_ensemble_sees_them_take_off():
    calm, rising = ({"ensemble": np.full((4, 23), count)} for count in (1.0, 40.0))
    assert forecast_region(history([0, 0, 0, 1] * 20), calm).published == "sparse_counts"
    assert forecast_region(history([0, 0, 0, 1] * 20), rising).published == "ensemble"
    assert forecast_region(history(steady(5)), calm).published == "ensemble"


def test_a_quiet_region_keeps_a_season_that_is_expected_after_the_fourth_week():
    learned = {"ensemble": np.repeat([1.0, 80.0], 6)[:, None].repeat(23, axis=1)}
    forecasts = forecast_region(history([0] * 100), learned, 12)
    assert forecasts.by_model[forecasts.published][:, MEDIAN].tolist() == [0] * 6 + [80] * 6


@pytest.mark.parametrize("quiet", [0, 200])
@pytest.mark.parametrize("known", [14, 18, 21, 30])
def test_the_upper_bound_holds_a_doubling_every_three_days(quiet, known):
    days = noisy(np.append(np.full(quiet, 0.3), 2 * 2 ** (np.arange(known + 28) / 3)))
    past, ahead = days[:-28], days[-28:].reshape(4, 7).sum(axis=1)
    level = np.full((4, 23), past[-7:].sum())
    made = forecast_region(history(past), {"network": level}).by_model["network"]
    assert (made[:, position(0.975)] >= ahead).all()
    assert (made[:, : position(0.9)] == level[:, : position(0.9)]).all()


@pytest.mark.parametrize(
    "weeks", [[0, 0, 0, 70], [7, 140, 350], [700, 7, 21, 70, 210]], ids=["lump", "slowing", "again"]
)
def test_not_every_fast_rise_is_a_take_off(weeks):
    level = np.full((4, 23), weeks[-1], dtype=float)
    made = forecast_region(history(np.repeat(weeks, 7) / 7), {"network": level})
    assert (made.by_model["network"] == level).all()


def test_a_run_of_zeros_gives_zero_without_certainty():
    quantiles = made("sparse_counts", [0] * 100)
    assert (quantiles[:, MEDIAN] == 0).all()
    assert (quantiles[:, position(0.975)] >= 1).all()
    assert quantiles.max() < 10


@given(
    st.lists(st.sampled_from([0, 0, 1, 30, 1e4, 1e12]), min_size=7, max_size=50),
    st.sampled_from([None, 500.5, 1e9]),
)
def test_any_history_gives_ordered_whole_counts_within_the_population(days, population):
    forecasts = forecast_region(history(days, population=population, wave_start=MONDAY), {})
    for quantiles in forecasts.by_model.values():
        assert quantiles.shape == (4, 23)
        assert (np.diff(quantiles, prepend=0) >= 0).all()
        assert (quantiles == quantiles.round()).all()
        assert quantiles.max() <= (population or LARGEST_COUNT)


def test_a_model_that_gives_no_number_fails_aloud():
    with pytest.raises(ValueError, match="not a number"):
        as_counts(np.full((4, 23), np.nan), None)
