import numpy as np
import pytest

from tests.support.gompertz_towns import day, load, refit, two_waves
from tests.support.published import reference, vaccination_paper_files

PEOPLE = 1_000_000
FIRST_DOSES = np.maximum(np.arange(240.0) - 110, 0) ** 2 * 30
SECOND_DOSES = np.pad(FIRST_DOSES, (28, 0))[:240] / 2


@pytest.fixture
def towns(cli, home, engine):
    """Avon has everything, Bute no population and Cray no doses."""
    names = ("Avon", "Bute", "Cray")
    load(
        cli,
        home,
        dict.fromkeys(names, two_waves(240)),
        pinned=names,
        first_doses=dict.fromkeys(names[:2], FIRST_DOSES),
        second_doses={"Avon": SECOND_DOSES},
    )
    (home / "people.csv").write_text(f"region,population\nAvon,{PEOPLE}\nCray,{2 * PEOPLE}\n")
    assert cli("ingest", home / "people.csv").exit_code == 0
    refit(engine)


def test_the_papers_holdout_and_effects_are_reproduced(shared, cli, home, engine, query):
    assert cli("ingest", *vaccination_paper_files(shared, home)).exit_code == 0
    refit(engine)
    rows = query(
        "SELECT * FROM analytics.vaccine_effects"
        " WHERE wave = 2 AND lag_days = 20 AND region = ANY(:states)",
        states=list(reference(shared, "vaccination").index),
    )
    assert [row.status for row in rows] == ["ok"] * 21
    assert sum(row.rmse_vggc < row.rmse_ggc for row in rows) >= 15
    assert 14 <= sum(row.has_effect for row in rows) <= 17


def test_each_wave_gets_what_can_be_computed_and_a_status(towns, query):
    rows = query(
        "SELECT region, wave, status, has_effect IS NOT NULL, rmse_naive IS NOT NULL"
        " FROM analytics.vaccine_effects WHERE lag_days = 20 ORDER BY 1, 2"
    )
    assert rows == [
        ("Avon", 1, "before_vaccination", False, True),
        ("Avon", 2, "ok", True, True),
        ("Bute", 1, "before_vaccination", False, True),
        ("Bute", 2, "no_population", True, True),
        ("Cray", 1, "no_doses", False, True),
        ("Cray", 2, "no_doses", False, True),
    ]


def test_the_fitted_curves_of_all_four_models_give_back_their_sigmas(towns, query):
    rows = query(
        "SELECT model, sigma, reports, sum((observed - fitted) ^ 2) AS rss"
        " FROM analytics.fitted_curves JOIN analytics.latest_fits USING (region, wave, model)"
        " WHERE region = 'Avon' AND wave = 2 GROUP BY 1, 2, 3"
    )
    parameters = {"gc": 3, "ggc": 5, "vm1": 7, "vggc": 7}
    assert {row.model for row in rows} == set(parameters)
    for row in rows:
        sigma = np.sqrt(row.rss / (row.reports - parameters[row.model]))
        assert sigma == pytest.approx(row.sigma, rel=1e-4)


@pytest.mark.parametrize(("dose", "doses"), [("first", FIRST_DOSES), ("second", SECOND_DOSES)])
def test_the_vaccination_function_follows_the_chosen_doses(towns, engine, query, dose, doses):
    refit(engine, vaccine_effects={"dose": dose})
    (row,) = query(
        "SELECT f.lagged_coverage, phi, d1, d2, dose FROM analytics.vaccination_functions f"
        " JOIN analytics.vaccine_effects USING (region, wave, lag_days)"
        " WHERE region = 'Avon' AND lag_days = 30 AND date = :date",
        date=day(200),
    )
    assert (row.dose, row.lagged_coverage) == (dose, pytest.approx(doses[169] / PEOPLE))
    assert row.phi == pytest.approx((row.d1 + 80 * row.d2) * row.lagged_coverage)


def test_the_best_lag_is_the_shortest_of_those_with_the_most_effects(towns, query):
    query("UPDATE store.vaccine_effects SET has_effect = lag_days IN (30, 40) WHERE d1 IS NOT NULL")
    assert query(
        "SELECT lag_days, regions, regions_with_effect, is_best_lag"
        " FROM analytics.vaccine_lags ORDER BY 1"
    ) == [(lag, 2, 2 * (lag in (30, 40)), lag == 30) for lag in (10, 20, 30, 40, 50)]


def test_cases_per_head_stand_beside_coverage(towns, query):
    rows = query(
        "SELECT region, weekly_cases_per_100k, first_dose_coverage"
        " FROM analytics.cases_and_coverage WHERE date = :date ORDER BY 1",
        date=day(160),
    )
    week = two_waves(160)[-1] - two_waves(153)[-1]
    assert rows == [
        ("Avon", pytest.approx(week / 10), pytest.approx(FIRST_DOSES[159] / PEOPLE)),
        ("Cray", pytest.approx(week / 20), None),
    ]
