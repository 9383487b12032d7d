import re
from datetime import date
from types import SimpleNamespace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from service.report import figures, history, words
from service.report.paths import region_path
from service.report.standing import RegionStanding, Trend, judge


@pytest.mark.parametrize(
    ("last_week", "quartiles", "trend"),
    [
        (100, (101, 120, 140), Trend.RISING),
        (100, (99, 120, 140), Trend.UNCLEAR),
        (100, (70, 80, 99), Trend.FALLING),
        (100, (70, 80, 101), Trend.UNCLEAR),
        (100, (101, 102, 103), Trend.LEVEL),
        (0, (1, 3, 5), Trend.FEW),
        (0, (8, 12, 20), Trend.RISING),
    ],
)
def test_a_trend_is_named_only_where_the_forecast_supports_it(last_week, quartiles, trend):
    assert judge(last_week, *quartiles) == trend


@pytest.mark.parametrize(
    ("rt_lower_95", "change", "trend"),
    [(1.1, 0.3, Trend.GREW), (0.9, 0.3, Trend.UNCLEAR), (1.1, 0.05, Trend.UNCLEAR)],
)
def test_an_unclear_forecast_does_not_hide_a_real_rise(rt_lower_95, change, trend):
    day = date(2021, 3, 6)
    week = SimpleNamespace(status="ok", origin_date=day, last_week_cases=100)
    week.lower_50, week.median, week.upper_50 = 90, 110, 140
    growth = SimpleNamespace(rt_lower_95=rt_lower_95, weekly_change=change)
    assert RegionStanding(None, SimpleNamespace(last_date=day), [week], day, growth).trend == trend


def test_a_small_rising_region_does_not_push_a_large_growing_one_down_the_list():
    day, growth = date(2021, 3, 6), SimpleNamespace(rt_lower_95=1.1, weekly_change=0.3)

    def standing(label, last_week, lower_50, median):
        week = SimpleNamespace(status="ok", origin_date=day, last_week_cases=last_week)
        week.lower_50, week.median, week.upper_50 = lower_50, median, 1.1 * median
        region, freshness = SimpleNamespace(label=label), SimpleNamespace(last_date=day)
        return RegionStanding(region, freshness, [week], day, growth)

    regions = [
        standing("Huge", 90_000, 50_000, 60_000),
        standing("Small", 28, 30, 41),
        standing("Large", 6500, 6400, 7000),
    ]
    ordered = sorted(regions, key=lambda each: each.urgency)
    assert [each.trend for each in ordered] == [Trend.GREW, Trend.RISING, Trend.FALLING]


@pytest.mark.parametrize(
    ("value", "shown"), [(0.2, "0"), (999, "999"), (98_765, "98,800"), (-1_234_567, "-1,230,000")]
)
def test_an_estimate_has_three_digits(value, shown):
    assert words.about(value) == shown


@pytest.mark.parametrize(
    ("days", "shown"),
    [(1, "yesterday"), (60, "60 days ago"), (61, "2 months ago"), (731, "2 years ago")],
)
def test_an_age_is_in_a_fitting_unit(days, shown):
    assert words.ago(days) == shown


@given(st.lists(st.text(), min_size=2, max_size=2, unique=True))
@example(["a/b", "A-b"])
@example(["../../x", "東京" * 200])
def test_any_two_ids_get_safe_and_different_files(region_ids):
    paths = [region_path(each) for each in region_ids]
    assert all(re.fullmatch(r"regions/[a-z0-9][a-z0-9-]{1,80}\.html", path) for path in paths)
    assert paths[0] != paths[1]


def test_a_week_without_a_report_is_a_gap_and_not_a_zero():
    days = [date(2021, 1, each) for each in (1, 7, 10, 15, 21, 22)]
    daily = SimpleNamespace(dates=days, new_cases=[1, 2, None, 3, 4, 99])
    weeks = history.reported_weeks(daily, date(2021, 1, 21))
    assert [end.day for end in weeks.ends] == [7, 14, 21]
    assert weeks.cases == [3, None, 7]
    assert history.sparkline(weeks, 10, 7) == "M0.0,4.0M10.0,0.0"


def test_a_correction_is_not_charted_as_negative_cases():
    daily = SimpleNamespace(dates=[date(2021, 1, 7), date(2021, 1, 14)], new_cases=[-500, 0])
    assert history.reported_weeks(daily, date(2021, 1, 14)).cases == [None, 0]


def test_a_band_does_not_bridge_a_gap():
    days = [date(2021, 1, each) for each in range(1, 5)]
    band = figures.band("", days, [1, 2, None, 3], [5, 6, None, 7], 1)
    assert band["y"] == [1, 2, 6, 5, None, 3, 7, None]
