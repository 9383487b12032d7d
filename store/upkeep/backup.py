"""Backups: a zip of each table's rows as COPY text, which any supported server can read."""

import json
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from graphlib import TopologicalSorter
from typing import IO

from psycopg import sql
from sqlalchemy import Connection, Engine, inspect, text

from store.database import exclusion, installation, locks, schema
from store.database.engine import driver, lift_time_limits
from store.errors import DatabaseProblem
from store.tables.base import SCHEMA

MANIFEST = "wavecast-backup.json"
# These describe one database and not its contents, and one holds the reader's password.
LEFT_OUT = frozenset({"installation", "alembic_version"})
BLOCK_BYTES = 1 << 20
# The text of a value must not depend on either server's settings.
_SESSION = """
    SET LOCAL DateStyle = 'ISO, YMD'; SET LOCAL IntervalStyle = 'postgres';
    SET LOCAL extra_float_digits = 3
"""


class BadBackup(Exception):
    """The file is no backup, or is damaged."""


@dataclass(frozen=True)
class Manifest:
    revision: str
    columns: dict[str, list[str]]
    rows: dict[str, int]
    sequences: dict[str, int]
    """The last number that each has given out."""


def write(engine: Engine, file: IO[bytes]) -> Manifest:
    """Everything as of one moment, at whatever revision it is. Runs and readers carry on."""
    with (
        engine.connect() as connection,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive,
    ):
        connection.execute(text("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"))
        lift_time_limits(connection)
        driver(connection).execute(_SESSION)
        revision = schema.revision(connection)
        if revision is None:
            raise DatabaseProblem("The database holds nothing of wavecast's to back up.")
        columns, rows = _columns(connection), {}
        for table, names in columns.items():
            with archive.open(f"{table}.tsv", "w", force_zip64=True) as member:
                rows[table] = _copy_out(connection, table, names, member)
        manifest = Manifest(revision, columns, rows, _sequences(connection))
        archive.writestr(MANIFEST, json.dumps(asdict(manifest), indent=2))
    return manifest


def restore(engine: Engine, file: IO[bytes], replace: bool) -> Manifest:
    """Load the rows at their own revision and then migrate, all in one transaction."""
    try:
        with zipfile.ZipFile(file) as archive, engine.begin() as connection:
            manifest = _read_manifest(archive)
            locks.take_all(connection)
            driver(connection).execute(_SESSION)
            if not replace and _is_filled(connection):
                raise DatabaseProblem(
                    "The database is not empty. Add --replace to discard all that it holds."
                )
            exclusion.shut_out_readers(connection)
            _empty_at(connection, manifest.revision)
            _fill(connection, archive, manifest)
            schema.upgrade(connection)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise BadBackup(f"it is damaged, or no wavecast backup ({error})") from None
    return manifest


def _read_manifest(archive: zipfile.ZipFile) -> Manifest:
    try:
        manifest = Manifest(**json.loads(archive.read(MANIFEST)))
    except (KeyError, TypeError, ValueError):
        raise BadBackup("it is no wavecast backup") from None
    if manifest.revision not in schema.revisions():
        raise BadBackup(f"its revision {manifest.revision} is newer than this program")
    return manifest


def _columns(connection: Connection) -> dict[str, list[str]]:
    """The tables as they are in the database, each after those that it refers to."""
    inspector = inspect(connection)
    columns = inspector.get_multi_columns(SCHEMA)
    needs = {
        table: sorted({key["referred_table"] for key in keys} - {table})
        for (_, table), keys in sorted(inspector.get_multi_foreign_keys(SCHEMA).items())
    }
    return {
        table: [column["name"] for column in columns[SCHEMA, table] if "computed" not in column]
        for table in TopologicalSorter(needs).static_order()
        if table not in LEFT_OUT
    }


def _sequences(connection: Connection) -> dict[str, int]:
    query = "SELECT sequencename, coalesce(last_value, 0) FROM pg_sequences WHERE schemaname = :s"
    return {row[0]: row[1] for row in connection.execute(text(query), {"s": SCHEMA})}


def _copy_out(connection: Connection, table: str, names: list[str], member: IO[bytes]) -> int:
    block = bytearray()
    with driver(connection).cursor() as cursor:
        with cursor.copy(_copy(table, names) + sql.SQL(" TO STDOUT")) as copy:
            for row in copy:
                block += row
                if len(block) > BLOCK_BYTES:
                    member.write(block)
                    block.clear()
        member.write(block)
        return cursor.rowcount


def _is_filled(connection: Connection) -> bool:
    any_row = sql.SQL("SELECT FROM {} LIMIT 1")
    return any(
        driver(connection).execute(any_row.format(_tables([table]))).rowcount
        for table in _columns(connection)
    )


def _empty_at(connection: Connection, revision: str) -> None:
    """Migrations only go forward, so tables newer than the backup are made anew."""
    if (schema.revision(connection) or "") > revision:
        password = installation.recall(connection, "reader_password")
        driver(connection).execute("DROP SCHEMA IF EXISTS analytics, store CASCADE")
        schema.upgrade(connection, revision)
        if password is not None:
            installation.remember(connection, "reader_password", password)
    else:
        schema.upgrade(connection, revision)
    driver(connection).execute(sql.SQL("TRUNCATE {}").format(_tables(_columns(connection))))


def _fill(connection: Connection, archive: zipfile.ZipFile, manifest: Manifest) -> None:
    raw, columns = driver(connection), _columns(connection)
    members = {f"{table}.tsv" for table in columns}
    if columns.keys() != manifest.columns.keys() or not members <= set(archive.namelist()):
        raise BadBackup(f"its tables are not those of revision {manifest.revision}")
    for table in columns:
        statement = _copy(table, manifest.columns[table]) + sql.SQL(" FROM STDIN")
        with raw.cursor() as cursor, archive.open(f"{table}.tsv") as member:
            with cursor.copy(statement) as copy:
                while block := member.read(BLOCK_BYTES):
                    copy.write(block)
            if cursor.rowcount != manifest.rows[table]:
                raise BadBackup(f"{table} has {cursor.rowcount} of {manifest.rows[table]} rows")
        raw.execute(sql.SQL("ANALYZE {}").format(_tables([table])))
    # Unlike setval, this is undone if the restore fails.
    for name, last in manifest.sequences.items():
        restart = sql.SQL("ALTER SEQUENCE {} RESTART WITH {}")
        raw.execute(restart.format(sql.Identifier(SCHEMA, name), last + 1))


def _copy(table: str, names: list[str]) -> sql.Composed:
    listed = sql.SQL(",").join(map(sql.Identifier, names))
    return sql.SQL("COPY {} ({})").format(_tables([table]), listed)


def _tables(names: Iterable[str]) -> sql.Composed:
    return sql.SQL(",").join(sql.Identifier(SCHEMA, name) for name in names)
