import numpy as np
import pytest

from models.curves.early import cutoff_days, predict_early
from models.curves.fit import FitStatus
from models.curves.gompertz import GGC, Curve
from models.curves.wave_counts import WaveCounts
from tests.support.published import published_waves, reference

DAYS = np.arange(1.0, 61)


def test_all_84_cutoff_days_equal_the_papers_and_no_prediction_passes_as_determined(shared):
    paper = reference(shared, "early_prediction")
    waves = published_waves(shared)
    assert len(waves) == 42
    for key, wave in waves.items():
        median, minimum, _ = predict_early(wave, 30, 40)
        assert median.cutoff_day == paper.loc[key, "t_median"]
        assert minimum.cutoff_day == paper.loc[key, "t_minimum"]
        assert FitStatus.OK not in (median.fit.status, minimum.fit.status)


def test_each_criterion_picks_its_day_from_the_regions_whole_total():
    changes = [0.03, -0.04, 0.001, 0.02, 0.05]  # d_t on days 3 to 7
    totals = 1000 * np.cumprod([1, *(1.1 + np.cumsum([0, *changes]))])
    wave = WaveCounts(totals - 900, before=900)
    assert cutoff_days(wave, 3) == {"median": 6, "minimum": 4, "mifd": 5}


def test_a_wave_that_is_over_by_the_cutoff_is_determined():
    counts = Curve(GGC, np.log(8000), 6, (-0.2, 0, -1e-4)).at(DAYS)
    for prediction in predict_early(WaveCounts(counts, before=500), 30, 40):
        assert prediction.fit.status is FitStatus.OK
        assert prediction.size == pytest.approx(8000, rel=1e-3)


def test_a_rising_wave_keeps_its_estimate_but_is_marked():
    counts = Curve(GGC, np.log(80_000), 9, (-0.02, 0, -1e-6)).at(DAYS)
    median = predict_early(WaveCounts(counts), 30, 40)[0]
    assert median.fit.status is FitStatus.UNDETERMINED
    assert median.size == pytest.approx(80_000, rel=0.01)


def test_an_estimate_above_the_population_is_withheld():
    counts = Curve(GGC, np.log(80_000), 9, (-0.02, 0, -1e-6)).at(DAYS)
    median = predict_early(WaveCounts(counts, population=50_000), 30, 40)[0]
    assert median.size is None
    assert median.fit.curve.a == pytest.approx(np.log(80_000), abs=0.01)


def test_weekly_reports_need_a_later_window():
    days = np.arange(1.0, 91)
    counts = Curve(GGC, 10, 9, (-0.03, 0, -1e-6)).at(days)
    wave = WaveCounts(np.where(days % 7 == 0, counts, np.nan))
    early, late = predict_early(wave, 30, 40)[0], predict_early(wave, 60, 90)[0]
    assert (early.cutoff_day, early.fit.status, early.size) == (35, FitStatus.TOO_SHORT, None)
    assert late.size == pytest.approx(np.exp(10), rel=0.01)


@pytest.mark.parametrize(
    ("totals", "status"),
    [(np.zeros(60), FitStatus.NO_CASES), (DAYS[:20] ** 2, FitStatus.TOO_SHORT)],
)
def test_without_a_cutoff_day_each_criterion_gets_a_status(totals, status):
    predictions = predict_early(WaveCounts(totals), 30, 40)
    assert [(p.cutoff_day, p.fit.status, p.size) for p in predictions] == [(None, status, None)] * 3
