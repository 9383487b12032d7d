from datetime import date, timedelta

import numpy as np
import pytest

from models.series import Counts, Series
from models.spread.national import end_of_rise, sum_regions
from models.waves import find_waves


def flat(cases, days):
    return Series(date(2022, 1, 1), np.full(days, float(cases)))


def test_a_late_region_does_not_read_as_a_fall():
    assert sum_regions([flat(100, 30), flat(40, 27)]).values.tolist() == [140] * 30


def test_the_sum_ends_where_most_of_it_would_be_assumed():
    assert len(sum_regions([flat(100, 27), flat(40, 30)])) == 27


def test_a_region_that_stopped_long_ago_does_not_hold_the_sum_back():
    total = sum_regions([flat(100, 10), flat(40, 60)])
    assert (len(total), total.values[-1]) == (60, 40)


@pytest.mark.parametrize(("days_to_peak", "expected"), [(100, 64), (20, 20)])
def test_a_rise_ends_two_weeks_past_half_of_the_peak_or_at_the_peak(days_to_peak, expected):
    days = np.arange(2 * days_to_peak + 1)
    new = Series(date(2022, 1, 1), 100.0 * (days_to_peak - np.abs(days - days_to_peak)))
    (wave,) = find_waves(Counts(new, is_cumulative=False), new)
    assert end_of_rise(new, wave) == new.start + timedelta(days=expected)
