import psycopg
import pytest
from psycopg import sql

from store.database.engine import url_text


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
