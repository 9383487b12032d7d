import numpy as np
import pytest

from models.series import Series
from models.vaccination.history import Mobility
from tests.support.vaccinated_town import FIRST_DOSE, START, town


def series(*values):
    return Series(START, np.array(values, dtype=float))


def test_coverage_starts_at_the_first_dose_and_ends_at_the_last_report():
    coverage = town().coverage
    assert coverage.start == FIRST_DOSE
    assert coverage.values[-1] == 0.5


@pytest.mark.parametrize("wrong", [2, 900, np.nan])
def test_one_wrong_total_of_doses_does_not_move_the_rest_of_the_coverage(wrong):
    doses = series(10, 20, 30, 40, wrong, 60, 70, 80, 90)
    coverage = town(first_doses=doses, population=100).coverage.values
    assert coverage == pytest.approx(np.arange(1, 10) / 10, abs=0.11)
    assert coverage[-1] == 0.9
    assert (np.diff(coverage) >= 0).all()


def test_recoveries_that_turn_to_zero_are_unknown_from_then_on():
    history = town(cases=series(10, 20, 30, 40), recovered=series(0, 9, 18, 0))
    np.testing.assert_array_equal(history.recoveries.values, [0, 9, 18, np.nan])


def test_mean_mobility_needs_all_three_series_on_the_day():
    mobility = Mobility(series(3, 3), series(6, np.nan), series(9, 9))
    np.testing.assert_array_equal(mobility.mean().values, [6, np.nan])
