"""A home with several counts: each is a target, and the released views show the main one alone."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from tests.support.forecast_towns import day, run_steps

# Under two weeks of data need no trained model, and steady counts are forecast at their level.
LEVELS = {"cases": 1000, "deaths": 10, "admissions": 100}
FORECASTS = "SELECT * FROM analytics.forecasts WHERE horizon = 1 ORDER BY target, region"


@pytest.fixture
def load(cli, tmp_path):
    def run(levels=LEVELS, days=10, towns=("Ash", "Birch"), flags=()):
        rows = [
            {"date": day(index), "region": town} | {f"new_{name}": n for name, n in levels.items()}
            for index in range(days)
            for town in towns
        ]
        pd.DataFrame(rows).to_csv(path := tmp_path / f"{'_'.join(levels)}.csv", index=False)
        assert cli("ingest", path, *flags).exit_code == 0

    return run


def test_every_count_is_forecast_scored_and_exported(load, cli, engine, query, tmp_path):
    load()
    run_steps(engine)
    assert [(row.target, row.median, row.is_main) for row in query(FORECASTS)[::2]] == [
        ("weekly_admissions", 700, False),
        ("weekly_cases", 7000, True),
        ("weekly_deaths", 70, False),
    ]
    assert {(row.start_date, row.end_date) for row in query(FORECASTS)} == {(day(10), day(16))}
    assert query("SELECT DISTINCT target, median FROM analytics.latest_forecast") == [
        ("weekly_cases", 7000)
    ]
    printed = json.loads(
        cli("forecast", "Ash", "--target", "weekly_deaths", "--format=json").stdout
    )
    assert [row["median"] for row in printed] == [70] * 4
    summary = cli("forecast", "--summary").stdout
    assert all(f"weekly_{name}, by region: 2 ok" in summary for name in LEVELS)
    cli("export", "--target", "weekly_deaths", "--out", tmp_path / "deaths.csv")
    medians = pd.read_csv(tmp_path / "deaths.csv").query("output_type_id == 0.5")
    assert set(zip(medians["target"], medians["value"], strict=True)) == {("weekly_deaths", 70)}

    dates = "--from", day(9), "--to", day(9), "--horizons", "1", "--format", "csv"
    load(days=17)
    replayed = cli("backtest", *dates, "--targets", "weekly_deaths,weekly_admissions").stdout
    scores = pd.read_csv(io.StringIO(replayed)).query("model == 'ensemble'")
    assert scores[["target", "forecasts", "bias"]].to_numpy().tolist() == [
        ["weekly_admissions", 2, 0],
        ["weekly_deaths", 2, 0],
    ]
    run_steps(engine)
    scored = query("SELECT DISTINCT target, observed FROM analytics.target_scores")
    assert dict(scored) == {f"weekly_{name}": 7 * level for name, level in LEVELS.items()}
    assert query("SELECT DISTINCT observed FROM analytics.scores") == [(7000,)]
    assert query("""
        SELECT DISTINCT value FROM analytics.forecast_quantiles
        WHERE quantile = 0.5 AND model = 'baseline'
    """) == [(7000,)]


def test_without_cases_the_main_count_stands_in_for_them(load, cli, engine, query, home):
    def main_median():
        run_steps(engine)
        return query("SELECT DISTINCT median FROM analytics.latest_forecast")

    load({"deaths": 10})
    assert main_median() == [(70,)]
    assert query("SELECT DISTINCT new_cases, new_deaths FROM analytics.daily") == [(None, 10)]
    load({"admissions": 100})
    assert main_median() == [(700,)]
    assert query("SELECT DISTINCT new_cases, new_deaths FROM analytics.daily") == [(100, 10)]
    assert "700" in cli("forecast", "Ash", "--target", "weekly_cases").stdout
    (home / "wavecast.toml").write_text('[counts]\nmain = "deaths"')
    load({"cases": 1000})
    assert main_median() == [(70,)]
    assert query("SELECT DISTINCT new_cases, new_deaths FROM analytics.daily") == [(1000, 10)]
    wrong = cli("forecast", "--target", "weekly_beds")
    assert (wrong.exit_code, "weekly_admissions" in wrong.stderr) == (2, True)


def test_any_count_is_added_across_merged_regions(load, query, home):
    (home / "wavecast.toml").write_text('[regions.merges]\nBoth = ["Ash", "Birch"]')
    load(LEVELS | {"beds": 3}, flags=["--count", "beds=new_beds"])
    days = query("SELECT DISTINCT region, metric, value FROM analytics.counts WHERE period = 'day'")
    assert {row.metric: row.value for row in days if row.region == "Both"} == {
        name: 2 * level for name, level in (LEVELS | {"beds": 3}).items()
    }


def test_one_forecast_of_an_origin_is_counted_however_often_it_was_made(load, engine, query):
    load({"cases": 100}, towns=["Ash"], flags=["--released", day(9)])
    first = run_steps(engine)
    load({"cases": 110}, towns=["Ash"], flags=["--released", day(10), "--accept"])
    run_steps(engine)
    run_steps(engine, as_of=day(9))
    load({"cases": 110}, days=17, towns=["Ash"])
    run_steps(engine)
    rows = query("SELECT run_id, is_counted FROM analytics.scores WHERE is_published ORDER BY 1")
    assert (rows[0].run_id, np.array(rows)[:, 1].tolist()) == (first.id, [True, False, False])
