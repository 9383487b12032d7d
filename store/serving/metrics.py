"""Counts and times for Prometheus."""

from typing import Any

from sqlalchemy import Connection, Row, text

_STATUSES = ("running", "succeeded", "failed", "interrupted")


def read_totals(connection: Connection) -> Row[Any]:
    query = """
        WITH daily AS (
            SELECT * FROM analytics.runs
            WHERE job = 'run' AND as_of IS NULL AND finished_at IS NOT NULL
        )
        SELECT
            (SELECT count(DISTINCT region_id) FROM analytics.latest_forecast WHERE median >= 0)
                AS regions_forecast,
            (SELECT count(*) FROM analytics.target_alerts WHERE is_active) AS active_alerts,
            coalesce((
                SELECT extract(epoch FROM max(finished_at)) FROM daily WHERE status = 'succeeded'
            ), 0) AS last_success,
            coalesce((
                SELECT extract(epoch FROM finished_at - started_at)
                FROM daily ORDER BY run_id DESC LIMIT 1
            ), 0) AS last_duration
    """
    return connection.execute(text(query)).one()


def count_runs(connection: Connection) -> dict[str, int]:
    """Every status is there from the start, so that a rule on its growth sees the first one."""
    query = "SELECT status, count(*) AS runs FROM analytics.runs GROUP BY status"
    found = connection.execute(text(query))
    return dict.fromkeys(_STATUSES, 0) | {row.status: row.runs for row in found}
