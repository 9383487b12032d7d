from datetime import timedelta

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import odeint

from models.series import Series
from models.vaccination.history import VaccinationHistory
from models.vaccination.sir import basic_reproduction, detect_onset, sir_rt
from tests.support.vaccinated_town import START


def history(cases, recovered, population=1e6):
    as_series = (Series(START, np.array(values, dtype=float)) for values in (cases, recovered))
    return VaccinationHistory(next(as_series), population, next(as_series))


def test_a_true_sir_epidemic_gives_beta_over_gamma():
    def flow(state, _):
        infections = 0.25 * state[0] * state[1]
        return -infections, infections - 0.1 * state[1]

    susceptible, infected = odeint(flow, (1 - 1e-6, 1e-6), np.arange(200.0), rtol=1e-10).T
    found = sir_rt(history(1e6 * (1 - susceptible), 1e6 * (1 - susceptible - infected)))
    assert found.values[70:] == pytest.approx(2.5, rel=1e-3)


def test_rt_is_undefined_before_a_removal_and_for_impossible_counts():
    found = sir_rt(history([10, 20, 30, 40, 1000], [np.nan, 0, 10, 50, 60], population=1000))
    assert np.isfinite(found.values).tolist() == [False, False, True, False, False]


def test_the_onset_is_where_the_infected_start_to_rise_steeply():
    infected = 200 * np.exp(0.1 * np.maximum(np.arange(100) - 50, 0))
    onset = detect_onset(history(infected + 500, np.full(100, 500)))
    # Growth of 50% takes 4.05 days, so day 55 is the first to show it, 14 days after day 41.
    assert onset == START + timedelta(days=41)


@pytest.mark.parametrize("days", [5, 60])
def test_a_short_or_shrinking_outbreak_has_no_onset(days):
    assert detect_onset(history(np.full(days, 1000), np.linspace(200, 900, days))) is None


def test_r0_is_the_mean_of_the_defined_days_among_14_with_students_interval():
    values = np.concatenate([np.full(4, np.nan), np.linspace(4, 3, 10), np.full(10, 99)])
    found = basic_reproduction(Series(START, values), START)
    assert (found.r0, found.days) == (pytest.approx(3.5), 10)
    expected = stats.ttest_1samp(values[4:14], 0).confidence_interval()
    assert (found.lower, found.upper) == pytest.approx(expected)
