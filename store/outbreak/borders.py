"""The features of the maps that were loaded, and the regions that they outline."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, bindparam, insert, text, update

from store.tables.borders import borders


@dataclass(frozen=True)
class BorderMatch:
    name: str | None
    region_id: str | None = None
    status: str = "unmatched"


def add(
    connection: Connection, release_id: int, features: Sequence[tuple[int, Mapping[str, str], str]]
) -> None:
    """Each feature is its number, its properties and its outline."""
    names = ("release_id", "feature", "properties", "outline")
    if features:
        rows = [dict(zip(names, (release_id, *each), strict=True)) for each in features]
        connection.execute(insert(borders), rows)


def maps(connection: Connection) -> dict[str, list[Row[Any]]]:
    """By source, the features without their outlines."""
    query = """
        SELECT source, release_id, feature, properties::json, name, region_id, status
        FROM analytics.borders ORDER BY source, feature"""
    found = defaultdict(list)
    for row in connection.execute(text(query)):
        found[row.source].append(row)
    return dict(found)


def assign(connection: Connection, release_id: int, matches: Mapping[int, BorderMatch]) -> None:
    """`matches` are by feature."""
    chosen = update(borders).filter_by(release_id=release_id, feature=bindparam("number"))
    connection.execute(chosen, [{"number": key, **vars(each)} for key, each in matches.items()])


def outlines(connection: Connection) -> dict[str, list[str]]:
    """By region, from the newest map that has it."""
    query = """
        SELECT DISTINCT ON (region_id) region_id, array_agg(outline ORDER BY feature) AS outlines
        FROM analytics.borders WHERE region_id IS NOT NULL
        GROUP BY region_id, release_id ORDER BY region_id, release_id DESC"""
    return {row.region_id: row.outlines for row in connection.execute(text(query))}
