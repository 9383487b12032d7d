import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.series import Series
from models.vaccination.rollout import continued, roll_out
from tests.support.vaccinated_town import START

STEADY = Series(START, np.arange(51) / 100)


def test_doses_are_scaled_up_to_the_date_and_coverage_then_waits_for_the_record():
    rollout = roll_out(STEADY, 0.4, START, STEADY.day(20))
    assert rollout.coverage.values[[10, 20, 30, 45]] == pytest.approx([0.2, 0.4, 0.4, 0.45])
    assert (rollout.daily_gain, rollout.baseline_daily_gain) == pytest.approx((0.02, 0.01))


def test_a_target_met_in_time_changes_nothing_and_has_its_date():
    rollout = roll_out(STEADY, 0.1, START, STEADY.day(20))
    assert rollout.coverage is STEADY
    assert rollout.met_date == STEADY.day(10)


def test_the_record_goes_on_at_its_last_pace_up_to_everyone():
    assert continued(STEADY, STEADY.day(120)).values[[60, 120]] == pytest.approx([0.6, 1])


@given(
    gains=st.lists(st.sampled_from([0, 0.001, 0.03]), min_size=2, max_size=60),
    target=st.floats(0, 1),
    start=st.integers(0, 70),
    days=st.integers(1, 70),
)
def test_any_path_keeps_the_past_never_falls_and_reaches_its_target(gains, target, start, days):
    observed = Series(START, np.cumsum(gains))
    deadline = observed.day(start + days)
    baseline = continued(observed, deadline)
    path = roll_out(baseline, target, observed.day(start), deadline).coverage
    assert path.at(deadline) == max(target, baseline.at(deadline))
    assert (path.values[: start + 1] == baseline.values[: start + 1]).all()
    assert (np.diff(path.values) >= 0).all()
    assert ((baseline.values <= path.values) & (path.values <= 1)).all()
