from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.repair import repair
from models.waves import Pin, carry_on, find_waves
from tests.support.case_series import (
    MONDAY,
    as_totals,
    bells,
    new_counts,
    noisy,
    published_states,
    steady,
    until,
)

THREE_WAVES = noisy(bells(400, (70, 500), (200, 1500), (340, 800), floor=30))


def day(index):
    return MONDAY + timedelta(days=index)


def waves_of(counts, *pins, **settings):
    return find_waves(counts, repair(counts).new, pins, **settings)


@pytest.mark.parametrize("height", [15, 300, 1e6])
def test_two_waves_are_found_at_any_size(height):
    values = noisy(bells(260, (70, height), (200, 2 * height), floor=height / 20))
    first, second = waves_of(new_counts(values))
    assert abs(first.peak - day(70)).days <= 10 and abs(second.peak - day(200)).days <= 10
    assert day(105) < first.end < second.start < day(165)
    assert second.end is None
    assert first.cases + second.cases == values.sum()


def test_waves_of_a_weekly_series_hold_whole_reports():
    values = np.full(393, np.nan)
    values[::7] = THREE_WAVES[:399].reshape(-1, 7).sum(axis=1)
    waves = waves_of(new_counts(values))
    assert [wave.end and wave.end.weekday() for wave in waves] == [0, 0, None]
    assert sum(wave.cases for wave in waves) == np.nansum(values)


@pytest.mark.parametrize("values", [[0] * 90, [3], steady(0.1, 400)])
def test_stray_cases_are_no_wave(values):
    assert waves_of(new_counts(values)) == ()


@pytest.mark.parametrize("rate", [3, 30, 3000])
def test_noise_does_not_split_a_wave(rate):
    assert len(waves_of(new_counts(steady(rate, 700)))) == 1


def test_a_ripple_after_a_large_wave_is_no_wave():
    assert len(waves_of(new_counts(noisy(bells(260, (70, 9000), (200, 150), floor=20))))) == 1


def test_a_wave_that_dies_out_ends_but_one_whose_reports_stop_does_not():
    values = noisy(bells(250, (70, 500)))
    (wave,) = waves_of(new_counts(values))
    assert day(120) < wave.end < day(160)
    values[85:] = 0
    assert [wave.end for wave in waves_of(new_counts(values))] == [None]


def test_a_larger_swing_merges_waves():
    assert len(waves_of(new_counts(THREE_WAVES))) == 3
    assert len(waves_of(new_counts(THREE_WAVES), swing=100)) == 1


def test_history_before_the_first_total_is_in_no_wave():
    (wave,) = waves_of(as_totals([100] * 30, history=50_000))
    assert (wave.start, wave.cases) == (MONDAY, 3000)


def test_pins_keep_their_dates_and_numbers_and_detection_goes_on_after_them():
    pinned, found = waves_of(new_counts(THREE_WAVES), Pin(4, day(10), day(230)))
    assert (pinned.number, pinned.start, pinned.end) == (4, day(10), day(230))
    assert pinned.cases == THREE_WAVES[10:231].sum()
    assert (pinned.is_pinned, found.is_pinned, found.number) == (True, False, 5)
    assert abs(found.peak - day(340)).days <= 5


def test_a_pinned_wave_is_carried_on_until_its_cases_die_out():
    def carried(floor):
        counts = new_counts(noisy(bells(250, (70, 5000), floor=floor)))
        (pinned,) = waves_of(counts, Pin(3, day(10), day(110)))
        return carry_on(counts, repair(counts).new, pinned), counts.reported.values[10:].sum()

    wave, cases = carried(floor=200)
    assert (wave.number, wave.start, wave.end, wave.cases) == (3, day(10), None, cases)
    assert carried(floor=20)[0] is None


def test_an_open_pin_stays_open_until_the_next_pin():
    pins = Pin(1, day(0), None), Pin(2, day(130), None), Pin(3, day(999), None)
    assert [wave.end for wave in waves_of(new_counts(THREE_WAVES), *pins)] == [day(129), None]


@given(
    st.lists(st.tuples(st.integers(0, 300), st.floats(0, 3000)), max_size=5),
    st.floats(0, 50),
    st.integers(1, 299),
)
def test_more_days_change_no_closed_wave_and_no_start(peaks, floor, known_days):
    counts = new_counts(noisy(bells(300, (0, 0), *peaks, floor=floor, width=10)))
    earlier = until(counts, day(known_days))
    before, after = find_waves(earlier, earlier.reported), find_waves(counts, counts.reported)
    for old, new in zip(before, after[: len(before)], strict=True):
        assert old == new if old.end else old.start == new.start
    dates = [each for wave in after for each in (wave.start, wave.peak, wave.end) if each]
    assert dates == sorted(dates)


def test_each_published_state_has_a_wave_in_2020_and_one_in_spring_2021(shared):
    for name, counts in published_states(shared).items():
        peaks = [(wave.peak.year, wave.peak.month) for wave in waves_of(counts)]
        assert len(peaks) <= 5, name
        assert peaks[0][0] == 2020 and {(2021, 4), (2021, 5)} & set(peaks), name


@pytest.mark.parametrize("name", ["Delhi", "Kerala"])
def test_a_daily_replay_takes_back_no_date(shared, name):
    counts, before = published_states(shared)[name], ()
    for index in range(len(counts.reported)):
        now = waves_of(until(counts, counts.reported.day(index)))
        for old, new in zip(before, now[: len(before)], strict=True):
            assert old == new if old.end else old.start == new.start
        before = now
    assert len(before) >= 3
