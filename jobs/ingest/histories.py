"""Write out what a file leaves implied: its zeros, and the counts that its reports add up to."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from jobs.errors import Refused
from jobs.ingest.reader import spacing
from jobs.ingest.reader.reading import INPUTS, Observations, SetAside
from jobs.ingest.reader.spacing import Days
from jobs.ingest.rows import Rows, stated_values
from store.ingest.observations import StoredSeries

# This many zeros take about 2 GB to load.
MOST_ZEROS = 20_000_000
NEVER = np.datetime64("9999-12-31")


def with_zeros(name: str, table: Observations, stored: Sequence[StoredSeries]) -> Observations:
    """A zero for each place and period without a row, from the first release that knew of both.

    So a list's day is 0 until its first case is reported, and later rows change no earlier release.
    """
    table = replace(table, period=table.period or _spaced_period(name, table))
    released = (
        np.full(len(table.day), table.day.max()) if table.released is None else table.released
    )
    last = released.max() if table.are_reports else table.day.max()
    days = spacing.period_ends(table.day.min(), last, table.period)
    # A region without a case in these days is in no row, and is known only to its source.
    is_update = table.released is None and not table.is_list
    named = set(table.place.tolist())
    quiet = [each for each in stored if is_update and each.place_id not in named]
    places = np.union1d(table.place, np.array([each.place_id for each in quiet], np.int32))
    if len(places) * len(days) > MOST_ZEROS:
        raise Refused(
            f"{name}: {len(places):,} regions and {len(days):,} dates are too many to fill with "
            "zeros. Name a column of larger regions with --map region=COLUMN."
        )
    row_place = np.searchsorted(places, table.place)
    row_day = np.minimum(np.searchsorted(days, table.day), len(days) - 1)
    place_known = _earliest(len(places), row_place, released)
    day_known = np.minimum.accumulate(_earliest(len(days), row_day, released))
    report_days = _report_days(released) if table.are_reports else np.unique(released)
    due = report_days[np.minimum(np.searchsorted(report_days, days), len(report_days) - 1)]
    zero_on = np.maximum.outer(place_known, np.maximum(day_known, due))

    def zeros(metric: str, has_row: np.ndarray | slice) -> np.ndarray:
        cell = (row_place * len(days) + row_day)[has_row]
        is_zero = zero_on < _earliest(zero_on.size, cell, released[has_row]).reshape(zero_on.shape)
        for each in (each for each in quiet if each.metric == metric):
            is_zero[np.searchsorted(places, each.place_id)] = days > np.datetime64(each.last_date)
        return np.where(is_zero.ravel(), 0.0, np.nan)

    measures = []
    for measure in table.measures:
        added = zeros(measure.metric, slice(None) if measure.has_row is None else measure.has_row)
        if measure.is_cumulative or measure.metric in INPUTS:
            added[:] = np.nan
        measures.append(replace(measure, values=np.append(measure.values, added), has_row=None))
    filled = replace(
        table,
        place=np.append(table.place, np.repeat(places, len(days))),
        day=np.append(table.day, np.tile(days, len(places))),
        line=np.append(table.line, np.zeros(zero_on.size, np.int32)),
        measures=tuple(measures),
        released=None if table.released is None else np.append(released, zero_on),
    )
    return filled.where(filled.has_value() | (np.arange(len(filled.day)) < len(table.day)))


def _spaced_period(name: str, table: Observations) -> str | None:
    if table.is_list or not spacing.is_weekly(table.place, table.day):
        return None
    if not spacing.has_one_weekday(table.day):
        raise Refused(
            f"{name}: its weeks end on several weekdays, so it is not clear which are absent. Load "
            "it with --absent missing (setting: absent)."
        )
    return "week"


def _earliest(size: int, index: np.ndarray, days: Days) -> Days:
    earliest = np.full(size, NEVER).astype(np.int64)
    np.minimum.at(earliest, index, days.astype(np.int64))
    return earliest.astype("datetime64[D]")


def _report_days(released: Days) -> Days:
    """Every day, week or month: one on which nothing was reported is a report of nothing."""
    distinct, period = np.unique(released), None
    if len(distinct) > 1 and (distinct == spacing.month_end(distinct)).all():
        period = "month"
    elif len(distinct) > 1 and spacing.has_one_weekday(distinct):
        period = "week"
    return spacing.period_ends(distinct[0], distinct[-1], period)


def not_before_their_day(table: Observations) -> Observations:
    """A case that was reported before its day or week had ended counts from the next report."""
    assert table.released is not None
    days = _report_days(table.released)
    released = days[np.searchsorted(days, np.maximum(table.released, table.day))]
    is_moved = bool((released != table.released).any())
    return replace(table, released=released, are_parts=table.are_parts or is_moved)


def accumulated(table: Observations, rows: Rows, since: int) -> tuple[Observations, list[SetAside]]:
    """From what each report added to each count as it then stood. None is dated before `since`."""
    columns = {}
    set_aside: list[SetAside] = []
    for measure in table.measures:
        stated = stated_values(table, measure, rows)
        own, set_aside = stated.rows, [*set_aside, *stated.set_aside]
        keys = [own.place_id, own.day, np.maximum(own.released, since)]
        added = pd.Series(stated.values).groupby(keys).sum()
        columns[measure.metric] = added.groupby(level=[0, 1]).cumsum()
    frame = pd.DataFrame(columns)
    place, day, released = (frame.index.get_level_values(n).to_numpy() for n in range(3))
    changes = Observations(
        place=place.astype(np.int32),
        day=day.astype("datetime64[D]"),
        line=np.zeros(len(frame), np.int32),
        measures=tuple(
            replace(m, values=frame[m.metric].to_numpy(), has_row=None) for m in table.measures
        ),
        released=released.astype("datetime64[D]"),
        period=table.period,
        is_list=table.is_list,
    )
    return changes, set_aside
