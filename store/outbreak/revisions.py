"""Every value that a region's recent days have had, release by release."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, text

_ROW = np.dtype([("day", ">i4"), ("released", ">i4"), ("value", ">f8")])
_PACKED = """
    CASE WHEN min(released) < max(released) THEN string_agg(
        int4send(date - DATE '1970-01-01') || int4send(released - DATE '1970-01-01')
            || float8send(coalesce(value, 'NaN')), '' ORDER BY release_id
    ) END
"""
_KNOWN = "o.date BETWEEN f.since AND :day AND o.released <= :day"
# As in store.feed_values, a merged region is a spelling of the whole, or else the sum of its parts.
_REVISIONS = text(f"""
    WITH revising AS (
        SELECT DISTINCT name FROM store.sources JOIN (
            SELECT source_id FROM store.releases WHERE changed + withdrawn > 0
        ) changing USING (source_id)
    ), f AS MATERIALIZED (
        SELECT region_id, source, series_ids, (
            SELECT max(last.date - CASE
                WHEN source IN (SELECT name FROM revising)
                THEN CASE s.period WHEN 'month' THEN :revised_months ELSE :revised END
                ELSE CASE s.period WHEN 'month' THEN :unrevised_months ELSE :unrevised END
            END)
            FROM store.series s, LATERAL (
                SELECT date FROM store.observations
                WHERE series_id = s.series_id AND date <= :day AND released <= :day
                ORDER BY date DESC LIMIT 1
            ) last
            WHERE s.series_id = ANY (series_ids)
        ) AS since
        FROM store.feeds(:day) WHERE metric = :metric AND NOT is_cut
    )
    SELECT region_id, source, CASE WHEN cardinality(series_ids) = 1 THEN (
        SELECT {_PACKED} FROM store.observations o WHERE series_id = series_ids[1] AND {_KNOWN}
    ) ELSE (
        SELECT {_PACKED} FROM (
            SELECT date, released, release_id, is_part = bool_and(is_part) OVER day AS is_used,
                CASE
                    WHEN NOT is_part THEN value
                    WHEN sum(joined) OVER so_far = sum(joined) OVER day THEN sum(added) OVER so_far
                END AS value
            FROM (
                SELECT date, o.released, o.release_id, value, is_part,
                    coalesce(value, 0) - coalesce(lag(value) OVER cell, 0) AS added,
                    num_nonnulls(value) - num_nonnulls(lag(value) OVER cell) AS joined
                FROM store.observations o
                JOIN store.series USING (series_id) JOIN store.places USING (place_id)
                WHERE series_id = ANY (series_ids) AND {_KNOWN}
                WINDOW cell AS (PARTITION BY series_id, date ORDER BY o.released, o.release_id)
            ) changes
            WINDOW day AS (PARTITION BY date), so_far AS (day ORDER BY released, release_id)
        ) merged WHERE is_used
    ) END AS packed
    FROM f ORDER BY region_id
""")


@dataclass(frozen=True)
class Reach:
    """How many days before a region's last one are read. Monthly data reach further."""

    revised: int
    revised_months: int
    unrevised: int
    """For a source that has never changed a value."""
    unrevised_months: int


@dataclass(frozen=True)
class Versions:
    source: str
    rows: NDArray[np.void]
    """`day`, `released` and `value`, in the order of loading. Dates are days from 1970-01-01."""


def read(
    connection: Connection, metric: str, as_of: date | None, reach: Reach
) -> dict[str, Versions]:
    """The regions whose recent days came in more than one release."""
    connection.execute(text("SET LOCAL jit = off"))
    asked = {"metric": metric, "day": as_of or date.max, **vars(reach)}
    return {
        row.region_id: Versions(row.source, np.frombuffer(row.packed, _ROW))
        for row in connection.execute(_REVISIONS, asked)
        if row.packed
    }
