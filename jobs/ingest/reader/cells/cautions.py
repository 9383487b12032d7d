"""Doubts about a table that loads, and the one that keeps a list of persons from loading."""

import numpy as np

from jobs.ingest.reader import spacing
from jobs.ingest.reader.cells.advice import count_columns, list_answers
from jobs.ingest.reader.cells.dated_rows import Layout
from jobs.ingest.reader.cells.roles import map_advice
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.reading import INPUTS, Observations
from jobs.options.sources import ReadOptions

# Counts this small are zero now and then, so a file with no zero has left them out.
SMALL_COUNT = 2
SHARE_LEFT_OUT = 0.2
# A column of yes, no and unknown describes persons, whatever it is called.
MOST_ANSWERS = 3
FEWEST_NUMBERED_ROWS = 15


def check_not_persons(table: Table, layout: Layout, options: ReadOptions) -> None:
    """A person's name must not become a region, nor a person's number a count."""
    first, keys = layout.required[0], table.header.keys
    if options.counts == "rows" or table.is_melted:
        return
    has_names = "region" not in options.map and "name" in (keys[c] for c in layout.names.names)
    cells, is_private = table.column(first.column), table.origin.is_private
    # Unlike a person, a place has a row for each sex or age on one date.
    if has_names and cells.texts != ["1"] and 2 * len(table.groups(layout.keys)[1]) <= len(table):
        return
    if has_names and (is_private or cells.texts == ["1"]):
        confirmation = map_advice("region", "name")
    elif first.metric not in options.map and not options.sum and table.has_repeats(layout.keys):
        is_trait = is_private and (first.is_assumed or len(cells.words) <= MOST_ANSWERS)
        if not is_trait and not _numbers_the_rows(cells.texts, len(table)):
            return
        confirmation = map_advice(first.metric, first.label)
    else:
        return
    raise table.question(
        "its rows seem to be persons. If each is one case, say so with --counts rows (setting: "
        f"counts). If they are not, confirm it with {confirmation}.",
        list_answers(table, options),
    )


def _numbers_the_rows(texts: list[str], rows: int) -> bool:
    if len(texts) < max(rows, FEWEST_NUMBERED_ROWS) or not all(map(str.isdecimal, texts)):
        return False
    numbers = list(map(int, texts))
    return max(numbers) - min(numbers) == rows - 1


def unread_cases(
    table: Table, layout: Layout, rows: Observations, options: ReadOptions
) -> list[str]:
    """Beside deaths alone, a column of whole numbers is likely to be the cases."""
    metrics = {measure.metric for measure in rows.measures}
    if table.is_melted or metrics - {"deaths", "recovered"} or metrics & options.map.keys():
        return []
    spare = set(layout.spare) - set(layout.names.all)
    names = [table.header.names[c] for c in count_columns(table, options) if c in spare]
    listed = Header(tuple(names)).listed()
    advice = f"If one of {listed} holds them, name it with {map_advice('cases')}."
    return [f"no cases were found. {advice}"] if listed else []


def fractions(rows: Observations) -> list[str]:
    """A header may call them cases, and estimates have fractions too, so they load."""
    found = []
    for measure in (each for each in rows.measures if each.metric not in INPUTS):
        known = measure.values[np.nan_to_num(measure.values) != 0]
        if 2 * np.count_nonzero(known % 1) > len(known):
            found.append(
                f"most of its {measure.metric} are fractions. If they are rates or percentages, "
                f"retract it and name the column of counts with {map_advice(measure.metric)}."
            )
    return found


def unwritten_zeros(rows: Observations, options: ReadOptions) -> list[str]:
    first = rows.measures[0]
    own = rows if first.has_row is None else rows.where(first.has_row)
    values = own.measures[0].values
    is_settled = first.is_cumulative or options.absent or options.blank or own.released is not None
    if is_settled or own.is_list or not 0 < np.nanmin(values, initial=np.inf) <= SMALL_COUNT:
        return []
    if np.isnan(values).mean() > SHARE_LEFT_OUT:
        return ["no count is 0, and many are empty. If those mean 0, load it with --blank zero."]
    period = own.period or ("week" if spacing.is_weekly(own.place, own.day) else None)
    cells = len(spacing.period_ends(own.day.min(), own.day.max(), period)) * len(
        np.unique(own.place)
    )
    if len(values) < (1 - SHARE_LEFT_OUT) * cells:
        return ["no count is 0, and many dates have no row. If those are 0, use --absent zero."]
    return []
