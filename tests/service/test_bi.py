"""The views that BI tools chart, and the Superset bundle."""

import json
import stat
from datetime import date, timedelta
from itertools import groupby, pairwise
from zipfile import ZipFile

import pytest
import yaml
from sqlalchemy import make_url, text

from jobs.exports.superset import masked
from jobs.options import Options
from jobs.runs.run import open_run
from jobs.steps import forecast
from store.database.urls import url_text
from tests.conftest import invoke
from tests.support.odd_names import TITLE


def select(home, query, **parameters):
    with home.reader_engine.connect() as connection:
        return connection.execute(text(query), parameters).all()


def assert_lined_up(rows):
    assert rows
    for _, series in groupby(rows, lambda row: (row.region_id, row.target)):
        for earlier, later in pairwise(series):
            assert later.start_date - earlier.end_date == timedelta(days=1)
            assert later.horizon == earlier.horizon + 1


IN_ORDER = "SELECT * FROM analytics.timeline ORDER BY region_id, target, end_date"


@pytest.mark.parametrize("name", ["simulated_home", "patchy_home", "wards_home"])
def test_every_targets_periods_follow_one_another_without_gap_or_overlap(request, name):
    home = request.getfixturevalue(name)
    rows = select(home, IN_ORDER)
    assert_lined_up(rows)
    assert all(row.value is not None for row in rows)
    assert {(row.region_id, row.target) for row in rows if row.kind == "forecast"} == set(
        select(home, "SELECT region_id, target FROM forecasts WHERE median >= 0 AND error IS NULL")
    )


def test_the_timeline_has_the_numbers_of_the_counts_the_nowcasts_and_the_forecasts(simulated_home):
    for kind, view, column in [
        ("completed", "nowcasts", "median"),
        ("forecast", "forecasts", "median"),
        ("reported", "(SELECT *, period || 'ly_' || metric AS target FROM counts)", "value"),
    ]:
        pairs = select(
            simulated_home,
            f"""SELECT t.value, other.{column} FROM timeline t
            JOIN {view} other USING (region_id, target, end_date) WHERE t.kind = :kind""",
            kind=kind,
        )
        assert pairs and all(shown == own for shown, own in pairs), kind


def test_a_daily_series_that_turns_weekly_on_another_weekday_lines_up(cli, engine, query, tmp_path):
    days = [*range(40), *range(46, 75, 7)]
    lines = [f"{date(2021, 1, 1) + timedelta(days=day)},Town,{100 * day}" for day in days]
    (tmp_path / "cases.csv").write_text("\n".join(["date,region,total_cases", *lines]))
    assert cli("ingest", tmp_path / "cases.csv").exit_code == 0
    with open_run(engine, "run", Options()) as run:
        forecast.update(run)
    rows = [row for row in query(IN_ORDER) if row.horizon > -3]
    assert [row.kind for row in rows] == ["reported"] * 3 + ["forecast"] * 4
    assert_lined_up(rows)


def test_a_ranking_by_cases_has_no_region_without_them(wards_home, patchy_home):
    ranked = "SELECT label, sum(cases) FROM region_cases GROUP BY label ORDER BY 2 DESC, 1"
    assert [label for label, _ in select(wards_home, ranked)][1:] == ["Vale"]
    totals = "SELECT region, max(cases) FROM daily GROUP BY region ORDER BY 2 DESC, 1"
    assert select(patchy_home, ranked) == select(patchy_home, totals)


@pytest.fixture
def write(simulated_home, tmp_path, monkeypatch):
    monkeypatch.setenv("WAVECAST_DATABASE_URL", url_text(simulated_home.engine.url))
    (tmp_path / "wavecast.toml").write_text(f"title = {json.dumps(TITLE)}")
    file = tmp_path / "bundle.zip"

    def write_and_read(*flags):
        done = invoke("superset", "--home", tmp_path, "--out", file, "--replace", *flags)
        assert done.exit_code == 0, done.stderr
        assert stat.S_IMODE(file.stat().st_mode) == 0o600
        with ZipFile(file) as bundle:
            return {
                name.removeprefix("wavecast/"): yaml.safe_load(bundle.read(name))
                for name in bundle.namelist()
            }

    return write_and_read


def test_the_bundle_has_the_readers_address_and_its_password_only_when_asked(write, simulated_home):
    reader = simulated_home.reader_url
    files = write()
    assert reader.password not in str(files)
    address = make_url(files["databases/wavecast.yaml"]["sqlalchemy_uri"])
    assert address == reader.set(drivername="postgresql", password="XXXXXXXXXX")
    assert files["dashboards/wavecast.yaml"]["dashboard_title"] == TITLE
    files = write("--with-password", "--host", "db", "--port", "6543")
    address = make_url(files["databases/wavecast.yaml"]["sqlalchemy_uri"])
    assert (address.password, address.host, address.port) == (reader.password, "db", 6543)


def test_secrets_among_an_addresss_parameters_are_left_out():
    url = make_url("postgresql://reader@db/name?password=one&sslpassword=two&sslmode=require")
    assert url_text(masked(url)) == "postgresql://reader:XXXXXXXXXX@db/name?sslmode=require"


def test_a_home_without_counts_gets_no_bundle(cli, tmp_path):
    done = cli("superset", "--out", tmp_path / "bundle.zip")
    assert (done.exit_code, "wavecast run" in done.stderr) == (1, True)
    assert not list(tmp_path.glob("*bundle*"))


def chart_query(params, view, conditions):
    """The statement that Superset makes of a chart."""
    clauses = {"WHERE": conditions, "HAVING": []}
    for each in params.get("adhoc_filters", []):
        clauses[each["clause"]].append(each["sqlExpression"])
    groups = [params["x_axis"]] if "x_axis" in params else params.get("groupby", [])
    metrics = [each["sqlExpression"] for each in params.get("metrics", [])]
    columns = ", ".join([*params.get("all_columns", []), *groups, *metrics])
    where, having = (" AND ".join(each) or "true" for each in clauses.values())
    grouping = f"GROUP BY {', '.join(groups)} HAVING {having}" if groups else ""
    return f"SELECT {columns} FROM {view} WHERE {where} {grouping}"


def test_each_chart_is_on_the_dashboard_and_has_rows_under_its_filters(write, simulated_home):
    files = write()
    by_uuid = {each["uuid"]: each for each in files.values() if "uuid" in each}
    dashboard = files["dashboards/wavecast.yaml"]
    placed = [node["meta"] for name, node in dashboard["position"].items() if "CHART" in name]
    assert len(placed) == sum(name.startswith("charts/") for name in files) > 0
    for meta in placed:
        chart = by_uuid[meta["uuid"]]
        dataset = by_uuid[chart["dataset_uuid"]]
        assert "sqlalchemy_uri" in by_uuid[dataset["database_uuid"]]
        chosen = {
            each["targets"][0]["column"]["name"]: each["defaultDataMask"]["filterState"]["value"][0]
            for each in dashboard["metadata"]["native_filter_configuration"]
            if meta["chartId"] not in each["scope"]["excluded"]
        }
        conditions = [f"{column} = :{column}" for column in chosen]
        query = chart_query(chart["params"], dataset["table_name"], conditions)
        rows = select(simulated_home, query, **chosen)
        # No alert need be active.
        assert rows or dataset["table_name"] == "target_alerts", chart["slice_name"]
