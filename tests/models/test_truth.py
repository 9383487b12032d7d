from datetime import date

import numpy as np
import pytest

from models.periods import Period
from models.series import Counts, Series
from models.truth import period_truth, weekly_truth
from tests.support.case_series import as_totals, new_counts


def test_the_truth_is_the_reported_week_unless_that_is_negative():
    weeks = weekly_truth(as_totals([10] * 14 + [-100] + [10] * 7)).values
    assert np.isnan(weeks[:7]).all()
    assert (weeks[14], weeks[22]) == (70, 70)
    assert np.isnan(weeks[15:22]).all()


def test_a_missed_weekly_report_is_no_week_of_zero():
    reports = np.full(36, np.nan)
    reports[[0, 7, 21, 28, 35]] = 5, 6, 8, 9, 10
    weeks = weekly_truth(new_counts(reports)).values[7::7]
    assert weeks == pytest.approx([6, np.nan, np.nan, 9, 10], nan_ok=True)


def test_a_week_that_lacks_days_of_new_counts_has_no_truth():
    reports = np.full(42, 100.0)
    reports[23:26] = np.nan
    weeks = weekly_truth(new_counts(reports)).values
    assert np.isnan(weeks[23:32]).all()
    assert (weeks[22], weeks[32]) == (700, 700)


def test_weekends_that_never_have_a_row_are_covered_by_mondays():
    reports = np.tile([300, 100, 100, 100, 100, np.nan, np.nan], 6)[:-2]
    assert weekly_truth(new_counts(reports)).values[7:] == pytest.approx(700)


def test_the_month_after_a_missing_total_has_no_truth():
    first = date(2021, 1, 31)
    ends = [Period.MONTH.end(first, months) for months in range(5)]
    totals = np.full((ends[-1] - first).days + 1, np.nan)
    totals[[(end - first).days for end in ends]] = 10, 30, np.nan, 70, 75
    truth = period_truth(Counts(Series(first, totals), True, Period.MONTH))
    assert [*map(truth.at, ends)] == pytest.approx([np.nan, 20, np.nan, np.nan, 5], nan_ok=True)
