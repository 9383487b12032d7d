"""Stored forecasts, as the command line and the export read them."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, select, text

from store.tables.forecasts import forecasts, model_forecasts
from store.tables.runs import current_results, results


def latest(connection: Connection, region_id: str | None) -> Sequence[Row[Any]]:
    """The main count's published forecast for one region, or for all."""
    query = text("""
        SELECT region_id, region, level, parent, target, horizon, origin_date, target_date,
            median, lower_50, upper_50, lower_95, upper_95, model, data_age_days, status, run_id
        FROM analytics.latest_forecast
        WHERE region_id = coalesce(:region_id, region_id)
        ORDER BY region_id, horizon
    """)
    return connection.execute(query, {"region_id": region_id}).all()


def of_target(connection: Connection, target: str, region_id: str | None) -> Sequence[Row[Any]]:
    query = text("""
        SELECT * FROM analytics.forecasts
        WHERE target = :target AND region_id = coalesce(:region_id, region_id)
        ORDER BY region_id, horizon
    """)
    return connection.execute(query, {"target": target, "region_id": region_id}).all()


def first_periods(connection: Connection) -> Sequence[Row[Any]]:
    """Horizon 1 of every target, the main count's first. Within each, the largest regions lead."""
    query = text("""
        SELECT f.*, r.label FROM analytics.forecasts f JOIN analytics.regions r USING (region_id)
        WHERE horizon = 1 ORDER BY NOT is_main, target, median DESC NULLS LAST, region_id
    """)
    return connection.execute(query).all()


def published(connection: Connection, result_ids: Sequence[int]) -> dict[int, Row[Any]]:
    """By result, the published model's quantiles, where there is a forecast."""
    query = text("""
        SELECT result_id, origin_date, population, quantiles
        FROM store.forecasts JOIN store.model_forecasts USING (result_id, model)
        WHERE result_id = ANY(:ids)
    """)
    return {row.result_id: row for row in connection.execute(query, {"ids": list(result_ids)})}


def quantiles(
    connection: Connection, metric: str, period: str, model: str | None, run_id: int | None
) -> Sequence[Any]:
    """A model's forecasts, or the published ones: the latest, or those that a run made."""
    chosen = (
        select(current_results.c.result_id).where(current_results.c.kind == "forecast")
        if run_id is None
        else select(results.c.result_id).filter_by(run_id=run_id, kind="forecast")
    )
    return connection.execute(
        select(*forecasts.c["region_id", "origin_date", "population"], model_forecasts.c.quantiles)
        .join(model_forecasts, model_forecasts.c.result_id == forecasts.c.result_id)
        .where(forecasts.c.result_id.in_(chosen))
        .where(forecasts.c.metric == metric, forecasts.c.period == str(period))
        .where(model_forecasts.c.model == (model or forecasts.c.model))
        .order_by(forecasts.c.region_id)
    ).all()
