"""The whole run, as a user sees it in SQL."""

import pytest

from tests.support.case_files import day, one_wave, write_totals

REGIONS = {name: one_wave(seed=seed) for seed, name in enumerate(["North", "South", "West"])}
FORECASTS = """
    SELECT region, horizon, origin_date, median, lower_95, upper_95, model
    FROM analytics.latest_forecast WHERE target = 'weekly_cases' ORDER BY 1, 2
"""


@pytest.fixture
def run(cli, tmp_path):
    def go(totals, *flags):
        result = cli("run", write_totals(tmp_path / "cases.csv", totals), *flags)
        assert result.exit_code == 0, result.stderr
        assert "failed" not in result.stdout, result.stderr
        return result

    return go


def test_a_repeated_file_refits_nothing_and_a_revision_only_its_region(run, query):
    run(REGIONS)
    run(REGIONS)
    south = list(REGIONS["South"])
    south[55] += 5
    run(REGIONS | {"South": south})
    assert query(
        "SELECT observations_added, results_computed > 0 FROM analytics.runs ORDER BY run_id"
    ) == [
        (270, True),
        (0, False),
        (1, True),
    ]
    assert query("SELECT DISTINCT region, run_id FROM analytics.latest_fits ORDER BY 1") == [
        ("North", 1),
        ("South", 3),
        ("West", 1),
    ]
    assert query(
        "SELECT DISTINCT run_id FROM analytics.fit_history WHERE region = 'South' ORDER BY 1"
    ) == [(1,), (3,)]


def test_a_changed_setting_refits_what_it_shapes(run, query, home):
    run(REGIONS)
    (home / "wavecast.toml").write_text("[reproduction]\nserial_interval_mean_days = 9")
    assert run(REGIONS).stdout.strip().endswith("computed 3 reproduction, 3 scenarios.")


def test_a_replay_gives_what_that_day_gave_and_replaces_nothing(run, query):
    def quantiles(run_id):
        return query(
            """SELECT region, model, target, horizon, quantile, value
            FROM analytics.forecast_quantiles WHERE run_id = :id ORDER BY 1, 2, 3, 4, 5""",
            id=run_id,
        )

    run({name: totals[:70] for name, totals in REGIONS.items()})
    run(REGIONS)
    latest = query(FORECASTS)
    run(REGIONS, "--as-of", day(70))
    assert query(FORECASTS) == latest
    assert quantiles(3) == quantiles(1) != []


def test_odd_series_get_a_status_and_fail_nothing(run, query):
    odd = {
        "Zero": [0] * 90,
        "One day": [None] * 89 + [4],
        "Falling": [900] * 60 + [500] * 29 + [0],
        "Stopped": REGIONS["North"][:30],
        "Huge": [value * 10**6 for value in REGIONS["West"]],
        "'; DROP TABLE runs; --": REGIONS["South"],
    }
    run(odd)
    assert {row.region for row in query("SELECT region FROM analytics.latest_forecast")} == set(odd)
    assert query("SELECT * FROM analytics.forecast_quantiles WHERE NOT value >= 0") == []


def test_a_run_without_data_says_so(cli):
    result = cli("run")
    assert (result.exit_code, "No cases are loaded" in result.stderr) == (0, True)
