import pytest
from psycopg.conninfo import conninfo_to_dict

from store.database.engine import open_engine
from store.database.urls import parse_url, place_of, url_text
from store.errors import DatabaseProblem
from tests.support.operations import free_port


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://",
        "postgres://me:s3%20c%40r%2Fe+t@localhost:5433/my%20db%3F",
        "postgresql://me:s3@one:123,two:456/db?target_session_attrs=any",
        "postgresql://[::1]:5432,[::2]:5433/db",
        "postgresql://[::1]/db",
        "postgresql://me@%2Fvar%2Frun%2Fpostgresql:5433/db",
        "postgresql:///db?host=/var/run/postgresql&user=me%40lab&password=s3",
        "postgresql://me@db/db?options=-c%20synchronous_commit%3Doff%20-cTimeZone%3DUTC+3",
    ],
)
def test_a_url_means_to_wavecast_what_it_means_to_libpq(url):
    parsed = parse_url(url)
    assert conninfo_to_dict(url_text(parsed)) == conninfo_to_dict(url)
    assert "s3" not in place_of(parsed)
    open_engine(parsed).dispose()


@pytest.mark.parametrize(
    ("url", "password", "options"),
    [
        ("postgresql+psycopg://me:pw@host/db", "pw", None),
        ("postgresql://me:12/a?b@host/db", "12/a?b", None),
        ("postgresql://me:pw@host/db?options=-c+jit%3Doff", "pw", "-c jit=off"),
        ("postgresql://me:pw@host/db?options=-c jit=off", "pw", "-c jit=off"),
    ],
)
def test_sqlalchemys_forms_are_taken_and_written_as_psql_needs(url, password, options):
    found = conninfo_to_dict(url_text(parse_url(url)))
    assert (found["host"], found["password"], found.get("options")) == ("host", password, options)


@pytest.mark.parametrize("url", ["mysql://me:s3@host/db", "postgresql://me:a@s3@host/db", "s3"])
def test_a_wrong_url_is_refused_without_being_quoted(url):
    with pytest.raises(DatabaseProblem) as refusal:
        parse_url(url)
    assert "s3" not in str(refusal.value)


def test_the_second_host_serves_when_the_first_is_down(cli, engine, monkeypatch):
    url = url_text(engine.url).replace("@", f"@127.0.0.1:{free_port()},")
    monkeypatch.setenv("WAVECAST_DATABASE_URL", f"{url}?options=-c%20work_mem%3D7MB")
    assert cli("sql", "SHOW work_mem", "--format", "csv").stdout.split() == ["work_mem", "7MB"]
