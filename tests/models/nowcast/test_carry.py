import numpy as np
import pytest
from scipy.special import ndtri

from models.forecast.history import from_log, to_log
from models.nowcast.carry import widen
from models.quantiles import LEVELS, MEDIAN, position

FORECAST = from_log(7 + 0.3 * np.tile(ndtri(LEVELS), (4, 1)))


def test_normal_errors_add_in_squares_and_the_median_stays():
    wider = to_log(widen(FORECAST, 0.32 * ndtri((np.arange(50) + 0.5) / 50)))
    # 0.32 is carried as 0.4 at the first horizon, and 0.3 and 0.4 make 0.5.
    assert wider[0, position(0.9)] - 7 == pytest.approx(0.5 * ndtri(0.9), rel=0.02)
    assert wider[:, MEDIAN] == pytest.approx(7)
    assert (np.diff(wider[:, -1]) > 0).all()


@pytest.mark.parametrize("doubt", [None, np.zeros(50)])
def test_no_doubt_changes_nothing(doubt):
    assert widen(FORECAST, doubt) is FORECAST
