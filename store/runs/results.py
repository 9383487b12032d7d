"""Versions of results: add them, and keep track of the latest."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from sqlalchemy import BigInteger, Connection, any_, bindparam, delete, insert, select, text
from sqlalchemy.dialects.postgresql import ARRAY

from store.database.copy import copy_rows
from store.tables import metadata
from store.tables.base import SCHEMA
from store.tables.runs import current_results, results

Rows = Mapping[str, Sequence[Mapping[str, Any]] | pd.DataFrame]
"""One result's rows, by the name of their table."""


@dataclass(frozen=True)
class Key:
    """Which result of a kind: its region, if it has one, and a label such as the wave's number."""

    region_id: str | None = None
    label: str = ""


@dataclass(frozen=True)
class Version:
    fingerprint: str
    rows: Rows


@dataclass(frozen=True)
class Standing:
    """The last good version of a result, and the error of a newer attempt that failed."""

    result_id: int | None
    fingerprint: str | None
    error: str | None = None


def current(connection: Connection, kind: str) -> dict[Key, Standing]:
    rows = connection.execute(
        select(current_results, results.c.fingerprint)
        .select_from(current_results.outerjoin(results))
        .where(current_results.c.kind == kind)
    )
    return {
        Key(row.region_id, row.label): Standing(row.result_id, row.fingerprint, row.error)
        for row in rows
    }


def add(
    connection: Connection, run_id: int, kind: str, versions: Mapping[Key, Version]
) -> dict[Key, Standing]:
    if not versions:
        return {}
    sequence = "pg_get_serial_sequence('store.results', 'result_id')"
    numbers = text(f"SELECT nextval({sequence}) FROM generate_series(1, :count)")
    ids = dict(zip(versions, connection.scalars(numbers, {"count": len(versions)}), strict=True))
    made_by = {"run_id": run_id, "kind": kind}
    copy_rows(
        connection,
        results,
        (
            {"result_id": ids[key], "fingerprint": version.fingerprint, **made_by, **vars(key)}
            for key, version in versions.items()
        ),
    )
    by_table: dict[str, dict[int, Any]] = defaultdict(dict)
    for key, version in versions.items():
        for table, rows in version.rows.items():
            by_table[table][ids[key]] = rows
    for table, rows_by_result in by_table.items():
        copy_rows(connection, metadata.tables[f"{SCHEMA}.{table}"], _numbered(rows_by_result))
    return {key: Standing(ids[key], version.fingerprint) for key, version in versions.items()}


def publish(
    connection: Connection, run_id: int, kind: str, standings: Mapping[Key, Standing]
) -> None:
    """Make these, and no others, the latest results of their kind."""
    stale, kept = [], set()
    for row in connection.execute(select(current_results).where(current_results.c.kind == kind)):
        key = Key(row.region_id, row.label)
        new = standings.get(key)
        if new and (new.result_id, new.error) == (row.result_id, row.error):
            kept.add(key)
        else:
            stale.append(row.current_id)
    connection.execute(delete(current_results).where(current_results.c.current_id == _any(stale)))
    fresh = [
        {
            "kind": kind,
            **vars(key),
            "result_id": standing.result_id,
            "error": standing.error,
            "failed_run_id": run_id if standing.error else None,
        }
        for key, standing in standings.items()
        if key not in kept
    ]
    if fresh:
        connection.execute(insert(current_results), fresh)


def read(connection: Connection, table_name: str, result_ids: Collection[int]) -> pd.DataFrame:
    table = metadata.tables[f"{SCHEMA}.{table_name}"]
    keys = [results.c[name] for name in ("region_id", "label") if name not in table.c]
    found = connection.execute(
        select(table, *keys)
        .join_from(table, results, table.c.result_id == results.c.result_id)
        .where(table.c.result_id == _any(result_ids))
        .order_by(results.c.region_id, results.c.label)
    )
    return pd.DataFrame(found.all(), columns=list(found.keys()))


def _any(ids: Collection[int]) -> Any:
    return any_(bindparam(None, list(ids), ARRAY(BigInteger)))


def _numbered(rows_by_result: Mapping[int, Any]) -> Iterator[dict[str, Any]]:
    for result_id, rows in rows_by_result.items():
        for row in rows.to_dict("records") if isinstance(rows, pd.DataFrame) else rows:
            yield {**row, "result_id": result_id}
