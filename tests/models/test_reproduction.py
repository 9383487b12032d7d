import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from models.reproduction import (
    SerialInterval,
    estimate_rt,
    growth_rate,
    memory_days,
    overdispersion,
)

COVID = SerialInterval(4.7, 2.9)


def outbreak(rt, interval, seed):
    """Poisson cases from the renewal equation, after 30 days of 50 imports."""
    random = np.random.default_rng(seed)
    new = np.full(len(rt), 50.0)
    for day in range(30, len(rt)):
        new[day] = random.poisson(rt[day] * interval.infectiousness(new[: day + 1])[day])
    return new


@pytest.mark.parametrize(("mean", "sd"), [(4.7, 2.9), (2.6, 1.5), (15.3, 9.3), (1.5, 0.2)])
def test_weights_keep_the_mean_and_give_the_same_day_nothing(mean, sd):
    weights = SerialInterval(mean, sd).weights
    assert weights[0] == 0
    assert weights.sum() == pytest.approx(1)
    assert weights @ np.arange(len(weights)) == pytest.approx(mean, rel=1e-3)


def test_weights_equal_those_of_a_simulated_interval_between_whole_days():
    random = np.random.default_rng(1)
    days = 1 + random.gamma((3.7 / 2.9) ** 2, 2.9**2 / 3.7, 400_000)
    simulated = np.bincount((random.random(len(days)) + days).astype(int)) / len(days)
    assert COVID.weights[:15] == pytest.approx(simulated[:15], abs=0.002)


def test_steady_cases_give_the_worked_posterior():
    found = estimate_rt(np.full(60, 10.0), COVID, 7)
    posterior = stats.gamma(71, scale=1 / 70.2)
    assert found.mean[-1] == pytest.approx(posterior.mean())
    assert (found.lower[-1], found.upper[-1]) == pytest.approx(posterior.interval(0.95))


@pytest.mark.parametrize("interval", [COVID, SerialInterval(2.6, 1.5)])
def test_a_known_rt_is_recovered_and_the_interval_holds_it_95_times_in_100(interval):
    truth = np.repeat([1.0, 1.4, 0.8, 1.1], 30)
    settled = np.array([day for day in range(36, 120) if day % 30 >= 6])
    errors, held = [], []
    for seed in range(30):
        found = estimate_rt(outbreak(truth, interval, seed), interval, 7)
        errors.append(found.mean[settled] / truth[settled] - 1)
        held.append(((found.lower <= truth) & (truth <= found.upper))[settled])
    assert abs(np.mean(errors)) < 0.005
    assert np.mean(np.abs(errors)) < 0.03
    assert 0.92 < np.mean(held) < 0.98


def test_a_series_that_begins_in_mid_outbreak_shows_no_false_surge():
    assert np.nanmax(estimate_rt(np.full(60, 1000.0), COVID, 7).mean) < 1.03


def test_few_cases_or_a_burst_from_nothing_give_no_rt():
    assert np.isnan(estimate_rt(np.ones(60), COVID, 7).mean).all()
    assert np.isnan(estimate_rt(np.append(np.zeros(59), 80), COVID, 7).mean).all()


@pytest.mark.parametrize("rate", [0.07, -0.03])
def test_growth_rate_sees_through_a_weekday_pattern(rate):
    days = np.arange(56)
    new = 1000 * np.exp(rate * days) * np.where(days % 7 == 0, 0.2, 1)
    assert growth_rate(new)[13:] == pytest.approx(rate)
    assert np.isnan(growth_rate(new)[:13]).all()


@given(st.lists(st.integers(0, 10**6), min_size=1, max_size=90))
def test_any_counts_give_ordered_intervals_that_depend_only_on_recent_days(counts):
    new = np.array(counts, dtype=float)
    found = estimate_rt(new, COVID, 7)
    known = np.isfinite(found.mean)
    assert ((found.lower > 0) & (found.lower < found.mean) & (found.mean < found.upper))[
        known
    ].all()

    recent = new[-memory_days(COVID, 7) :]
    assert estimate_rt(recent, COVID, 7).mean[-1] == pytest.approx(found.mean[-1], nan_ok=True)
    assert growth_rate(recent)[-1] == pytest.approx(growth_rate(new)[-1], nan_ok=True)


@pytest.mark.parametrize("cadence_days", [1, 7])
def test_the_interval_allows_for_overdispersion(cadence_days):
    # Reports with a variance of 20 times their mean.
    reports = np.random.default_rng(0).negative_binomial(1000 / 19, 1 / 20, 2100 // cadence_days)
    new = np.repeat(reports / cadence_days, cadence_days)
    dispersion, interval = overdispersion(new, cadence_days), SerialInterval(5, 3)
    assert dispersion[100::7].mean() == pytest.approx(20, rel=0.3)
    wide, plain = estimate_rt(new, interval, 7, dispersion), estimate_rt(new, interval, 7)
    np.testing.assert_equal(wide.mean, plain.mean)
    assert ((plain.lower < 1) & (plain.upper > 1))[100:].mean() < 0.6
    assert ((wide.lower < 1) & (wide.upper > 1))[100:].mean() > 0.85


def test_a_weekday_pattern_and_steady_growth_are_no_overdispersion():
    new = 1000 * 1.03 ** np.arange(140) * np.tile([1.3, 1.2, 1.1, 1, 1, 0.8, 0.2], 20)
    assert overdispersion(new, 1).max() == 1
