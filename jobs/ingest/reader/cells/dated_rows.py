"""The rows of a dated table that are to be read, each with its place and date."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from jobs.ingest.reader.cells import accounts, repeats, strata
from jobs.ingest.reader.cells.candidates import Candidate
from jobs.ingest.reader.cells.day_columns import DayColumns
from jobs.ingest.reader.cells.facts import fact_columns
from jobs.ingest.reader.cells.measures import Timeline
from jobs.ingest.reader.cells.place_columns import PlaceColumns
from jobs.ingest.reader.cells.places import UNNAMED, read_places
from jobs.ingest.reader.cells.roles import check_not_repeated
from jobs.ingest.reader.cells.row_dates import RowDates, read_row_dates, rows_of_one_period
from jobs.ingest.reader.files.table import Indexes, Mask, Table
from jobs.ingest.reader.reading import Place, SetAside
from jobs.options.sources import ReadOptions


@dataclass(frozen=True)
class Layout:
    """What each column of a dated table does."""

    names: PlaceColumns
    dates: DayColumns
    candidates: list[Candidate]
    summed: list[int]
    spare: list[int]

    @property
    def keys(self) -> list[int]:
        """The columns that tell one value from another."""
        labels = {c.label_column for c in self.candidates if c.label_column is not None}
        return [*self.names.names, *self.dates.all, *labels]

    @property
    def required(self) -> list[Candidate]:
        return [candidate for candidate in self.candidates if not candidate.is_optional]


@dataclass(frozen=True)
class DatedRows:
    table: Table
    dates: RowDates
    place: Indexes
    places: tuple[Place, ...]
    set_aside: tuple[SetAside, ...] = ()
    filtered: int = 0
    """Rows of other labels or periods, and parts of a whole that is read."""
    chosen_period: str | None = None
    has_wholes: bool = False

    def __getitem__(self, rows: Mask) -> "DatedRows":
        if rows.all():
            return self
        return replace(
            self, table=self.table.where(rows), dates=self.dates[rows], place=self.place[rows]
        )

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.place, self.dates.day, self.dates.released)


def lay_out(
    table: Table,
    names: PlaceColumns,
    dates: DayColumns,
    candidates: list[Candidate],
    options: ReadOptions,
) -> Layout:
    layout = Layout(names, dates, candidates, strata.stratum_columns(table, options), [])
    check_not_repeated(table, {*layout.keys, *(c.column for c in layout.required)})
    used = {*layout.keys, *(dates.ends or ()), *(c.column for c in candidates)}
    used |= set(fact_columns(table.header, options).values())
    return replace(layout, spare=[c for c in range(len(table.header.names)) if c not in used])


def usable_rows(whole: Table, layout: Layout, options: ReadOptions) -> DatedRows:
    table = whole.where(np.logical_or.reduce([c.rows(whole) for c in layout.candidates]))
    open_columns = [column for column in layout.spare if column not in layout.summed]
    repeats.check_one_thing_is_counted(table, open_columns, options)
    dates = read_row_dates(table, layout.dates, options)
    is_wanted, period = rows_of_one_period(table, layout.dates, dates, options)
    table, dates = table.where(is_wanted), dates[is_wanted]
    places, place = read_places(table, layout.names, options.country)
    rows = DatedRows(table, dates, place, places, chosen_period=period)

    is_undated = np.isnat(dates.day)
    is_placed = ~is_undated & (place != UNNAMED)
    placed = table.where(is_placed)
    summed = layout.summed + (strata.label_columns(placed, open_columns) if options.sum else [])
    keep, is_lone = is_placed.copy(), np.zeros(len(table), bool)
    keep[is_placed], is_lone[is_placed] = strata.whole_rows(
        placed, layout.keys, layout.spare, summed
    )
    lacks = {"undated": is_undated, "unnamed": ~is_undated & ~is_placed, "lone_part": is_lone}
    values = list(dict.fromkeys(candidate.column for candidate in layout.required))
    set_aside = accounts.unusable(table, lacks, rows.timeline, layout.keys, values, options)
    parts = int(np.count_nonzero(is_placed & ~keep))
    return replace(
        rows[keep & ~is_lone],
        set_aside=tuple(set_aside),
        filtered=len(whole) - len(table) + parts,
        has_wholes=parts > 0,
    )
