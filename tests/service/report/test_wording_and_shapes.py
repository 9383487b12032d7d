import re
from datetime import date
from types import SimpleNamespace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from jobs.outbreak.targets import Target
from models.periods import Period
from service.report import effects, figures, history, words
from service.report.paths import for_target, region_path
from service.report.standing import RegionStanding, Trend
from service.report.subject import Subject

DAY = date(2021, 3, 6)


def standing(last_count, quartiles, chance, growth=None):
    week = SimpleNamespace(status="ok", origin_date=DAY, last_count=last_count)
    week.lower_50, week.median, week.upper_50 = quartiles
    week.chance_of_rise = chance
    region, freshness = SimpleNamespace(label="Here"), SimpleNamespace(last_date=DAY)
    return RegionStanding(region, Subject(Target("cases")), "", freshness, [week], DAY, growth)


@pytest.mark.parametrize(
    ("last_count", "quartiles", "chance", "trend"),
    [
        (100, (101, 120, 140), 0.748, Trend.RISING),
        (100, (95, 120, 140), 0.68, Trend.MAY_RISE),
        (100, (70, 80, 99), 0.25, Trend.FALLING),
        (100, (70, 80, 110), 0.4, Trend.MAY_FALL),
        (100, (101, 102, 103), 0.9, Trend.LEVEL),
        (100, (85, 106, 118), 0.55, Trend.LEVEL),
        (100, (70, 106, 150), 0.55, Trend.UNCLEAR),
        (0, (1, 3, 5), 0.8, Trend.FEW),
        (0, (8, 12, 20), 0.99, Trend.RISING),
    ],
)
def test_a_trend_follows_the_chance_of_a_rise(last_count, quartiles, chance, trend):
    assert standing(last_count, quartiles, chance).trend == trend


@pytest.mark.parametrize(
    ("rt_lower_95", "change", "said"), [(1.1, 0.3, 0.3), (0.9, 0.3, None), (1.1, 0.05, None)]
)
def test_an_unclear_forecast_does_not_hide_a_real_rise(rt_lower_95, change, said):
    growth = SimpleNamespace(rt_lower_95=rt_lower_95, weekly_change=change)
    assert standing(100, (70, 104, 140), 0.5, growth).grew_by == said


def test_a_rising_region_is_listed_before_larger_ones_that_are_less_sure():
    regions = [
        standing(90_000, (50_000, 60_000, 70_000), 0.1),
        standing(6500, (6400, 7000, 7700), 0.7),
        standing(28, (30, 41, 45), 0.8),
    ]
    ordered = sorted(regions, key=lambda each: each.urgency)
    assert [each.trend for each in ordered] == [Trend.RISING, Trend.MAY_RISE, Trend.FALLING]


@pytest.mark.parametrize(
    ("count", "title", "one"),
    [
        ("deaths", "Deaths", "1 death"),
        ("ICU_admissions", "ICU admissions", "1 ICU admission"),
        ("measles", "Counts of measles", "1"),
        ("hMPV cases", "hMPV cases", "1 hMPV case"),
    ],
)
def test_a_count_goes_by_its_own_name(count, title, one):
    subject = Subject(Target(count))
    assert (subject.title, subject.amount(1)) == (title, one)


@given(st.lists(st.text(min_size=1), min_size=2, max_size=2, unique=True))
@example(["weekly_a_b", "weekly_a-b"])
@example(["weekly_flu", "weekly_Flu"])
def test_any_two_targets_get_safe_and_different_files(names):
    paths = [for_target("index.html", each) for each in names]
    assert all(re.fullmatch(r"index\.[a-z0-9-]{1,80}\.html", path) for path in paths)
    assert paths[0] != paths[1]


@pytest.mark.parametrize(
    ("low", "high", "said"),
    [(-20_000, 5000, "No clear effect"), (10, 2345, "10 to 2,340 fewer"), (-9, -3, "3 to 9 more")],
)
def test_a_range_across_zero_is_no_effect(low, high, said):
    assert effects.averted(SimpleNamespace(cases_averted_low=low, cases_averted_high=high)) == said


@pytest.mark.parametrize(
    ("change", "extrapolated", "bounded", "said"),
    [
        (-21, 2, 0, "-21.0 points"),
        (-216, 0, 0, "Not known"),
        (5, 6, 0, "Not known"),
        (5, 0, 6, "Not known"),
    ],
)
def test_an_impossible_or_unfounded_change_is_not_stated(change, extrapolated, bounded, said):
    scenario = SimpleNamespace(retail_change_pp=change, retail_days=10)
    scenario.retail_extrapolated_days, scenario.retail_bounded_days = extrapolated, bounded
    assert effects.association(scenario, "retail") == said


def test_a_month_without_a_report_is_a_gap():
    months = SimpleNamespace(dates=[date(2020, 12, 31), date(2021, 2, 28)], value=[5, 7])
    found = history.reported_periods(months, Period.MONTH, date(2021, 2, 28))
    assert (found.ends[1], found.counts) == (date(2021, 1, 31), [5, None, 7])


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
    daily = SimpleNamespace(dates=days, value=[1, 2, None, 3, 4, 99])
    weeks = history.reported_periods(daily, Period.WEEK, date(2021, 1, 21))
    assert [end.day for end in weeks.ends] == [7, 14, 21]
    assert weeks.counts == [3, None, 7]
    assert history.sparkline(weeks, 10, 7) == "M0.0,4.0M10.0,0.0"


def test_a_correction_is_not_charted_as_negative_cases():
    daily = SimpleNamespace(dates=[date(2021, 1, 7), date(2021, 1, 14)], value=[-500, 0])
    assert history.reported_periods(daily, Period.WEEK, date(2021, 1, 14)).counts == [None, 0]


def test_a_band_does_not_bridge_a_gap():
    days = [date(2021, 1, each) for each in range(1, 5)]
    band = figures.band("", days, [1, 2, None, 3], [5, 6, None, 7], 1)
    assert band["y"] == [1, 2, 6, 5, None, 3, 7, None]
