"""What a BI tool's dashboard needs to know of a home before it is opened."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, text


@dataclass(frozen=True)
class Opening:
    """What the dashboard shows first: the main count, in its largest region."""

    metric: str
    target: str
    label: str
    level: str
    """The level with the most regions, which are the ones to compare."""


def read_opening(connection: Connection) -> Opening | None:
    """None while no count is loaded."""
    query = text("""
        SELECT
            f.metric, coalesce(f.period, 'week') || 'ly_' || f.metric, r.label,
            (SELECT mode() WITHIN GROUP (ORDER BY level) FROM analytics.region_cases)
        FROM analytics.region_cases r JOIN store.current_feeds f USING (region_id)
        WHERE f.metric = (SELECT main_count FROM store.conventions)
        ORDER BY r.cases DESC, r.region_id LIMIT 1
    """)
    row = connection.execute(query).first()
    return Opening(*row) if row else None


def read_columns(connection: Connection, view: str) -> Sequence[Row[Any]]:
    query = text("SELECT * FROM analytics.dictionary WHERE view_name = :view ORDER BY position")
    return connection.execute(query, {"view": view}).all()
