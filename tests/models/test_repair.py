from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.repair import Kind, Rules, list_falls, list_stop, repair
from tests.support.case_series import (
    MONDAY,
    as_totals,
    bells,
    india_states,
    new_counts,
    noisy,
    published_states,
    steady,
    until,
)

both_forms = pytest.mark.parametrize("form", [new_counts, as_totals])


def day(index):
    return MONDAY + timedelta(days=index)


def kinds(repaired):
    return [fault.kind for fault in repaired.faults]


def reported_on(values, weekdays):
    """Each day's cases held back until the next of these weekdays."""
    totals = np.cumsum(values) * np.isin(np.arange(len(values)) % 7, weekdays)
    return np.diff(np.maximum.accumulate(totals), prepend=0)


@both_forms
@pytest.mark.parametrize(
    "values",
    [noisy(bells(200, (90, 3000))), steady(0.3, 300), steady(3, 300), [500] * 40, [0] * 40],
    ids=["a wave to its true end", "sparse", "small", "constant", "no cases"],
)
def test_a_sound_series_is_left_as_it_is(form, values):
    repaired = repair(form(values))
    assert repaired.faults == ()
    assert (repaired.new.start, repaired.cadence_days) == (MONDAY, 1)
    np.testing.assert_array_equal(repaired.new.values, values)


def test_a_first_total_is_history():
    assert repair(as_totals([10, 12], history=9000)).new.values.tolist() == [10, 12]
    assert len(repair(as_totals([], history=9000)).new) == 0


@both_forms
def test_a_falling_total_becomes_a_usual_day(form):
    values = steady(1000)
    values[40] = -10_000
    repaired = repair(form(values))
    (fault,) = repaired.faults
    assert (fault.kind, fault.start, fault.reported) == (Kind.FALLING_TOTAL, day(40), -10_000)
    assert repaired.new.values[40] == pytest.approx(1000, rel=0.05)
    np.testing.assert_array_equal(np.delete(repaired.new.values, 40), np.delete(values, 40))


def test_a_fall_on_the_last_day_is_no_report():
    assert repair(as_totals([*steady(1000), -5000])).new.end == day(69)


@pytest.mark.parametrize(("jump", "fall"), [(40, 41), (41, 40), (40, 44), (68, 69)])
def test_a_jump_that_is_undone_cancels_out(jump, fall):
    values = steady(200)
    values[[jump, fall]] += [50_000, -50_000]
    repaired = repair(as_totals(values))
    assert kinds(repaired) == [Kind.UNDONE_JUMP]
    assert repaired.new.values.sum() == values.sum()
    assert repaired.new.values.max() < 260


@both_forms
@pytest.mark.parametrize("index", [0, 40, 68, 69])
def test_a_backlog_is_brought_down_to_a_usual_day(form, index):
    values = steady(300)
    values[index] *= 10
    repaired = repair(form(values))
    assert kinds(repaired) == [Kind.BACKLOG]
    assert repaired.new.values[index] == pytest.approx(300, rel=0.15)


def test_a_backlog_first_makes_up_for_the_low_days_before_it():
    values = steady(1000)
    values[40:45] += [-900, -900, -900, -900, 3600]
    repaired = repair(new_counts(values)).new.values
    np.testing.assert_allclose(repaired[40:45], 1000, rtol=0.15)


@pytest.mark.parametrize(
    "values",
    [
        noisy(5 * 1.3 ** np.arange(35)),
        [*steady(50), 400, 420, 390],
        [0] * 20 + [1, 0, 2, 1, 40],
    ],
    ids=["doubling in under three days", "a step that lasts", "a young outbreak"],
)
def test_a_surge_is_not_a_backlog(values):
    assert repair(new_counts(values)).faults == ()


@both_forms
@pytest.mark.parametrize(("silent", "kind"), [(3, Kind.MISSING_DAYS), (40, Kind.STOPPED)])
def test_silence_at_the_end_is_not_the_end_of_the_outbreak(form, silent, kind):
    repaired = repair(form([*steady(40), *[0] * silent]))
    (fault,) = repaired.faults
    assert repaired.new.end == day(69)
    assert (fault.kind, fault.start, fault.repaired) == (kind, day(70), None)


def test_zeros_after_one_cluster_are_believed():
    values = [0, 1, 0, 0, 0, 2, 0, 0, 1, 0, 0, 0, 0, 0, 0, 18, 0, 0, 0, 0]
    assert repair(new_counts(values)).new.values.tolist() == values


@both_forms
def test_a_report_that_catches_up_is_shared_among_its_days(form):
    values = steady(200)
    values[43], values[40:43] = values[40:44].sum(), 0
    repaired = repair(form(values))
    assert kinds(repaired) == [Kind.MISSING_DAYS]
    assert repaired.new.values[40:44].tolist() == [values[43] / 4] * 4


@pytest.mark.parametrize("gap", [np.nan, 0])
def test_days_that_no_report_makes_up_for_are_estimated(gap):
    values = steady(200)
    values[40:45] = gap
    np.testing.assert_allclose(repair(new_counts(values)).new.values[40:46], 200, rtol=0.2)


def test_absent_rows_in_a_sparse_list_add_no_cases():
    values = [1, np.nan, np.nan, 2, np.nan, 1, np.nan, np.nan, np.nan, np.nan, 1]
    assert repair(new_counts(values)).new.values.sum() == pytest.approx(5)


@both_forms
@pytest.mark.parametrize("weekdays", [range(6), range(5), range(1, 5)])
@pytest.mark.parametrize("rate", [8, 5000])
def test_weekend_gaps_are_listed_once_and_keep_the_weekly_sum(form, weekdays, rate):
    values = reported_on(steady(rate, 76), weekdays)  # to a Saturday
    repaired = repair(form(values))
    assert kinds(repaired) == [Kind.WEEKEND_GAPS]
    assert repaired.cadence_days == 1
    assert repaired.new.values[7:].min() > 0
    assert repaired.new.values[-7:].sum() == pytest.approx(values[-7:].sum())


@both_forms
@pytest.mark.parametrize("rate", [2, 300])
def test_a_move_to_weekly_reports_is_followed(form, rate):
    values = steady(rate, 105)
    values[70:] = reported_on(values[70:], [2])
    repaired = repair(form(values))
    assert (repaired.cadence_days, repaired.new.end) == (7, day(100))
    assert Kind.WEEKLY_REPORTS in kinds(repaired)
    assert repaired.new.values[-7:].tolist() == [values[100] / 7] * 7


def test_a_weekly_series_covers_the_week_before_each_date_and_bridges_a_missing_week():
    values = np.full(43, np.nan)
    values[::7] = [70, 140, 210, np.nan, 350, 420, 490]
    repaired = repair(new_counts(values))
    assert (repaired.new.start, repaired.cadence_days) == (day(-6), 7)
    np.testing.assert_allclose(repaired.new.values.reshape(7, 7).sum(axis=1), np.arange(1, 8) * 70)


def test_a_copied_day_is_estimated_and_a_copied_end_is_left_off():
    values = np.round(steady(5000) * np.tile([1, 1.2, 1.3, 1.1, 0.9, 0.7, 0.6], 10))
    values[40], values[-2:] = values[39], values[-3]
    repaired = repair(new_counts(values))
    assert kinds(repaired) == [Kind.COPIED_DAY] * 2
    assert repaired.new.values[40] == (values[39] + values[41]) / 2
    assert repaired.new.end == day(67)


@pytest.mark.parametrize(
    ("rule", "last_days"),
    [
        ("backlogs", [30_000]),
        ("missing_reports", [0]),
        ("copied_days", [3001] * 3),
        ("falling_totals", [-900, 3000]),
    ],
)
def test_a_rule_can_be_switched_off_or_its_days_kept(rule, last_days):
    counts = new_counts([*steady(3000), *last_days])
    as_reported = np.maximum(counts.reported.values, 0).tolist()
    assert repair(counts).new.values.tolist() != as_reported
    off = Rules(**{"missing_reports": False, rule: False})
    assert repair(counts, off).new.values.tolist() == as_reported
    kept = Rules(kept_days=(day(70), day(71), day(72)))
    assert repair(counts, kept).new.values.tolist() == as_reported


def test_a_day_can_be_declared_a_backlog():
    values = steady(300)
    values[40] = 700
    assert repair(new_counts(values)).faults == ()
    forced = repair(new_counts(values), Rules(backlogs=False, backlog_days=(day(40), day(900))))
    assert forced.new.values[40] == pytest.approx(300, rel=0.15)


def test_falls_and_stops_are_listed_without_a_repair():
    counts = as_totals([5, -2, 4])
    assert [(fault.start, fault.reported) for fault in list_falls(counts)] == [(day(1), -2)]
    assert list_stop(counts, day(3)) == list_stop(counts, day(9), cadence_days=7) == ()
    kinds = [list_stop(counts, day(newest))[0].kind for newest in (4, 16, 17)]
    assert kinds == [Kind.MISSING_DAYS, Kind.MISSING_DAYS, Kind.STOPPED]
    assert [(fault.start, fault.end) for fault in list_stop(counts, day(17))] == [(day(3), day(17))]


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([np.nan, 0, 0.5, 1, 30, 33, 400, 1e9, -3, -400]), st.integers(1, 9)
        ),
        min_size=1,
        max_size=30,
    ),
    st.booleans(),
    st.lists(st.integers(0, 40), max_size=3),
    st.lists(st.integers(0, 40), max_size=3),
)
def test_any_series_gives_finite_days_that_are_not_negative(runs, is_cumulative, kept, forced):
    values = np.repeat(*zip(*runs, strict=True)).astype(float)
    values[[0, -1]] = np.nan_to_num(values[[0, -1]])
    counts = new_counts(values)
    if is_cumulative:
        counts = type(counts)(counts.total(), is_cumulative=True)
    before = counts.reported.values.copy()
    rules = Rules(kept_days=tuple(map(day, kept)), backlog_days=tuple(map(day, forced)))
    new = repair(counts, rules).new
    assert np.isfinite(new.values).all() and (new.values >= 0).all()
    assert new.end <= counts.reported.end
    np.testing.assert_array_equal(counts.reported.values, before)


def test_maharashtra_loses_10_847_cases_on_one_day(shared):
    faults = repair(india_states(shared)["Maharashtra"]).faults
    (fall,) = [fault for fault in faults if fault.start == date(2021, 9, 9)]
    assert (fall.kind, fall.reported) == (Kind.FALLING_TOTAL, -10_847)
    assert 3000 < fall.repaired < 5000


def test_no_day_of_april_2021_is_taken_for_a_backlog_even_when_it_is_the_last(shared):
    for name, counts in published_states(shared).items():
        for last in (date(2021, 4, number) for number in range(1, 31)):
            faults = repair(until(counts, last)).faults
            april = [fault.kind for fault in faults if fault.end >= date(2021, 4, 1)]
            assert Kind.BACKLOG not in april, (name, last)
