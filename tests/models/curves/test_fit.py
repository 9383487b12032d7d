import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from models.curves.fit import FitStatus, assess, fit_wave
from models.curves.gompertz import CASE_MODELS, GC, GGC, Curve
from models.curves.wave_counts import WaveCounts
from tests.support.published import published_waves, reference

TRUTH = Curve(GC, np.log(50_000), 10.0, (-0.05,))  # steepest on day ln(10) / 0.05 = 46.05


def simulated(days, population=None):
    daily = np.diff(TRUTH.at(np.arange(days + 1.0)))
    return WaveCounts(
        np.cumsum(np.random.default_rng(3).poisson(daily), dtype=float), 0, population
    )


def test_all_84_sigmas_are_as_low_as_the_best_known(shared):
    best = reference(shared, "curve_fits")
    ratios = [
        fit_wave(model, wave).sigma / best.loc[key, f"best_sigma_{name}"]
        for key, wave in published_waves(shared).items()
        for name, model in CASE_MODELS.items()
    ]
    assert len(ratios) == 84
    assert max(ratios) <= 1.005


def test_a_finished_wave_gives_its_size_and_peak():
    fit = fit_wave(GC, simulated(160))
    assert fit.status is FitStatus.OK
    assert fit.asymptote == pytest.approx(50_000, rel=0.01)
    assert fit.peak.day == 47
    assert fit.peak.daily_cases == pytest.approx(50_000 * 0.05 / np.e, rel=0.02)


def test_sigma_and_aic_follow_from_the_residuals():
    wave = simulated(100)
    fit = fit_wave(GC, wave)
    residuals = wave.counts - fit.curve.at(wave.days)
    likelihood = norm.logpdf(residuals, scale=np.sqrt(np.mean(residuals**2))).sum()
    assert fit.sigma == pytest.approx(np.sqrt(np.sum(residuals**2) / 97))
    assert fit.aic == pytest.approx(-2 * likelihood + 2 * 4)


@pytest.mark.parametrize("kept", [slice(6, None, 7), np.arange(160) % 5 > 1])
def test_weekly_reports_and_missing_days_give_the_same_size(kept):
    totals = np.full(160, np.nan)
    totals[kept] = simulated(160).totals[kept]
    assert fit_wave(GC, WaveCounts(totals)).asymptote == pytest.approx(50_000, rel=0.01)


def test_a_rising_wave_has_a_curve_but_neither_size_nor_peak():
    fit = fit_wave(GC, simulated(35))
    assert (fit.status, fit.asymptote, fit.peak) == (FitStatus.UNDETERMINED, None, None)
    assert fit.sigma > 0


def test_a_size_above_the_population_is_withheld():
    fit = fit_wave(GC, simulated(160, population=40_000))
    assert (fit.status, fit.asymptote) == (FitStatus.ABOVE_POPULATION, None)


@pytest.mark.parametrize(
    ("curve", "status"),
    [
        (Curve(GGC, TRUTH.a, 10, (-0.05, 0, 1e-9)), FitStatus.NO_ASYMPTOTE),
        (Curve(GGC, TRUTH.a, 10, (-0.05, 1.5e-4, -1e-8)), FitStatus.TURNS_DOWN),
        (Curve(GGC, TRUTH.a - 0.1, 10, (-0.05, 0, -1e-9)), FitStatus.BELOW_OBSERVED),
    ],
)
def test_a_curve_that_does_not_level_off_above_the_data_has_no_size(curve, status):
    fit = assess(GGC, curve, simulated(160))
    assert (fit.status, fit.asymptote) == (status, None)


@pytest.mark.parametrize(
    ("totals", "status"),
    [
        ([], FitStatus.TOO_SHORT),
        ([np.nan] * 30, FitStatus.TOO_SHORT),
        ([10, 40, 90], FitStatus.TOO_SHORT),
        ([0] * 60, FitStatus.NO_CASES),
        (range(0, -60, -1), FitStatus.NO_CASES),
        ([0] * 30 + [3] * 30, FitStatus.TOO_FEW_CASES),
        ([0] * 30 + [500] * 30, FitStatus.UNFITTABLE),
        (range(500, 440, -1), FitStatus.UNFITTABLE),
    ],
)
@pytest.mark.parametrize("model", [GC, GGC], ids=list(CASE_MODELS))
def test_a_series_that_cannot_be_fitted_gets_a_status_and_no_number(model, totals, status):
    fit = fit_wave(model, WaveCounts(np.array(totals, float)))
    assert (fit.status, fit.curve, fit.sigma, fit.asymptote) == (status, None, None, None)


@given(
    st.lists(st.integers(-20, 200) | st.integers(0, 10**7) | st.none(), min_size=8, max_size=70),
    st.sampled_from([GC, GGC]),
)
def test_no_series_raises_or_gives_an_absurd_number(daily, model):
    daily = np.array(daily, float)
    wave = WaveCounts(np.where(np.isnan(daily), np.nan, np.nancumsum(daily)))
    fit = fit_wave(model, wave)
    assert (fit.asymptote is not None) == (fit.status is FitStatus.OK)
    if fit.curve:
        assert np.isfinite([fit.sigma, fit.aic]).all()
        assert fit.sigma <= 2 * np.abs(wave.counts).max()
    if fit.asymptote:
        assert 0.95 <= fit.asymptote / wave.counts[-1] <= 1.25
