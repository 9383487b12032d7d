from contextlib import contextmanager
from datetime import UTC, date, datetime

import pytest
from sqlalchemy import text

from service.home import open_home
from store.database.engine import open_engine


def gauges(client):
    lines = client.get("/metrics").raise_for_status().text.splitlines()
    pairs = (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
    return {name.removeprefix("wavecast_"): float(value) for name, value in pairs}


@contextmanager
def outage(engine):
    name = engine.url.database
    admin = open_engine(engine.url.set(database="postgres"))
    with admin.execution_options(isolation_level="AUTOCOMMIT").connect() as connection:
        connection.execute(text(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false"))
        connection.execute(
            text(
                "SELECT pg_terminate_backend(pid, 30000) FROM pg_stat_activity WHERE datname = :n"
            ),
            {"n": name},
        )
        yield
        connection.execute(text(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true"))
    admin.dispose()


def test_a_sound_home_is_healthy(simulated_home, client_of):
    with client_of(simulated_home) as client:
        reply, found = client.get("/health?strict=true"), gauges(client)
    assert (reply.status_code, reply.json()) == (200, {"status": "ok", "problems": []})
    assert (found["database_up"], found["problems"], found["regions_forecast"]) == (1, 0, 5)
    assert (found['runs{status="succeeded"}'], found['runs{status="failed"}']) == (2, 0)
    assert found["last_success_timestamp_seconds"] > found["last_run_duration_seconds"] > 0


def test_late_data_need_attention(patchy_home, client_of):
    with client_of(patchy_home) as client:
        reply, found = client.get("/health"), gauges(client)
        assert client.get("/health?strict=true").status_code == 503
    assert (reply.status_code, reply.json()["status"]) == (200, "attention")
    assert "late_source" in {each["kind"] for each in reply.json()["problems"]}
    age = (datetime.now(UTC).date() - date(2021, 3, 13)).days
    assert found[r'source_age_days{source="the \"lab\"\\"}'] == pytest.approx(age, abs=1)


@pytest.mark.parametrize("was_up_before", [True, False])
def test_an_outage_gives_503_and_passes(home, engine, client_of, caplog, was_up_before):
    with open_home(home) as opened, client_of(opened) as client:
        if was_up_before:
            client.get("/api/regions").raise_for_status()
        with outage(engine):
            replies = [client.get(path) for path in ("/", "/api/regions", "/health")]
            assert gauges(client) == {"database_up": 0}
        assert [reply.status_code for reply in replies] == [503, 503, 503]
        assert all("The database does not answer" in reply.text for reply in replies)
        assert engine.url.password not in caplog.text + "".join(reply.text for reply in replies)
        assert client.get("/api/regions").json()["rows"] == []
        assert gauges(client)["database_up"] == 1
