"""The facts from which the service's health is judged."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, text

from store.runs import steps


def sources(connection: Connection) -> Sequence[Row[Any]]:
    """Each source's freshness. Pseudo-regions come and go, and count only where all are such."""
    # The planner overrates this query's cost, and would take longer to compile it than to run it.
    connection.execute(text("SET LOCAL jit = off"))
    query = """
        SELECT
            source, is_archive, max(last_date) AS last_date, min(age_days) AS age_days,
            count(*) AS regions, count(*) FILTER (WHERE is_late) AS late_regions,
            coalesce(
                jsonb_agg(
                    jsonb_build_array(region_id, label, last_date, status)
                    ORDER BY last_date DESC, region_id
                ) FILTER (WHERE is_late),
                '[]'
            ) AS laggards
        FROM (
            SELECT
                f.*, r.label,
                bool_and(f.level = 'unassigned') OVER (PARTITION BY f.source) AS has_no_other
            FROM analytics.freshness f JOIN store.regions r USING (region_id)
        ) labelled
        WHERE level <> 'unassigned' OR has_no_other
        GROUP BY source, is_archive ORDER BY source
    """
    return connection.execute(text(query)).all()


def failed_results(connection: Connection) -> Sequence[Any]:
    """For each kind of result with failures of its own: how many, and the first of them."""
    query = """
        SELECT DISTINCT ON (c.kind)
            c.kind, count(*) OVER (PARTITION BY c.kind) AS failures, r.label, c.error
        FROM store.current_results c LEFT JOIN store.regions r USING (region_id)
        WHERE c.error IS NOT NULL
            AND c.error NOT IN (SELECT error FROM store.current_results WHERE kind = :step)
        ORDER BY c.kind, c.region_id, c.label
    """
    return connection.execute(text(query), {"step": steps.KIND}).all()


def failed_steps(connection: Connection) -> Sequence[Any]:
    query = "SELECT label, error FROM store.current_results WHERE kind = :step ORDER BY label"
    return connection.execute(text(query), {"step": steps.KIND}).all()


def monthly_regions(connection: Connection) -> int:
    """How many regions have the main count by month."""
    query = """
        SELECT count(*) FROM store.current_feeds
        WHERE period = 'month' AND metric = (SELECT main_count FROM store.conventions)
    """
    return connection.execute(text(query)).scalar_one()


def active_alerts(connection: Connection) -> Sequence[Row[Any]]:
    query = """
        SELECT alert_id, message FROM analytics.target_alerts WHERE is_active ORDER BY alert_id
    """
    return connection.execute(text(query)).all()
