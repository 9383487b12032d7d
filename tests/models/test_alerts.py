from datetime import date, timedelta
from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from models.alerts import (
    Alert,
    find_accelerations,
    find_early_rises,
    find_new_waves,
    finest_current,
    keep_starts,
    weeks_as_known,
)
from models.series import Series

START = date(2022, 1, 1)
DAYS = np.arange(240)


def day(index):
    return START + timedelta(days=index)


def wave(peak):
    return 10 + 500 * np.exp(-(((DAYS - peak) / 20) ** 2))


def weeks(new):
    series = Series(START, np.asarray(new, float))
    return weeks_as_known(series, series)


def new_waves(new):
    return find_new_waves(weeks(new), 2, 50)


def accelerations(regions):
    return find_accelerations([weeks(new) for new in regions], 0.3)


def test_each_wave_raises_one_alert_well_before_its_peak_and_ends_it_after():
    first, second = new_waves(wave(70) + wave(180))
    assert day(25) < first.start < day(45) < day(70) < first.end < day(100)
    assert day(135) < second.start < day(155)


def test_noise_a_holiday_and_tiny_counts_raise_nothing():
    flat = np.random.default_rng(0).poisson(30, 240)
    flat[100:107] //= 3
    assert new_waves(flat) == []
    assert new_waves(wave(70) / 100) == []
    assert accelerations(np.random.default_rng(1).poisson(4, (30, 240))) == []


@given(st.integers(0, 1000), st.integers(1, 239))
def test_later_days_change_no_alert_that_was_raised_before_them(seed, known):
    random = np.random.default_rng(seed)
    regions = random.poisson([wave(peak) for peak in random.uniform(60, 120, 6)])
    for find, data in ((new_waves, regions[0]), (accelerations, regions)):
        expected = [
            (alert.start, alert.end if alert.end and alert.end < day(known) else None)
            for alert in find(data)
            if alert.start < day(known)
        ]
        assert [(alert.start, alert.end) for alert in find(data[..., :known])] == expected


def test_a_weekly_series_raises_its_alert_on_a_day_of_report():
    reported = np.where(DAYS % 7 == 6, 1.0, np.nan)
    shared_out = wave(70)[:238].reshape(-1, 7).mean(axis=1).repeat(7)
    known = weeks_as_known(Series(START, shared_out), Series(START, reported))
    (alert,) = find_new_waves(known, 2, 50)
    assert (alert.start - START).days % 7 == 6


def test_acceleration_needs_many_regions_at_once():
    flat = [np.full(240, 50)]
    assert accelerations([wave(100)] * 2 + flat) == []
    assert accelerations([wave(100)] * 3 + flat * 9) == []
    (alert,) = accelerations([wave(100)] * 4 + flat * 8)
    assert (alert.value, alert.reference) == (4, 12)
    assert alert.start < day(75) < alert.end


def test_regions_that_stop_reporting_do_not_end_an_alert():
    (alert,) = accelerations([wave(100)[:80]] * 5 + [np.full(240, 50)])
    assert alert.end is None
    assert alert.judged < day(90)


def test_a_start_that_a_revision_moved_stays_as_it_was_announced():
    def alert(start, end=None):
        return Alert(day(start), end and day(end), day(start), 1, 1)

    kept = keep_starts([alert(10, 30), alert(36, 50), alert(200)], [day(33), day(120)])
    assert [each.start for each in kept] == [day(10), day(33), day(200)]


def test_acceleration_is_judged_on_states_once_the_districts_have_stopped():
    states, districts = [weeks(wave(100))] * 3, [weeks(wave(100)[:-3])] * 9
    assert finest_current([districts, states]) is districts
    assert finest_current([districts[:2], states]) is states
    assert finest_current([[weeks(wave(100)[:50])] * 9, states]) is states


def rises(new):
    new_waves = find_new_waves(weeks(new), 2, 50)
    return find_early_rises(weeks(new), new_waves, 1.3, 50), new_waves


def test_a_rise_of_a_half_from_a_plateau_is_announced_until_it_falls_back():
    new = np.interp(DAYS, [100, 120, 150, 160], [600, 900, 900, 750])
    (rise,), new_waves = rises(new)
    assert (new_waves, rise.reference) == ([], 4200)
    assert day(112) <= rise.start <= day(116) and day(158) <= rise.end <= day(163)
    assert [each.end for each in rises(new[:140])[0]] == [None]


def test_a_new_wave_takes_over_from_the_rise_before_it():
    (rise,), (new_wave,) = rises(300 + 4 * wave(120))
    assert rise.start < rise.end == new_wave.start


@given(st.integers(0, 999), st.integers(22, 239))
def test_later_days_move_no_rise_and_none_overlaps_a_new_wave(seed, known):
    new = (100 * np.exp(np.random.default_rng(seed).normal(0, 0.1, 240).cumsum())).round()
    found, new_waves = rises(new)
    assert [(each.start, each.end) for each in rises(new[:known])[0]] == [
        (each.start, each.end if each.end and each.end < day(known) else None)
        for each in found
        if each.start < day(known)
    ]
    ordered = sorted(found + new_waves, key=lambda each: each.start)
    assert all(earlier.end <= later.start for earlier, later in pairwise(ordered))
