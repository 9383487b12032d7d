"""Tells a triangle of what each report added from a table of the counts as they stood."""

import numpy as np
import pandas as pd

from jobs.ingest.reader.cells.day_columns import DayColumns
from jobs.ingest.reader.cells.roles import PLAIN_NAMES
from jobs.ingest.reader.cells.row_dates import RowDates
from jobs.ingest.reader.files.table import Indexes, Table
from jobs.ingest.reader.questions import Answer
from jobs.options.sources import ReadOptions
from models.series import Floats

# A count as it stands ends near its highest value. What late reports add dies away.
LEAST_LEFT_OF_A_WHOLE = 0.9
MOST_LEFT_OF_ADDITIONS = 0.75
MOST_FALLS_OF_A_WHOLE = 0.2
# A column called released or as_of is believed until its counts lose this much.
LEAST_LEFT_OF_RELEASES = 0.5
FEWEST_VERSIONS = 20
ADDED = Answer("if each holds what one report added", {"reports": "added"})
WHOLE = Answer("if each holds the count as it then stood", {"reports": "whole"})


def are_additions(
    table: Table,
    columns: DayColumns,
    dates: RowDates,
    place: Indexes,
    values: Floats,
    options: ReadOptions,
) -> bool:
    if dates.released is None or options.counts == "cumulative":
        return False
    if options.reports or options.counts == "rows":
        return options.counts == "rows" or options.reports == "added"
    is_named = table.header.keys[columns.reports[0]] in PLAIN_NAMES["released"].split()
    frame = pd.DataFrame({"place": place, "day": dates.day, "on": dates.released, "n": values})
    frame = frame.dropna().sort_values("on", kind="stable")
    frame = frame[frame.duplicated(["place", "day"], keep=False)]
    is_triangle = columns.delay is not None or table.header.has("referencedate")
    if frame.empty or (is_named and len(frame) < max(len(values) / 2, FEWEST_VERSIONS)):
        return is_triangle and not is_named
    cells = frame.groupby(["place", "day"])["n"]
    left = cells.last().sum() / max(cells.max().sum(), 1)
    steps = cells.diff().to_numpy()
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if is_named and left > LEAST_LEFT_OF_RELEASES:
        return False
    if left <= MOST_LEFT_OF_ADDITIONS and not is_named:
        return True
    # Two reports of a count rise as easily in a triangle, whose first report is often the smaller.
    is_shown = falls <= MOST_FALLS_OF_A_WHOLE * rises > 0 and cells.size().max() > 2
    if left >= LEAST_LEFT_OF_A_WHOLE and (is_shown or not (is_triangle or options.sum)):
        return False
    raise table.question(
        "a count beside a day of report may be what that report added, or the whole so far. Say "
        "which with --reports added or --reports whole (setting: reports).",
        [ADDED, WHOLE],
    )
