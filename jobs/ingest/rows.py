"""Order a file's rows, collapse those that repeat, and set aside those that cannot be right."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from jobs.ingest.reader.reading import Measure, Observations, SetAside

# A publisher east of us is already on the next day.
TIME_ZONE_DAYS = 1


@dataclass(frozen=True)
class Rows:
    """Positions in a file's arrays, ordered by place, day and release date."""

    position: NDArray[np.intp]
    place_id: NDArray[np.int32]
    day: NDArray[np.int32]
    released: NDArray[np.int32]

    def __getitem__(self, kept: NDArray[np.bool_] | NDArray[np.intp] | slice) -> "Rows":
        return Rows(self.position[kept], self.place_id[kept], self.day[kept], self.released[kept])

    def of_places(self, first: int, last: int) -> "Rows":
        return self[slice(*np.searchsorted(self.place_id, [first, last + 1]))]


@dataclass(frozen=True)
class Stated:
    """One metric's values, one for each place, day and release date."""

    rows: Rows
    values: NDArray[np.float64]
    in_conflict: Rows
    set_aside: list[SetAside]


def day_number(day: date) -> int:
    return int(np.datetime64(day, "D").astype(np.int64))


def as_date(number: int | np.integer) -> date:
    day: date = np.datetime64(int(number), "D").item()
    return day


def ordered_rows(
    table: Observations, place_ids: NDArray[np.int32], released: date, today: date
) -> tuple[Rows, list[SetAside]]:
    """The rows that have a value and are not dated after their release, and the latter."""
    day = table.day.astype("datetime64[D]").astype(np.int32)
    if table.released is None:
        release_day = np.full(len(day), day_number(released), np.int32)
    else:
        release_day = table.released.astype("datetime64[D]").astype(np.int32)
    rows = Rows(np.arange(len(day)), place_ids[table.place], day, release_day)
    has_value = np.zeros(len(day), bool)
    for measure in table.measures:
        has_value |= ~np.isnan(measure.values)
    is_future = (day > release_day + TIME_ZONE_DAYS) | (
        np.maximum(day, release_day) > day_number(today) + TIME_ZONE_DAYS
    )
    future = list(_future(table, rows[has_value & is_future]))
    rows = rows[has_value & ~is_future]
    return rows[np.lexsort((rows.released, rows.day, rows.place_id))], future


def stated_values(table: Observations, measure: Measure, rows: Rows) -> Stated:
    """Equal rows of one key collapse into one. Rows that disagree are all set aside."""
    rows = rows[~np.isnan(measure.values[rows.position])]
    values = measure.values[rows.position]
    is_first = np.zeros(len(values), bool)
    is_first[:1] = True
    for column in (rows.place_id, rows.day, rows.released):
        is_first[1:] |= column[1:] != column[:-1]
    group = np.cumsum(is_first) - 1
    disagrees = np.bincount(group, values != values[is_first][group])[group] > 0
    set_aside = [
        _aside(table, position, measure, "conflicting_rows", "Another row gives another value.")
        for position in rows.position[disagrees]
    ]
    kept = is_first & ~disagrees
    return Stated(rows[kept], values[kept], rows[disagrees], set_aside)


def _future(table: Observations, rows: Rows) -> Iterator[SetAside]:
    for measure in table.measures:
        for position in rows.position[~np.isnan(measure.values[rows.position])]:
            detail = "It is dated after its release, or released after today."
            yield _aside(table, position, measure, "future_date", detail)


def _aside(table: Observations, position: int, measure: Measure, kind: str, why: str) -> SetAside:
    return SetAside(
        kind=kind,
        line=int(table.line[position]),
        detail=why,
        place=int(table.place[position]),
        day=table.day[position].astype("datetime64[D]").item(),
        metric=measure.metric,
        value=float(measure.values[position]),
    )
