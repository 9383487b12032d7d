"""Places: regions as each source names them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, bindparam, func, select, text, update
from sqlalchemy.dialects.postgresql import insert

from store.tables.observations import places


@dataclass(frozen=True)
class Assignment:
    region_id: str | None
    is_part: bool = False


@dataclass(frozen=True)
class StoredPlace:
    id: int
    source_id: int
    path: tuple[str, ...]
    levels: tuple[str, ...]
    code: str | None
    is_total: bool
    has_cases: bool
    """Or any count, in a home without cases."""
    days: int
    """The length of its longest series; 0 for a place that has only undated facts."""
    assignment: Assignment = Assignment(None)


def ids(connection: Connection, source_id: int) -> dict[str, int]:
    rows = connection.execute(
        select(places.c.key, places.c.place_id).filter_by(source_id=source_id)
    )
    return {row.key: row.place_id for row in rows}


def add(connection: Connection, rows: Sequence[dict[str, Any]]) -> None:
    """A place that is there already keeps its spelling, and may gain a code or be found a total."""
    if rows:
        upsert = insert(places)
        learned = {
            "code": func.coalesce(places.c.code, upsert.excluded.code),
            "is_total": places.c.is_total | upsert.excluded.is_total,
        }
        keys = ["source_id", "key"]
        upsert = upsert.on_conflict_do_update(index_elements=keys, set_=learned)
        # RETURNING makes SQLAlchemy send the rows in batches.
        connection.execute(upsert.returning(places.c.place_id), rows)


def version(connection: Connection) -> tuple[Any, ...]:
    """Changes whenever a release says something new about places, beyond their values."""
    query = """
        SELECT count(*), count(code), count(*) FILTER (WHERE is_total),
            (SELECT count(*) FROM store.series), (SELECT count(*) FROM store.facts)
        FROM store.places
    """
    return tuple(connection.execute(text(query)).one())


def read(connection: Connection) -> list[StoredPlace]:
    query = """
        SELECT p.*,
            coalesce(bool_or(
                s.metric = 'cases' OR s.metric IS NOT NULL AND store.metric_role(s.metric) = 'count'
                    AND NOT EXISTS (SELECT FROM store.series WHERE metric = 'cases')
            ), false) AS has_cases,
            coalesce(max(s.last_date - s.first_date + 1), 0) AS days
        FROM store.places p LEFT JOIN store.series s USING (place_id)
        GROUP BY p.place_id
    """
    return [
        StoredPlace(
            id=row.place_id,
            source_id=row.source_id,
            path=tuple(row.path),
            levels=tuple(row.levels),
            code=row.code,
            is_total=row.is_total,
            has_cases=row.has_cases,
            days=row.days,
            assignment=Assignment(row.region_id, row.is_part),
        )
        for row in connection.execute(text(query))
    ]


def assign(connection: Connection, assignments: Mapping[int, Assignment]) -> None:
    if assignments:
        connection.execute(
            update(places).where(places.c.place_id == bindparam("id")),
            [{"id": place_id, **vars(each)} for place_id, each in assignments.items()],
        )
