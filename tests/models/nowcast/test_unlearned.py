from datetime import timedelta

import numpy as np
import pytest

from models.nowcast.sums import period_sums
from models.nowcast.unlearned import declared, suspected
from tests.support.case_series import new_counts, noisy, published_states, steady, until


def weekly(values):
    days = np.full(7 * len(values) - 6, np.nan)
    days[::7] = values
    return new_counts(days)


def last_week(nowcast):
    sums = period_sums(nowcast.reported, nowcast, [nowcast.reported.reported.end])
    return sums.quantiles(np.array([0.025, 0.5, 0.975]))[0]


def test_a_last_week_far_below_the_others_has_both_readings():
    low, median, high = last_week(suspected(weekly([*steady(500, 27), 140])))
    assert low == 140
    assert median == pytest.approx(500, rel=0.1)
    assert high > 550


def test_last_days_that_taper_off_are_suspect_together():
    found = suspected(new_counts(noisy(400 * np.array([1] * 60 + [0.7, 0.5, 0.2]))))
    assert found.positions.tolist() == [60, 61, 62]


@pytest.mark.parametrize(
    "counts",
    [
        weekly([900, 1000, 1100, 1000, 700, 400, 200, 90]),
        weekly([*(1000 * 0.93 ** np.arange(12)), 260]),
        weekly([*steady(500, 20), 2000, 500]),
        weekly([*steady(500, 10), 150, *steady(500, 10), 140]),
        weekly([6, 7, 6, 7, 6, 7, 6, 2]),
        weekly([500, 140]),
        new_counts(noisy(np.tile([500, 500, 500, 500, 500, 200, 60], 10))),
    ],
    ids=[
        "decline",
        "faster decline",
        "after a spike",
        "seen before",
        "few cases",
        "no history",
        "weekend",
    ],
)
def test_an_ordinary_drop_is_believed(counts):
    assert suspected(counts) is None


def test_indias_states_are_seldom_doubted(shared):
    doubted = [
        suspected(until(counts, day)) is not None
        for counts in published_states(shared).values()
        for day in (counts.reported.end - timedelta(days) for days in range(0, 480, 5))
    ]
    assert np.mean(doubted) < 0.01


def test_declared_days_follow_the_trend_and_keep_what_is_reported():
    counts = new_counts([*np.round(100 * 1.03 ** np.arange(60)), 900, 200, 0])
    completed = declared(counts, 3).completed().reported.values
    assert completed[:61].tolist() == counts.reported.values[:61].tolist()
    assert completed[61:] == pytest.approx(100 * 1.03 ** np.arange(61, 63), rel=0.12)
    assert declared(counts, 63) is None
