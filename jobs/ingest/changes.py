"""What a release adds to a source's history: only the values that it changes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from store.ingest.observations import Cells, Spans

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Changes:
    appended: Cells
    """The release's new, changed and withdrawn values, and later releases' restated ones."""
    repeated: Cells
    """Values that it gave as they already were on an earlier day."""
    unchanged: Cells
    """Those, and the ones that another release of the same day gave."""
    added: Cells
    altered: Cells
    """Those that it changed or withdrew."""
    before: NDArray[np.float64]
    """What each of those was."""
    growth: dict[int, int]
    """From each of these days on, releases find this many more values in the source."""
    standing: dict[int, int]
    """By series, the number of values that stand after the newest release."""


def cell_keys(series: NDArray[np.int32], day: NDArray[np.int32]) -> NDArray[np.int64]:
    return (series.astype(np.int64) << 32) + day


def newest(history: Cells) -> Cells:
    """Each day's last value or withdrawal."""
    rows = _ordered(history)
    return rows[~_continues(cell_keys(rows.series, rows.day)[::-1])[::-1]]


def withdrawals(history: Cells, reach: Spans, mentioned: NDArray[np.int64]) -> Cells:
    """Values that stood before a whole release, lie within its reach, and are not `mentioned`."""
    if not len(reach):
        return history[:0]
    before = newest(history[history.released <= reach.released[0]])
    keys = cell_keys(before.series, before.day)
    mentioned = np.sort(np.append(mentioned, np.iinfo(np.int64).max), kind="stable")
    is_mentioned = mentioned[np.searchsorted(mentioned, keys)] == keys
    gone = before[~np.isnan(before.value) & ~is_mentioned]
    gone = gone[_covered(gone, reach)]
    return Cells(
        series=gone.series,
        released=np.full_like(gone.day, reach.released[0]),
        release=np.full_like(gone.day, reach.release[0]),
        day=gone.day,
        value=np.full(len(gone), np.nan),
    )


def compare(history: Cells, stated: Cells, release_id: int, spans: Spans) -> Changes:
    """`spans` are those of releases already loaded, as far as they may be dated after this one."""
    rows = _ordered(history + stated)
    is_new, continues = rows.release == release_id, _continues(cell_keys(rows.series, rows.day))
    before = np.where(continues, np.roll(rows.value, 1), np.nan)
    had, has = ~np.isnan(before), ~np.isnan(rows.value)
    differs = is_new & (had | has) & (rows.value != before)
    stated_that_day = continues & (np.roll(rows.released, 1) == rows.released)
    gained = has.astype(int) - had
    return Changes(
        appended=rows[differs] + _restated(rows, is_new, differs, spans),
        repeated=rows[is_new & ~differs & ~stated_that_day],
        unchanged=rows[is_new & ~differs],
        added=rows[differs & ~had],
        altered=rows[differs & had],
        before=before[differs & had],
        # A release is compared with what came before it, without its own rows of that day.
        growth=_sums(rows.released + is_new, gained),
        standing=_sums(rows.series, gained),
    )


def runs_of_days(cells: Cells) -> Spans:
    """One release's cells as runs of consecutive days."""
    cells = cells[np.lexsort((cells.day, cells.released, cells.series))]
    same_release = _continues(cell_keys(cells.series, cells.released))
    starts = ~(same_release & (cells.day == np.roll(cells.day, 1) + 1))
    first, last = cells[starts], cells[np.roll(starts, -1)]
    return Spans(first.series, first.released, first.release, first.day, last.day)


def without_known(spans: Spans, known: Spans) -> Spans:
    def identities(each: Spans) -> list[tuple[int, ...]]:
        columns = (each.series, each.released, each.first, each.last)
        return list(zip(*(column.tolist() for column in columns), strict=True))

    seen = set(identities(known))
    return spans[np.array([each not in seen for each in identities(spans)], dtype=bool)]


def inherited(history: Cells, release_id: int, spans: Spans) -> Cells:
    """A release's values, as those of the first later release that repeated each."""
    rows = _ordered(history)
    return _handed_on(rows, rows.release == release_id, rows.value, spans)


def _restated(rows: Cells, is_new: Flags, differs: Flags, spans: Spans) -> Cells:
    """Keep later releases saying what they said.

    A later release stored nothing for a value that it repeated. Now that a different value comes
    to lie before it, it needs a row of its own.
    """
    if not len(spans) or not differs.any():
        return rows[:0]
    starts_day = ~_continues(cell_keys(rows.series, rows.day))
    # With one day's rows old, new, new at positions 4, 5, 6, this gives 4, 4, 4.
    last_old = np.maximum.accumulate(np.where(~is_new | starts_day, np.arange(len(rows)), 0))
    return _handed_on(
        rows, differs, np.where(is_new[last_old], np.nan, rows.value[last_old]), spans
    )


def _handed_on(rows: Cells, chosen: Flags, values: NDArray[np.float64], spans: Spans) -> Cells:
    """For each chosen row, one of the first release that spans its day before its next row."""
    version = cell_keys(rows.released, rows.release)
    has_next = np.roll(_continues(cell_keys(rows.series, rows.day)), -1)
    next_version = np.where(has_next, np.roll(version, -1), np.iinfo(np.int64).max)
    span_versions = cell_keys(spans.released, spans.release)
    handed, waiting = [rows[:0]], np.flatnonzero(chosen)
    for heir in np.unique(span_versions):
        waiting = waiting[next_version[waiting] > heir]
        own = spans[span_versions == heir]
        is_due = version[waiting] < heir
        is_due[is_due] = _covered(rows[waiting[is_due]], own)
        due, waiting = waiting[is_due], waiting[~is_due]
        released, release = (np.full(len(due), each[0]) for each in (own.released, own.release))
        handed.append(Cells(rows.series[due], released, release, rows.day[due], values[due]))
    return Cells.joined(handed)


def _sums(keys: NDArray[np.int32], amounts: NDArray[np.int64]) -> dict[int, int]:
    lowest = int(keys.min()) if keys.size else 0
    totals = np.bincount(keys - lowest, amounts)
    return {lowest + int(offset): int(totals[offset]) for offset in np.flatnonzero(totals)}


def _ordered(cells: Cells) -> Cells:
    """By series and day, and then as the releases follow one another."""
    versions = cell_keys(cells.released, cells.release)
    return cells[np.lexsort((versions, cell_keys(cells.series, cells.day)))]


def _continues(keys: NDArray[np.int64]) -> Flags:
    """Whether each key equals the one before it."""
    return np.concatenate([np.zeros(min(len(keys), 1), bool), keys[1:] == keys[:-1]])


def _covered(cells: Cells, spans: Spans) -> Flags:
    """The spans are one release's, and so do not overlap."""
    spans = spans[np.argsort(cell_keys(spans.series, spans.first))]
    keys = cell_keys(cells.series, cells.day)
    nearest = np.searchsorted(cell_keys(spans.series, spans.first), keys, side="right") - 1
    return (nearest >= 0) & (keys <= cell_keys(spans.series, spans.last)[nearest])
