from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.reproduction import SerialInterval
from models.series import Series
from models.vaccination.transmission import Assumptions, Epidemic, cases_averted, simulate
from tests.support.vaccinated_town import START

INTERVAL = SerialInterval(4.7, 2.9)
assumptions = st.builds(Assumptions, st.floats(0, 0.99), st.integers(0, 40), st.floats(0.01, 1))


@st.composite
def epidemics(draw):
    """Any counts, with zeros and bursts, and a campaign that may begin before they do."""
    counts = draw(st.lists(st.just(0) | st.integers(0, 5000), min_size=12, max_size=70))
    new = Series(START, np.array(counts, dtype=float))
    first_dose = draw(st.integers(-5, 10))
    coverage = np.linspace(0, draw(st.floats(0, 1)), len(new) - first_dose)
    population = draw(st.sampled_from([1e4, 1e6, 1e9]))
    return Epidemic(new, Series(new.day(first_dose), coverage), population, INTERVAL)


def everyone(epidemic):
    return Series(epidemic.coverage.start, np.ones(len(epidemic.coverage)))


@given(epidemics(), assumptions)
def test_the_actual_scenario_reproduces_the_observed_cases(epidemic, assumed):
    cases = simulate(epidemic, epidemic.coverage.values[None], [assumed])[:, 0, 0]
    observed = epidemic.new.between(epidemic.coverage.start, epidemic.coverage.end).values
    np.testing.assert_allclose(cases, observed, rtol=1e-8)


@given(epidemics(), st.integers(0, 40), st.floats(0.01, 1))
def test_a_vaccine_with_no_effectiveness_averts_none(epidemic, lag, share):
    (averted,) = cases_averted(epidemic, [everyone(epidemic)], [Assumptions(0, lag, share)])
    assert (averted.central, averted.low, averted.high) == (0, 0, 0)


@given(epidemics(), st.lists(assumptions, min_size=1, max_size=3))
def test_cases_stay_possible_and_the_range_holds_the_central_figure(epidemic, assumed):
    (averted,) = cases_averted(epidemic, [everyone(epidemic)], assumed)
    assert averted.low <= averted.central <= averted.high <= averted.baseline_cases
    assert np.nanmin(averted.cases) >= 0
    assert np.nansum(averted.cases) <= max(epidemic.population, epidemic.new.values.sum() / 0.9)


def steady(days=100, ahead=0, population=1e12):
    coverage = Series(START + timedelta(days=40), np.zeros(days - 40 + ahead))
    return Epidemic(Series(START, np.full(days, 1000.0)), coverage, population, INTERVAL)


def test_protection_begins_after_the_lag_and_then_compounds():
    (averted,) = cases_averted(steady(), [everyone(steady())], [Assumptions(0.2, 10, 1)])
    assert averted.cases[9:11] == pytest.approx([1000, 800])
    assert averted.cases[-1] < 100


def test_an_outbreak_simulated_with_and_without_the_vaccine_gives_the_same_difference():
    def outbreak(coverage):
        new = np.full(130, 10.0)
        for day in range(30, 130):
            susceptible = (1 - new[:day].sum() / (0.25 * 1e6)) * (1 - 0.6 * coverage[day - 14])
            new[day] = 1.5 * susceptible * INTERVAL.infectiousness(new[: day + 1])[day]
        return new

    slow, fast = (np.maximum(np.arange(130) - 40, 0) * pace for pace in (0.002, 0.008))
    epidemic = Epidemic(Series(START, outbreak(slow)), Series(START, slow), 1e6, INTERVAL)
    (averted,) = cases_averted(epidemic, [Series(START, fast)], [Assumptions(0.6, 14, 0.25)])
    assert averted.central == pytest.approx((outbreak(slow) - outbreak(fast)).sum(), rel=0.002)


def test_the_future_goes_on_at_recent_contacts_for_13_weeks_and_no_longer():
    epidemic = steady(ahead=200)
    (averted,) = cases_averted(epidemic, [epidemic.coverage], [Assumptions(0.5, 14, 1)])
    assert averted.last_date == epidemic.new.end + timedelta(weeks=13)
    assert averted.cases[60:151] == pytest.approx(1000, rel=1e-3)
    assert np.isnan(averted.cases[151:]).all()


def test_cases_that_end_before_the_first_dose_give_no_figure():
    epidemic = steady(days=30, ahead=50)
    assert cases_averted(epidemic, [everyone(epidemic)], [Assumptions(0.5, 14, 1)]) == [None]
