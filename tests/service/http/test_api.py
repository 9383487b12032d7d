import csv
import io
import re
from pathlib import Path

import pytest
from sqlalchemy import text

from service.home import open_home
from service.http import filters
from service.http.api import ROUTES
from tests.support.odd_names import BOLD, FORMULA, NAMES
from tests.support.seasonal_counts import load_months

DOCS = (Path(__file__).resolve().parents[3] / "docs" / "http.md").read_text(encoding="utf-8")
# The simulated outbreak has no past years, so the channel is tested on a home that has.
FILLED = [route for route in ROUTES if route.path != "seasons/channel"]
each_route = pytest.mark.parametrize("route", FILLED, ids=lambda route: route.path)


@pytest.fixture(scope="module")
def client(simulated_home, client_of):
    with client_of(simulated_home) as client:
        yield client


def rows(client, path, **parameters):
    return client.get(f"/api/{path}", params=parameters).raise_for_status().json()["rows"]


@each_route
def test_csv_and_json_give_the_whole_view_under_a_unique_key(client, simulated_home, route):
    key = ", ".join(route.listing.key)
    with simulated_home.engine.connect() as connection:
        total, distinct = connection.execute(
            text(f"SELECT count(*), count(DISTINCT ({key})) FROM analytics.{route.listing.view}")
        ).one()
    header, *lines = csv.reader(io.StringIO(client.get(f"/api/{route.path}?format=csv").text))
    first_page = rows(client, route.path)
    assert len(lines) == total == distinct > 0
    assert len(first_page) == min(total, 1000)
    assert list(first_page[0]) == header


@each_route
def test_every_filter_selects_on_its_column(client, route):
    row = rows(client, route.path, limit=1)[0]
    wanted = {name: row[name] for name in route.filters.model_fields if row.get(name) is not None}
    if issubclass(route.filters, filters.ByDate):
        wanted |= dict.fromkeys(["since", "until"], row[route.listing.date_column])
    found = rows(client, route.path, **wanted)
    assert row in found
    for name, value in wanted.items():
        column = route.listing.date_column if name in ("since", "until") else name
        assert {each[column] for each in found} == {value}


def test_following_next_gives_each_row_once(client):
    path, paged = "/api/forecasts?region=Eastwick&region=Dunmarsh&horizon=2&limit=97", []
    while path:
        reply = client.get(path)
        paged += reply.json()["rows"]
        path = reply.json()["next"]
        assert reply.links.get("next", {}).get("url") == path
    assert paged == rows(client, "forecasts", region=["Eastwick", "Dunmarsh"], horizon=2)
    assert len(paged) > 2 * 97


def test_a_csv_is_refused_rather_than_cut_short(client, monkeypatch):
    monkeypatch.setattr(filters, "MAX_ROWS", 3)
    refused = client.get("/api/regions?format=csv")
    assert (refused.status_code, "limit and offset" in refused.json()["detail"]) == (422, True)
    assert client.get("/api/regions?format=csv&limit=3").links["next"]


def test_names_stay_text(client):
    assert {row["region"] for row in rows(client, "regions")} == set(NAMES)
    assert [row["region"] for row in rows(client, "regions", region=BOLD)] == [BOLD]
    assert rows(client, "scenarios", scenario="' OR true --") == []
    table = csv.DictReader(io.StringIO(client.get("/api/regions?format=csv").text))
    assert f"'{FORMULA}" in [row["region"] for row in table]


def test_simulated_data_say_so(client):
    assert client.get("/api/regions").json()["simulated"] is True


def test_a_region_without_parts_is_nobodys_parent(client):
    assert rows(client, "regions", parent="Eastwick") == []


@pytest.mark.parametrize(
    ("path", "status", "says"),
    [
        ("regions?region=Eastwik", 404, "Did you mean Eastwick"),
        ("regions?regoin=Eastwick", 422, "regoin: no such parameter"),
        ("regions?limit=0", 422, "limit"),
        ("regions?limit=100001", 422, "limit"),
        ("regions?offset=99999999999999999999", 422, "offset"),
        ("regions?format=xml", 422, "'json' or 'csv'"),
        ("regions?level=%00", 422, "NUL"),
        ("daily?level=region&level=distict", 422, "'distict'. The regions here have: region."),
        ("fits?wave=first", 422, "wave"),
        ("daily?since=31/02/2021", 422, "since: not a date"),
        ("daily?since=2021-03-02&until=2021-03-01", 422, "since is after until"),
        ("nothing", 404, "Not Found"),
    ],
)
def test_bad_input_is_explained(client, path, status, says):
    reply = client.get(f"/api/{path}")
    assert reply.status_code == status
    assert says in reply.json()["detail"]


def test_a_usual_level_that_the_home_lacks_has_no_rows(client):
    assert rows(client, "regions", level="district") == []


@pytest.mark.parametrize("method", ["POST", "PUT", "DELETE"])
def test_nothing_can_be_written(client, method):
    assert client.request(method, "/api/regions").status_code == 405


def test_the_manual_and_the_schema_list_the_same_routes(client):
    paths = client.get("/openapi.json").json()["paths"]
    assert set(re.findall(r"^\| `(/api/.+?)`", DOCS, re.M)) == set(paths) - {"/health", "/metrics"}
    examples = re.findall(r"curl 'http://127.0.0.1:8050(.+)'", DOCS)
    assert examples
    for path in examples:
        assert "Eastwick" in client.get(path).text


def test_the_manual_lists_every_gauge(client):
    served = re.findall(r"^# TYPE (\w+)", client.get("/metrics").text, re.M)
    assert re.findall(r"^\| `(wavecast_\w+)`", DOCS, re.M) == served


def test_the_channel_can_be_filtered_for_the_periods_above_it(cli, home, client_of, tmp_path):
    load_months(cli, tmp_path, {"Ash": [100, 104, 98] * 16 + [300]})
    cli("run")
    with open_home(home) as opened, client_of(opened) as client:
        (above,) = rows(client, "seasons/channel", target="monthly_cases", is_above=True)
        assert (above["end_date"], above["observed"]) == ("2024-01-31", 300)
        assert len(rows(client, "seasons/channel", since="2024-02-01")) == 6
