from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.nowcast.learned import learn
from models.nowcast.revisions import Revisions
from models.nowcast.sums import HORIZONS, period_sums, recent_reports
from models.periods import Period
from models.quantiles import MEDIAN
from models.scoring import score
from tests.support.late_reports import MONDAY, WEEKLY_DELAYS, as_date, known_on, loaded_on, report

LAST = MONDAY + 139
GROWING = 300 * 1.015 ** np.arange(140)


def nowcasts(by_region, day=LAST, **kind):
    known = {name: known_on(each, day, **kind) for name, each in by_region.items()}
    counts, revisions = ({name: each[n] for name, each in known.items()} for n in (0, 1))
    return learn(counts, revisions).late


def last_week(nowcast):
    return nowcast.completed().new().values[-7:].sum()


def test_a_growing_outbreak_is_completed_and_old_days_stay():
    final, revisions = report(GROWING)
    found = nowcasts({"town": revisions})["town"]
    assert found.reported.new().values[-7:].sum() < 0.6 * final[-7:].sum()
    assert last_week(found) == pytest.approx(final[-7:].sum(), rel=0.03)
    assert found.completed().new().values[:100].tolist() == final[:100].tolist()
    # 0.8 ** 17 is the last share above 2% that is missing.
    assert abs((as_date(LAST - 16) - found.unsettled_from).days) <= 2


def test_running_totals_are_completed_like_new_counts():
    _, new = report(GROWING)
    totals = [known_on(new, day)[0].total().values for day in range(MONDAY, LAST + 1)]
    day = np.concatenate([MONDAY + np.arange(len(each)) for each in totals])
    released = np.repeat(np.arange(MONDAY, LAST + 1), np.arange(1, 141))
    revisions = Revisions(day, released, np.concatenate(totals))
    found = nowcasts({"town": revisions}, is_cumulative=True)["town"]
    assert last_week(found) == pytest.approx(last_week(nowcasts({"town": new})["town"]), rel=0.005)


def test_loads_at_irregular_times_teach_the_same_delays():
    final, revisions = report(GROWING)
    days = LAST - np.array([80, 71, 59, 56, 45, 33, 31, 22, 13, 9, 0])
    found = nowcasts({"town": loaded_on(revisions, days)})["town"]
    assert last_week(found) == pytest.approx(final[-7:].sum(), rel=0.04)


def test_a_release_counts_from_its_last_day_and_not_from_when_it_was_loaded():
    _, revisions = report(GROWING)
    weekly = loaded_on(revisions, LAST - 7 * np.arange(10)[::-1])
    tardy = replace(weekly, released=weekly.released + weekly.released % 5)
    late = nowcasts({"town": tardy}, LAST + 5)["town"]
    assert last_week(late) == last_week(nowcasts({"town": weekly})["town"])


def test_a_large_region_keeps_its_own_delays_and_a_small_one_borrows():
    fast_final, fast = report(GROWING, [0.7, 0.2, 0.1])
    slow_final, slow = report(10 * GROWING)
    found = nowcasts({"fast": fast, "slow": slow, "small": report(np.full(140, 0.3))[1]})
    assert last_week(found["fast"]) == pytest.approx(fast_final[-7:].sum(), rel=0.03)
    assert last_week(found["slow"]) == pytest.approx(slow_final[-7:].sum(), rel=0.03)
    assert found["small"].share[-1] == pytest.approx(0.23, abs=0.04)


def test_counts_that_are_revised_down_are_nowcast_down():
    days = MONDAY + 7 * np.arange(20)
    revisions = Revisions(
        days.repeat(2), (days[:, None] + [0, 7]).ravel(), np.tile([1200.0, 1000], 20)
    )
    found = nowcasts({"town": revisions}, days[-1])["town"]
    assert found.completed().reported.values[-1] == pytest.approx(1000, rel=0.02)


def test_a_mistake_that_was_corrected_teaches_nothing():
    final, right = report(np.full(20, 1000), [0.9, 0.1], step=7)
    is_mistaken = (right.day == MONDAY + 7 * 17) & (right.released == right.day)
    mistaken = replace(right, value=np.where(is_mistaken, 10, 1) * right.value)
    found = nowcasts({"town": mistaken}, MONDAY + 7 * 19)["town"]
    assert found.completed().reported.values[-1] == pytest.approx(final[-1], rel=0.03)


def test_months_are_completed():
    ends = pd.date_range("2021-01-31", periods=25, freq="ME").to_numpy("datetime64[D]").astype(int)
    day, released = ends[:-1].repeat(2), ends.repeat(2)[1:-1] + 3
    revisions = Revisions(day, released, np.tile([400.0, 1000], 24))
    found = nowcasts({"town": revisions}, ends[-2] + 3, period=Period.MONTH)["town"]
    sums = period_sums(found.reported, found, [as_date(each) for each in ends[-3:-1]])
    assert sums.reported.tolist() == [1000, 400]
    assert sums.quantiles()[:, MEDIAN] == pytest.approx(1000, rel=0.02)


@pytest.mark.parametrize("corrected", [slice(0), slice(90, 93), slice(0, 100)])
def test_corrections_and_a_rewritten_history_are_not_late_reports(corrected):
    regions = {}
    for seed in range(4):
        _, prompt = report(GROWING, [1.0], seed=seed)
        day, value = prompt.day[corrected], prompt.value[corrected]
        again = Revisions(day, np.full(len(day), MONDAY + 100), np.round(1.3 * value))
        columns = zip(*(list(vars(each).values())[:3] for each in (prompt, again)), strict=True)
        regions[f"town {seed}"] = Revisions(*map(np.concatenate, columns))
    assert nowcasts(regions) == {}


def test_days_with_nothing_reported_follow_the_trend():
    _, revisions = report(np.full(140, 50), [0, 0, 0, 0.1, 0.2, 0.3, 0.2, 0.1, 0.1])
    found = nowcasts({"town": revisions})["town"]
    assert found.reported.new().values[-3:].tolist() == [0, 0, 0]
    assert found.completed().new().values[-3:] == pytest.approx(50, rel=0.25)


@pytest.mark.parametrize("level", [6, 80])
def test_a_weekly_list_with_little_known_at_first_is_calibrated(level):
    weeks = np.arange(260)
    means = level * np.exp(np.sin(weeks / 8.3) + np.random.default_rng(1).normal(0, 0.15, 260))
    final, revisions = report(means, WEEKLY_DELAYS, step=7)
    quantiles, stood = [], []
    for week in weeks[20::4]:
        found = nowcasts({"town": revisions}, MONDAY + 7 * week)["town"]
        sums = period_sums(found.reported, found, [as_date(MONDAY + 7 * week)])
        quantiles.append(sums.quantiles()[0])
        stood.append(sums.reported[0])
    scores = score(np.array(quantiles), final[20::4].astype(float))
    assert scores.wis.sum() < 0.3 * (final[20::4] - stood).sum()
    assert scores.coverage_95.mean() >= 0.88
    assert 0.35 <= scores.coverage_50.mean() <= 0.75


@settings(max_examples=25)
@given(
    st.sampled_from([1, 7]),
    st.booleans(),
    st.lists(
        st.tuples(st.integers(0, 25), st.integers(0, 12), st.sampled_from([-3, 0, 1, 8, 1e9])),
        min_size=1,
        max_size=150,
    ),
)
def test_any_releases_give_ordered_whole_numbers(step, is_cumulative, rows):
    period, delay, value = np.array(sorted(rows + [(n, 0, 2) for n in range(26)])).T
    day = MONDAY + step * period.astype(int)
    revisions = Revisions(day, day + step * delay.astype(int), value)
    for found in nowcasts({"town": revisions}, day.max(), is_cumulative=is_cumulative).values():
        ends = [Period.WEEK.end(as_date(day.max()), each) for each in HORIZONS]
        quantiles = period_sums(found.reported, found, ends).quantiles()
        assert (np.diff(quantiles, prepend=0) >= 0).all()
        recent = recent_reports(found)
        low, high = recent.quantiles(np.array([0.025, 0.975]))
        assert ((low <= recent.completed) & (recent.completed <= high)).all()
        assert (recent.completed % 1 == 0).all()
        assert (recent.completed >= np.minimum(recent.reported, 0)).all()
