"""What a release adds to a source's history: only the values that it changes."""

from dataclasses import dataclass, replace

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


def withdrawals(history: Cells, reach: Spans, mentioned: NDArray[np.int64]) -> Cells:
    """Values that stood before a whole release, lie within its reach, and are not `mentioned`."""
    if not len(reach):
        return history[:0]
    before = _ordered(history[history.released <= reach.released[0]])
    keys = cell_keys(before.series, before.day)
    is_last = ~_continues(keys[::-1])[::-1]
    mentioned = np.sort(np.append(mentioned, np.iinfo(np.int64).max), kind="stable")
    is_mentioned = mentioned[np.searchsorted(mentioned, keys)] == keys
    gone = before[is_last & ~np.isnan(before.value) & ~is_mentioned]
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
        appended=rows[differs] + _restated(rows, is_new, differs, continues, spans),
        repeated=rows[is_new & ~differs & ~stated_that_day],
        added=rows[differs & ~had],
        altered=rows[differs & had],
        before=before[differs & had],
        # A release is compared with what came before it, without its own rows of that day.
        growth=_sums(rows.released + is_new, gained),
        standing=_sums(rows.series, gained),
    )


def runs_of_days(cells: Cells, known: Spans) -> Spans:
    """The cells as runs of consecutive days, leaving out runs that are `known` already."""
    cells = cells[np.lexsort((cells.day, cells.released, cells.series))]
    same_release = _continues(cell_keys(cells.series, cells.released))
    starts = ~(same_release & (cells.day == np.roll(cells.day, 1) + 1))
    first, last = cells[starts], cells[np.roll(starts, -1)]
    runs = Spans(first.series, first.released, first.release, first.day, last.day)
    return without_known(runs, known)


def without_known(spans: Spans, known: Spans) -> Spans:
    def identities(each: Spans) -> list[tuple[int, ...]]:
        columns = (each.series, each.released, each.first, each.last)
        return list(zip(*(column.tolist() for column in columns), strict=True))

    seen = set(identities(known))
    return spans[np.array([each not in seen for each in identities(spans)], dtype=bool)]


def _restated(rows: Cells, is_new: Flags, differs: Flags, continues: Flags, spans: Spans) -> Cells:
    """Keep later releases saying what they said.

    A later release stored nothing for a value that it repeated. Now that a different value comes
    to lie before it, it needs a row of its own.
    """
    restated = rows[:0]
    if not len(spans) or not differs.any():
        return restated
    positions = np.arange(len(rows))
    last_old = np.maximum.accumulate(np.where(~is_new | ~continues, positions, 0))
    old_value = np.where(is_new[last_old], np.nan, rows.value[last_old])
    next_released = np.where(np.roll(continues, -1), np.roll(rows.released, -1), 2**31 - 1)
    waiting = positions[differs]
    for released, release in np.unique(np.stack([spans.released, spans.release]), axis=1).T:
        waiting = waiting[next_released[waiting] > released]
        due = waiting[rows.released[waiting] < released]
        own_spans = spans[(spans.released == released) & (spans.release == release)]
        due = due[_covered(rows[due], own_spans)]
        restated += replace(
            rows[due],
            released=np.full(len(due), released, np.int32),
            release=np.full(len(due), release, np.int32),
            value=old_value[due],
        )
        waiting = np.setdiff1d(waiting, due, assume_unique=True)
    return restated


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
