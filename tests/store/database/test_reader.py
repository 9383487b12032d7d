from contextlib import closing

import psycopg
import pytest
from psycopg import sql

from store.database.urls import url_text


@pytest.fixture
def plain_owner(new_database, home, monkeypatch):
    """An empty database that the public may not enter, owned by a role that is no superuser.

    Gives a function that runs a statement as a superuser, and the owner's URL.
    """
    with new_database(migrated=False) as url:
        names = {role: sql.Identifier(f"{url.database}_{role}") for role in ("owner", "reader")}

        def administer(statement):
            with psycopg.connect(url_text(url)) as connection:
                database = sql.Identifier(url.database)
                connection.execute(sql.SQL(statement).format(database=database, **names))

        administer(
            "CREATE ROLE {owner} LOGIN PASSWORD 'pw'; ALTER DATABASE {database} OWNER TO {owner};"
            "REVOKE ALL ON DATABASE {database} FROM PUBLIC"
        )
        owner = url.set(username=f"{url.database}_owner", password="pw")
        monkeypatch.setenv("WAVECAST_DATABASE_URL", url_text(owner))
        yield administer, owner


@pytest.mark.parametrize(
    "statement",
    [
        "SELECT * FROM store.observations",
        "SELECT * FROM store.installation",
        "DELETE FROM analytics.runs",
        "CREATE TABLE analytics.mine (n int)",
        "CREATE TABLE public.mine (n int)",
        "SET ROLE wavecast",
    ],
)
def test_the_reader_neither_writes_nor_sees_private_tables(cli, statement):
    with psycopg.connect(cli("db", "url").stdout.strip(), autocommit=True) as connection:
        connection.execute("SET default_transaction_read_only = off")
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            connection.execute(statement)


def test_the_reader_has_a_time_limit(cli):
    assert cli("sql", "SHOW statement_timeout", "--format", "csv").stdout.split()[1] == "1min"


def test_a_query_runs_as_it_was_written(cli):
    answer = cli("sql", "SELECT '5% :x' AS text, count(*) FROM regions", "--format", "csv")
    assert answer.stdout == "text,count\n5% :x,0\n"
    wrong = cli("sql", "SELECT nothing")
    assert (wrong.exit_code, '"nothing" does not exist' in wrong.stderr) == (1, True)


def test_a_chosen_password_replaces_the_generated_one(cli, monkeypatch):
    monkeypatch.setenv("WAVECAST_READER_PASSWORD", "it's a s3cret@/")
    with psycopg.connect(cli("db", "url").stdout.strip()) as connection:
        assert connection.info.password == "it's a s3cret@/"


def ask(cli, statement="SELECT current_user FROM regions UNION SELECT current_user"):
    return cli("sql", statement, "--format", "csv")


def test_an_owner_who_may_create_roles_gets_a_reader_that_can_connect(plain_owner, cli):
    administer, owner = plain_owner
    administer("ALTER ROLE {owner} CREATEROLE")
    assert ask(cli).stdout.split()[1:] == [f"{owner.database}_reader"]


def test_without_a_reader_queries_run_as_the_owner_and_change_nothing(plain_owner, cli):
    answer = ask(cli)
    assert answer.stdout.split()[1:] == [plain_owner[1].username]
    assert "runs as the owner" in answer.stderr
    assert "read-only transaction" in ask(cli, "DELETE FROM store.installation").stderr
    assert ask(cli, "COMMIT; DELETE FROM store.installation").exit_code == 1
    refused = cli("db", "url")
    assert (refused.exit_code, refused.stdout, "CREATEROLE" in refused.stderr) == (1, "", True)


def test_a_reader_that_an_administrator_created_is_granted_the_views(plain_owner, cli, monkeypatch):
    administer, owner = plain_owner
    administer("CREATE ROLE {reader} LOGIN PASSWORD 'pw'")
    reader = owner.set(username=f"{owner.database}_reader")
    monkeypatch.setenv("WAVECAST_READER_URL", url_text(reader))
    answer = ask(cli)
    assert (answer.stdout.split()[1:], "CREATEROLE" in answer.stderr) == ([reader.username], False)


@pytest.mark.parametrize("has_url", [True, False])
def test_a_reader_that_an_administrator_created_keeps_its_password(
    plain_owner, cli, monkeypatch, has_url
):
    administer, owner = plain_owner
    # Before PostgreSQL 16, CREATEROLE alone gave this much.
    administer("CREATE ROLE {reader} LOGIN PASSWORD 'pw'; ALTER ROLE {owner} SUPERUSER")
    own = url_text(owner.set(username=f"{owner.database}_reader"))
    if has_url:
        monkeypatch.setenv("WAVECAST_READER_URL", own)
    shown = cli("db", "url")
    assert shown.stdout.strip() == own if has_url else "READER_PASSWORD" in shown.stderr
    with psycopg.connect(own) as connection:
        connection.execute("SELECT FROM analytics.regions")


def test_a_server_that_refuses_hashed_passwords_at_the_commit_gets_a_plain_one(
    cli, query, monkeypatch
):
    """Neon does so: it passes a transaction's passwords on just before it commits."""
    query("""
        CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            IF current_setting('test.is_hashed', true) = 'yes' THEN
                RAISE 'Neon only supports being given plaintext passwords' USING ERRCODE = 'XX000';
            END IF;
            RETURN NULL;
        END $$;
        CREATE CONSTRAINT TRIGGER neon AFTER INSERT OR UPDATE ON store.installation
            INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION refuse();
        UPDATE store.installation SET value = 'old' WHERE name = 'views';
        DELETE FROM store.installation WHERE name = 'reader_password'
    """)
    execute, hashed = psycopg.Connection.execute, []

    def noting_hashes(connection, statement, *arguments, **options):
        if "SCRAM-SHA-256$" in repr(statement):
            hashed.append(execute(connection, "SET LOCAL test.is_hashed = yes"))
        return execute(connection, statement, *arguments, **options)

    monkeypatch.setattr(psycopg.Connection, "execute", noting_hashes)
    assert ask(cli).stdout.split()[1].endswith("_reader")
    assert len(hashed) == 1


def test_an_owner_who_is_no_superuser_may_end_its_readers_sessions(plain_owner, cli):
    administer, owner = plain_owner
    administer("ALTER ROLE {owner} CREATEROLE")
    analyst = psycopg.connect(cli("db", "url").stdout.strip())
    with closing(analyst), psycopg.connect(url_text(owner)) as connection:
        ended = connection.execute("SELECT pg_terminate_backend(%s)", [analyst.info.backend_pid])
        assert ended.fetchone() == (True,)
