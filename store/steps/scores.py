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
        SELECT f.result_id, f.region_id, horizon, f.origin_date + 7 * horizon AS target_date
        FROM unnest(CAST(:regions AS text[]), CAST(:firsts AS date[]), CAST(:lasts AS date[]))
            AS span (region_id, first, last)
        CROSS JOIN generate_series(1, 4) AS horizon
        CROSS JOIN LATERAL (
            SELECT * FROM store.forecasts f
            WHERE f.region_id = span.region_id
                AND f.origin_date BETWEEN span.first - 7 * horizon AND span.last - 7 * horizon
            OFFSET 0  -- keeps this an index lookup, however long the history
        ) f
        UNION
        SELECT f.result_id, f.region_id, horizon, f.origin_date + 7 * horizon
        FROM store.forecasts f
        CROSS JOIN generate_series(1, 4) AS horizon
        JOIN store.scored_truths truth USING (region_id)
        WHERE f.result_id = ANY (CAST(:fresh AS bigint[]))
            AND f.origin_date + 7 * horizon < truth.start_date + cardinality(truth.weeks)
    )
    SELECT due.*, m.model, m.quantiles[23 * horizon - 22 : 23 * horizon] AS quantiles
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


def truths(connection: Connection, region_ids: Sequence[str]) -> dict[str, Row[Any]]:
    rows = connection.execute(
        select(scored_truths).where(scored_truths.c.region_id.in_(region_ids))
    )
    return {row.region_id: row for row in rows}


def replace_truths(connection: Connection, rows: Sequence[Mapping[str, Any]]) -> None:
    region_ids = [row["region_id"] for row in rows]
    connection.execute(scored_truths.delete().where(scored_truths.c.region_id.in_(region_ids)))
    copy_rows(connection, scored_truths, rows)


def due(connection: Connection, spans: Sequence[Span], fresh: Sequence[int]) -> Sequence[Row[Any]]:
    """One row for each model and horizon that targets a span, or is fresh and has a truth."""
    return connection.execute(
        _DUE,
        {
            "regions": [span.region_id for span in spans],
            "firsts": [span.first for span in spans],
            "lasts": [span.last for span in spans],
            "fresh": list(fresh),
        },
    ).all()


def replace_scores(
    connection: Connection, scored: Sequence[Row[Any]], rows: Iterable[Mapping[str, Any]]
) -> None:
    """A forecast in `scored` that has no row loses its score: its truth is no longer known."""
    ids, horizons = zip(*{(row.result_id, row.horizon) for row in scored}, strict=True)
    connection.execute(_DISCARD, {"ids": list(ids), "horizons": list(horizons)})
    copy_rows(connection, scores, rows)
