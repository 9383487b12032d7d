"""Faults in real series, followed through to the published forecast."""

from datetime import date

import numpy as np
import pytest

from tests.support.case_series import published_states
from tests.support.faulty_reports import FAULTS, next_week

# The top of the second wave: some states still rise, and others already fall fast.
ORIGIN = date(2021, 5, 11)


@pytest.fixture(scope="module")
def moves(shared):
    states = published_states(shared)
    sound = next_week(states, ORIGIN)
    return lambda fault: np.abs(next_week(states, ORIGIN, FAULTS[fault]) / sound - 1)


@pytest.mark.parametrize("fault", ["tenfold last day", "tenfold day, three days back"])
def test_a_backlog_moves_no_states_one_week_median_by_15_percent(moves, fault):
    assert moves(fault).max() < 0.15


def test_three_missing_days_move_the_typical_median_by_under_15_percent_absent_or_frozen(moves):
    frozen = moves("last three days frozen")
    assert np.median(frozen) < 0.15
    np.testing.assert_array_equal(frozen, moves("last three days absent"))
