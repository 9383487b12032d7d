"""Small outbreaks, each run once, for the tests of the API, the pages and the documented SQL."""

from calendar import SATURDAY
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta

import httpx
import pandas as pd
import pytest
from sqlalchemy import text

from jobs.daily import run_daily
from jobs.demo import write_outbreak
from jobs.options.sources import Source
from service.home import Home
from service.http.server import serving
from service.settings import Settings
from tests.support.case_files import one_wave
from tests.support.maps import geojson
from tests.support.odd_names import BOLD, LONG, NAMES, TITLE


@contextmanager
def _home(new_database, folder, **settings):
    with new_database() as url:
        database_url = url.render_as_string(hide_password=False)
        given = Settings(database_url=database_url, compute={"cores": 1}, **settings)
        with Home(folder, given) as home:
            yield home


@pytest.fixture(scope="session")
def simulated_home(new_database, tmp_path_factory):
    """Fresh data with every kind of result. It is run twice, so that forecasts have scores."""
    folder, today = tmp_path_factory.mktemp("simulated"), datetime.now(UTC).date()
    # The simulated counts depend on the weekday, and must be the same whenever the tests run.
    saturday = today - timedelta(days=(today.weekday() - SATURDAY) % 7)
    sources = write_outbreak(folder, saturday, NAMES)
    scenarios = {"named": {"fast": {"target": 0.9, "date": saturday + timedelta(days=30)}}}
    planned = {"scenarios": scenarios, "thresholds": {"named": {"surge": {"per_100k": 5000}}}}
    with _home(new_database, folder, title=TITLE, simulated=True, **planned) as home:
        # Three weeks on, the first week that was forecast has had all its late reports.
        earlier = next(each for each in sources if "_earlier" in each.location)
        then, rows = saturday - timedelta(weeks=3), pd.read_csv(earlier.location)
        rows[rows["released"] <= str(then)].to_csv(path := folder / "first.csv", index=False)
        first = earlier.model_copy(update={"location": str(path), "released": then})
        run_daily(home.engine, home.settings, [first])
        run_daily(home.engine, home.settings, sources)
        yield home


@pytest.fixture(scope="session")
def patchy_home(new_database, tmp_path_factory):
    """Late data from 2021 and nothing but cases, with a region for each way to lack a forecast."""
    folder = tmp_path_factory.mktemp("patchy")
    totals = pd.Series(one_wave(days=70), pd.date_range(end=date(2021, 3, 13), periods=70))
    regions = {
        "Daily": totals,
        "Weekly": totals[6::7],
        "Sundays": totals[::7],
        "Stopped": totals[:40],
        "Young": totals[-3:],
        "Failing": totals,
        "Quiet": totals * 0,
    }
    table = pd.concat(regions, names=["region", "date"]).rename("total_cases")
    table.to_csv(folder / "cases.csv")
    with _home(new_database, folder) as home:
        source = Source(location=str(folder / "cases.csv"), name='the "lab"\\')
        run_daily(home.engine, home.settings, [source])
        with home.engine.begin() as connection:
            connection.execute(
                text("UPDATE store.current_results SET error = 'x' WHERE region_id = 'failing'")
            )
        yield home


@pytest.fixture(scope="session")
def wards_home(new_database, tmp_path_factory):
    """Admissions and deaths, and no cases. Moor has deaths alone, and is not on the map."""
    folder, first = tmp_path_factory.mktemp("wards"), date(2021, 1, 1)
    lines = ["date,region,new_admissions,new_deaths"]
    for day in range(45):
        when, size = first + timedelta(days=day), 1.06**day
        lines += [
            f"{when},{LONG},{round(90_000 * size)},{round(9 * size)}",
            f"{when},Vale,{round(900 / size)},{round(90 / size)}",
            f"{when},Moor,,{round(5 * size)}",
        ]
    (folder / "wards.csv").write_text("\n".join(lines))
    (folder / "wards.geojson").write_text(geojson({"name": LONG}, {"name": "Dale"}, {"name": BOLD}))
    regions = {"aliases": {"Dale": "Vale"}}
    with _home(new_database, folder, title=TITLE, simulated=True, regions=regions) as home:
        run_daily(home.engine, home.settings, [Source(location=str(folder))])
        yield home


@pytest.fixture(scope="session")
def client_of():
    """`with client_of(home) as client` serves a home on a free loopback port."""

    @contextmanager
    def connect(home):
        with (
            serving(home, None, 0) as url,
            httpx.Client(base_url=url, trust_env=False, timeout=120) as client,
        ):
            yield client

    return connect
