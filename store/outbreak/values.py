"""Each region's values of a metric, as they were known on a day."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, text

EPOCH = date(1970, 1, 1)

# A series travels as one string of bytes: many times faster than rows, or than arrays.
_QUERY = text("""
    SELECT f.region_id, f.is_cumulative, f.source, f.is_cut, v.packed
    FROM store.feeds(:day) f,
    LATERAL (
        SELECT string_agg(int4send(date - DATE '1970-01-01') || float8send(value), '') AS packed
        FROM store.feed_values(f.series_ids, f.cutoff, :day)
    ) v
    WHERE f.metric = :metric AND v.packed IS NOT NULL
""")
_PACKED = np.dtype([("day", ">i4"), ("value", ">f8")])


@dataclass(frozen=True)
class Values:
    start: date
    daily: NDArray[np.float64]
    """NaN on days without a value."""
    is_cumulative: bool
    source: str
    is_cut: bool
    """The source had no release by that day, so its first one was cut by date instead."""


def read(connection: Connection, metric: str, as_of: date | None) -> dict[str, Values]:
    connection.execute(text("SET LOCAL jit = off"))
    found = {}
    for row in connection.execute(_QUERY, {"metric": metric, "day": as_of or date.max}):
        packed = np.frombuffer(row.packed, _PACKED)
        first = int(packed["day"].min())
        daily = np.full(packed["day"].max() - first + 1, np.nan)
        daily[packed["day"] - first] = packed["value"]
        start = EPOCH + timedelta(days=first)
        found[row.region_id] = Values(start, daily, row.is_cumulative, row.source, row.is_cut)
    return found
