import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import pytest
from sqlalchemy import text

from benchmarks.local_site import local_site
from service.home import open_home
from service.scheduler.watch import Watch
from store.database.engine import open_engine
from tests.support.case_files import write_totals
from tests.support.operations import daily_until, without_proxies, write_recent

SECRET_PATH = "/hooks/s3cret"


@pytest.fixture
def hook(home, monkeypatch):
    with local_site() as site:
        monkeypatch.setenv("WAVECAST_NOTIFY__WEBHOOK", site.url + SECRET_PATH)
        yield site


@pytest.fixture
def new_watch(home, hook):
    """Each stands for a service, with its own connections and memory."""
    with ExitStack() as homes:
        yield lambda: Watch(homes.enter_context(open_home(home)))


@pytest.fixture
def load(cli, home):
    def ingest(**ages):
        reports = {region: daily_until(age) for region, age in ages.items()}
        assert cli("ingest", write_recent(home / "cases.csv", reports)).exit_code == 0

    return ingest


def test_late_data_and_their_recovery_are_told_once_by_any_number_of_services(
    load, hook, new_watch
):
    def look_from_everywhere():
        with ThreadPoolExecutor(4) as threads:
            list(threads.map(Watch.look, [new_watch() for _ in range(4)]))

    load(Town=9)
    look_from_everywhere()
    look_from_everywhere()
    assert hook.events() == [("raised", "late_source")]
    load(Town=1)
    look_from_everywhere()
    assert hook.events() == [("raised", "late_source"), ("recovered", "late_source")]


def test_what_happens_while_the_hook_is_down_is_told_later_in_order(load, hook, new_watch, caplog):
    hook.takes_posts = False
    for age in (9, 1):
        load(Town=age)
        new_watch().look()
    hook.takes_posts = True
    new_watch().look()
    assert hook.events() == [("raised", "late_source"), ("recovered", "late_source")]
    assert "it answered 503" in caplog.text
    assert SECRET_PATH not in caplog.text


def test_a_late_region_does_not_recover_by_getting_worse(load, hook, new_watch, query):
    load(Town=1, City=1, Village=9)
    new_watch().look()
    query("UPDATE store.sources SET late_after_days = 0")
    new_watch().look()
    assert hook.events() == [("raised", "late_region"), ("raised", "late_source")]


def test_only_active_alerts_are_told_and_then_their_end(cli, home, hook, new_watch):
    days = np.arange(260)
    new = 20 + sum(900 * np.exp(-(((days - peak) / 20) ** 2)) for peak in (50, 180))
    totals = np.cumsum(np.random.default_rng(0).poisson(new)).tolist()
    (home / "wavecast.toml").write_text('sources = [{location = "cases.csv", archive = true}]')
    for last_day in (165, 166, 260):
        write_totals(home / "cases.csv", {"<!channel>": totals[:last_day]})
        assert cli("run").exit_code == 0
        new_watch().look()
    assert hook.events() == [("raised", "alert"), ("recovered", "alert")]
    assert "New wave in <!channel>" in hook.posts[0]["events"][0]["message"]
    assert "New wave in &lt;!channel&gt;" in hook.posts[0]["text"]


def test_a_database_that_stays_away_is_told_once_and_then_its_return(engine, hook, new_watch):
    watch, name = new_watch(), engine.url.database
    admin = open_engine(engine.url.set(database="postgres"))
    for allowed in (False, True):
        with admin.begin() as connection:
            connection.execute(text(f"ALTER DATABASE {name} ALLOW_CONNECTIONS {allowed}"))
        for _ in range(4):
            watch.look()
    admin.dispose()
    assert hook.events() == [("raised", "database"), ("recovered", "database")]
    assert engine.url.password not in json.dumps(hook.posts)


def test_a_destination_that_refuses_shows_in_status_and_holds_up_no_other(
    load, hook, new_watch, cli, monkeypatch, query
):
    with local_site() as chat:
        monkeypatch.setenv("WAVECAST_NOTIFY__URLS", chat.url.replace("http", "json"))
        hook.takes_posts = False
        load(Town=9)
        for _ in range(2):
            new_watch().look()
        assert "notify.webhook does not take" in cli("status", "--format", "csv").stdout
        hook.takes_posts = True
        new_watch().look()
    assert (len(chat.posts), hook.events()) == (1, [("raised", "late_source")])
    assert "notify" not in cli("status").stdout
    assert query("SELECT FROM store.unsent_events") == []


def test_a_broken_proxy_variable_is_not_blamed_on_the_database(load, new_watch, cli, monkeypatch):
    without_proxies(monkeypatch)
    monkeypatch.setenv("ALL_PROXY", "socks4://127.0.0.1:1")
    load(Town=9)
    new_watch().look()
    assert "ALL_PROXY is not" in cli("status", "--format", "csv").stdout
