"""The thresholds that hold now, and the chance of passing each."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Row, delete, text

from store.database.copy import copy_rows
from store.tables.planning import thresholds


def replace(connection: Connection, rows: Iterable[Mapping[str, Any]]) -> None:
    connection.execute(delete(thresholds))
    copy_rows(connection, thresholds, rows)


def highest_chances(connection: Connection) -> Sequence[Row[Any]]:
    """Over all horizons, for each threshold and region. It is null without a current forecast."""
    query = text("""
        SELECT region_id, threshold, threshold_count, alert_chance, origin_date,
            max(chance) FILTER (WHERE status <> 'failed') AS chance
        FROM analytics.threshold_chances GROUP BY 1, 2, 3, 4, 5
    """)
    return connection.execute(query).all()
