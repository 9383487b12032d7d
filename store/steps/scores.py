"""The forecasts that are due for scoring, their scores, and the truth that these rest on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy import Connection, Row, select, text

from store.database.copy import copy_rows
from store.tables.forecasts import scored_truths, scores


@dataclass(frozen=True)
class Span:
    """Target dates of one region."""

    region_id: str
    first: date
    last: date


_DUE = text("""
    WITH due AS (
        SELECT f.*
        FROM unnest(CAST(:regions AS text[]), CAST(:firsts AS date[]), CAST(:lasts AS date[]))
            AS span (region_id, first, last)
        CROSS JOIN LATERAL (
            SELECT f.result_id, f.region_id, p.*
            FROM store.forecasts f,
                unnest(f.horizons, f.end_dates) WITH ORDINALITY AS p (horizon, end_date, place)
            WHERE (f.region_id, f.metric, f.period) = (span.region_id, :metric, :period)
                AND f.last_date >= span.first AND f.end_dates[1] <= span.last
                AND p.end_date BETWEEN span.first AND span.last
            OFFSET 0  -- keeps this an index lookup, however long the history
        ) f
        UNION
        SELECT f.result_id, f.region_id, f.horizon, f.end_date, f.place
        FROM store.forecast_periods f
        JOIN store.scored_truths truth USING (region_id, metric, period)
        WHERE f.result_id = ANY (CAST(:fresh AS bigint[])) AND f.period = :period
            AND f.end_date < truth.start_date + cardinality(truth.weeks)
    )
    SELECT due.*, m.model, store.quantiles_at(m.quantiles, due.place) AS quantiles
    FROM due
    CROSS JOIN LATERAL (
        SELECT * FROM store.model_forecasts m WHERE m.result_id = due.result_id OFFSET 0
    ) m
""")

_DISCARD = text("""
    DELETE FROM store.scores s
    USING unnest(CAST(:ids AS bigint[]), CAST(:horizons AS int[])) AS due (result_id, horizon)
    WHERE s.result_id = ANY (CAST(:ids AS bigint[]))
        AND s.result_id = due.result_id AND s.horizon = due.horizon
""")


@dataclass(frozen=True)
class Measured:
    """Which target, as its columns say it."""

    metric: str
    period: str


def truths(connection: Connection, target: Measured, ids: Sequence[str]) -> dict[str, Row[Any]]:
    query = select(scored_truths).filter_by(**vars(target))
    rows = connection.execute(query.where(scored_truths.c.region_id.in_(ids)))
    return {row.region_id: row for row in rows}


def replace_truths(
    connection: Connection, target: Measured, rows: Sequence[Mapping[str, Any]]
) -> None:
    listed = scored_truths.c.region_id.in_([row["region_id"] for row in rows])
    connection.execute(scored_truths.delete().filter_by(**vars(target)).where(listed))
    copy_rows(connection, scored_truths, ({**row, **vars(target)} for row in rows))


def due(
    connection: Connection, target: Measured, spans: Sequence[Span], fresh: Sequence[int]
) -> Sequence[Row[Any]]:
    """One row for each model and period that ends in a span, or is fresh and has a truth."""
    return connection.execute(
        _DUE,
        {
            "regions": [span.region_id for span in spans],
            "firsts": [span.first for span in spans],
            "lasts": [span.last for span in spans],
            "fresh": list(fresh),
            **vars(target),
        },
    ).all()


def replace_scores(
    connection: Connection, scored: Sequence[Row[Any]], rows: Iterable[Mapping[str, Any]]
) -> None:
    """A forecast in `scored` that has no row loses its score: its truth is no longer known."""
    ids, horizons = zip(*{(row.result_id, row.horizon) for row in scored}, strict=True)
    connection.execute(_DISCARD, {"ids": list(ids), "horizons": list(horizons)})
    copy_rows(connection, scores, rows)
