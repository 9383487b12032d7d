"""The learned models, their inputs and their calibration."""

from datetime import timedelta

import numpy as np
import pytest
from scipy.stats import norm

from models.forecast import ensemble
from models.forecast.damped import ERROR_SHAPE
from models.forecast.ensemble import forecast_pool
from models.forecast.examples import Examples
from models.forecast.features import describe
from models.forecast.history import History
from models.forecast.panel import lay_out
from models.forecast.region import forecast_region
from models.forecast.registry import LEARNED
from models.quantiles import LEVELS, MEDIAN, position
from models.repair import repair
from models.series import Series
from tests.support.case_series import MONDAY, bells, new_counts, noisy, steady

LOW, HIGH = position(0.025), position(0.975)


def histories(*series):
    return [History(Series(MONDAY, np.array(days, dtype=float))) for days in series]


def forecast(*series):
    return forecast_pool(histories(*series), [True] * len(series))


@pytest.mark.parametrize("name", LEARNED)
def test_a_member_learns_the_centre_and_spread_of_a_known_law(name):
    generator = np.random.default_rng(1)
    features = generator.uniform(-1, 1, (6000, 2))
    noise = generator.normal(size=(6000, 4))
    surprises = features[:, :1] / 2 + (0.3 + 0.15 * features[:, 1:]) * noise
    surprises[::10, 3] = np.nan
    asked = np.array([[-0.6, -0.6], [0.6, 0.6]])
    learned = LEARNED[name](Examples(features, surprises), asked)
    true = asked[:, :1] / 2 + (0.3 + 0.15 * asked[:, 1:]) * norm.ppf(LEVELS)
    assert np.abs(learned - true[:, None])[..., 3:-3].mean() < 0.05


def test_features_do_not_look_past_their_day():
    days = [noisy(bells(120, (60, 300), floor=20), seed) for seed in range(3)]
    whole, _ = lay_out(histories(*days), [True] * 3)
    for length in (14, 30, 80):
        cut, origins = lay_out(histories(*(each[:length] for each in days)), [True] * 3)
        assert describe(whole, origins).features == pytest.approx(describe(cut, origins).features)


def test_a_weekly_series_teaches_only_on_its_report_days():
    weekly = History(Series(MONDAY, np.repeat([10.0, 20, 30, 40, 50], 7)), cadence_days=7)
    panel, _ = lay_out([weekly], [True])
    assert np.flatnonzero(panel.teaching_days()).tolist() == [13, 20, 27]


def test_weekly_reports_that_shift_their_weekday_teach_on_their_own_days():
    weeks = np.full(44, np.nan)
    weeks[[0, 7, 14, 22, 29, 36, 43]] = 70
    repaired = repair(new_counts(weeks))
    panel, _ = lay_out([History(repaired.new, 7, report_days=repaired.report_days)], [True])
    assert np.flatnonzero(panel.teaching_days()).tolist() == [13, 20, 28, 35, 42]


@pytest.mark.parametrize("names", [["Ashmere", "Brindle"], ["Ashmere"]])
def test_a_small_cluster_after_quiet_weeks_is_expected_to_die_out(names):
    weeks = {
        "Ashmere": [6, 8, 7, 9, 6, 8, 7, 5, 6, 7, 8, 6, 0, 0, 0, 7, 0, 0, 0, 0, 6, *[0] * 6, 8],
        "Brindle": [2, 5, 9, 14, 11, 7, 4, 2, 3, 1, 2, 1, *[0] * 16],
    }
    pool = [History(Series(MONDAY, np.repeat(weeks[name], 7) / 7), 7) for name in names]
    learned = forecast_pool(pool, [True] * len(pool))
    for row, name in enumerate(names):
        made = forecast_region(pool[row], {model: each[row] for model, each in learned.items()})
        published = made.by_model[made.published]
        assert published[:, MEDIAN].max() <= {"Ashmere": 8, "Brindle": 0}[name]
        assert published[:, HIGH].max() < 300


def test_one_stray_late_region_does_not_push_the_others_off_the_calendar():
    stray = History(Series(MONDAY + timedelta(days=3000), steady(5)))
    panel, origins = lay_out([*histories([100] * 70, [200] * 70), stray], [True] * 3)
    assert panel.week[origins][:2].tolist() == [700, 1400]


def test_a_first_wave_is_expected_to_turn_although_the_data_have_never_shown_a_peak():
    means = bells(120, (80, 3000), floor=5)
    made = forecast(*(noisy(means[:78], seed) for seed in range(4)))["ensemble"][0]
    truth = means[78:106].reshape(4, 7).sum(axis=1)
    assert made[3, MEDIAN] < 0.8 * made[0, MEDIAN]
    assert ((made[:, LOW] < truth) & (truth < made[:, HIGH])).all()


def test_a_young_or_lone_outbreak_has_no_ensemble_but_a_sensible_forecast():
    for made in (forecast(steady(500, 21), steady(300, 21)), forecast(steady(500, 200))):
        assert "ensemble" not in made
        assert made["network"][0, 0, MEDIAN] == pytest.approx(3500, rel=0.1)


def test_intervals_widen_after_errors_larger_than_the_members_expected(monkeypatch):
    def cocksure(_examples, features):
        return np.tile(0.02 * ERROR_SHAPE, (len(features), 4, 1))

    def widening(means):
        made = forecast(*(noisy(means, seed) for seed in range(3)))
        after, before = (np.ptp(np.log(made[name][0, 0])) for name in ("ensemble", "cocksure"))
        return after / before

    monkeypatch.setattr(ensemble, "LEARNED", {"cocksure": cocksure})
    assert widening(np.full(140, 1e5)) <= 1
    assert widening(np.repeat([1e5, 2e5, 1e5, 5e4] * 5, 7)) > 1.3
