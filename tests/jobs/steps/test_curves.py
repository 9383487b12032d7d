import numpy as np
import pytest
from pydantic import ValidationError

from jobs.options.curves import CurveOptions
from tests.support.gompertz_towns import day, load, refit, two_waves
from tests.support.published import reference


def test_the_published_waves_give_all_84_sigmas_and_cutoff_days(shared, cli, engine, query):
    india = shared / "data" / "india"
    assert cli("ingest", india / "states.csv", india / "published_waves.csv").exit_code == 0
    refit(engine)
    fits = query("SELECT region, wave, model, sigma FROM analytics.latest_fits")
    days = query("SELECT region, wave, criterion, cutoff_day FROM analytics.early_predictions")
    found = {tuple(row[:3]): row[3] for row in fits + days}
    expected = reference(shared, "curve_fits").join(reference(shared, "early_prediction"))
    assert len(expected) == 42
    for (state, wave), row in expected.iterrows():
        for model in ("gc", "ggc"):
            assert found[state, wave, model] <= 1.005 * row[f"best_sigma_{model}"]
        for criterion in ("median", "minimum"):
            assert found[state, wave, criterion] == row[f"t_{criterion}"]


def test_a_waves_fit_is_served_with_its_parameters_size_and_peak(cli, home, engine, query):
    totals = two_waves(240)
    load(cli, home, {"Avon": totals}, pinned=["Avon"])
    refit(engine)
    (fit,) = query("SELECT * FROM analytics.latest_fits WHERE wave = 2 AND model = 'gc'")
    assert (fit.status, fit.cases_before, fit.peak_date) == ("ok", totals[119], day(120 + 35))
    assert (fit.asymptote, fit.b, fit.c) == pytest.approx((40_000, 8, 0.06), rel=0.03)


def test_an_added_day_refits_only_the_open_wave_and_keeps_its_old_version(cli, home, engine, query):
    load(cli, home, {"Avon": two_waves(170)}, pinned=["Avon"])
    assert refit(engine) == {"curves": 2, "early_predictions": 2, "vaccine_effects": 2}
    assert refit(engine) == {}
    load(cli, home, {"Avon": two_waves(171)})
    assert refit(engine) == {"curves": 1, "vaccine_effects": 1}
    versions = query(
        "SELECT wave, last_date, is_latest FROM analytics.fit_history WHERE model = 'gc'"
    )
    assert sorted(versions) == [(1, day(120), True), (2, day(170), False), (2, day(171), True)]


def test_a_revision_refits_that_region_and_wave_alone(cli, home, engine):
    totals = two_waves(170)
    load(cli, home, {"Avon": totals, "Bute": totals}, pinned=["Avon", "Bute"])
    refit(engine)
    load(cli, home, {"Avon": totals + (np.arange(170) == 60), "Bute": totals})
    assert refit(engine) == {"curves": 1, "vaccine_effects": 1}


def test_early_predictions_appear_on_day_40_marked(cli, home, engine, query):
    statement = "SELECT * FROM analytics.early_predictions WHERE wave = 2"
    load(cli, home, {"Avon": two_waves(159)}, pinned=["Avon"])
    refit(engine)
    assert query(statement) == []
    load(cli, home, {"Avon": two_waves(160)})
    refit(engine)
    rows = query(statement)
    assert {row.criterion for row in rows} == {"median", "minimum", "mifd"}
    for row in rows:
        assert (row.is_determined, row.cutoff_date) == (False, day(120 + row.cutoff_day))
    stored = [row for row in rows if row.a < 15]
    assert stored == [row for row in rows if row.predicted_total] != []
    for row in stored:
        assert row.predicted_total == pytest.approx(np.exp(row.a) + two_waves(120)[-1])


def test_a_replay_adds_history_and_leaves_the_latest_fits(cli, home, engine, query):
    load(cli, home, {"Avon": two_waves(100)})
    refit(engine)
    refit(engine, as_of=day(60))
    history = query("SELECT last_date, as_of FROM analytics.fit_history WHERE model = 'gc'")
    assert sorted(history) == [(day(60), day(60)), (day(100), None)]
    assert query("SELECT DISTINCT last_date FROM analytics.latest_fits") == [(day(100),)]


def test_reported_counts_are_fitted_unless_the_repaired_are_chosen(cli, home, engine, query):
    totals = two_waves(120)
    totals[50] += 9000
    load(cli, home, {"Avon": totals})
    sigma = "SELECT sigma FROM analytics.latest_fits WHERE model = 'gc'"
    refit(engine)
    assert query(sigma)[0].sigma > 500
    refit(engine, curves={"counts": "repaired"})
    assert query(sigma)[0].sigma < 100


def test_odd_series_get_a_fit_or_a_status(cli, home, engine, query):
    numbers = np.arange(120)
    totals = {
        "Weekly": np.where(numbers % 7 == 0, two_waves(120), np.nan),
        "Gappy": np.where(numbers % 5 == 3, np.nan, two_waves(120)),
        "Zero": np.zeros(120),
        "Trickle": numbers // 5.0,
        "Young": np.array([0.0, 20, 70, 200]),
        "Single": np.array([50.0]),
    }
    load(cli, home, totals)
    refit(engine)
    fits = query("SELECT region, status, asymptote FROM analytics.latest_fits WHERE model = 'gc'")
    assert {fit.region: fit[1:] for fit in fits} == {
        "Weekly": ("ok", pytest.approx(40_000, rel=0.02)),
        "Gappy": ("ok", pytest.approx(40_000, rel=0.02)),
        "Zero": ("no_cases", None),
        "Trickle": ("no_wave", None),
        "Young": ("too_short", None),
        "Single": ("too_short", None),
    }


def test_an_early_window_that_ends_before_it_begins_is_refused():
    with pytest.raises(ValidationError, match="early_last_day must not be before"):
        CurveOptions(early_first_day=45)
