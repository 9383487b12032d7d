from itertools import pairwise

import numpy as np
import pytest

from store.ingest.tallies import LOOKAHEAD_DAYS, tally, usual_period
from store.outbreak.values import Days

WEEK = [np.nan] * 6 + [70.0]


def tallied(values):
    values = np.array(values)
    return tally(Days(0, values), False, usual_period(values), 5)


@pytest.mark.parametrize("values", [[10.0] * 21 + WEEK * 40, [70.0] + WEEK * 40 + [10.0] * 21])
def test_days_stay_days_in_a_series_that_is_mostly_weekly(values):
    days, weeks = (each[~np.isnan(each)] for each in map(tallied(values).get, ("days", "weeks")))
    assert days.tolist() == [10] * 21
    assert set(weeks) == {70}


def test_a_stray_report_leaves_a_series_weekly():
    assert usual_period(np.array([70.0, 3.0] + WEEK * 5)) == "week"


@pytest.mark.parametrize("is_cumulative", [False, True])
def test_later_values_change_only_the_days_just_before_them(is_cumulative):
    random = np.random.default_rng(0)
    for _ in range(50):
        reports = np.cumsum([0, *random.choice([1, 2, 7, 7], 12)])
        values = np.full(reports[-1] + 1, np.nan)
        values[reports] = random.integers(0, 50, len(reports))
        whole = tally(Days(0, values), is_cumulative, None, 5)
        for last, following in pairwise(reports):
            part = tally(Days(0, values[: last + 1]), is_cumulative, None, 5)
            kept = np.clip(following - LOOKAHEAD_DAYS, 0, last + 1)
            for name, column in part.items():
                np.testing.assert_array_equal(column[:kept], whole[name][:kept])
