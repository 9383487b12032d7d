"""The measures of a dated table: read, added up where they are parts, and told apart by kind."""

from dataclasses import dataclass

import numpy as np

from jobs.errors import Refused
from jobs.ingest.reader.cells import accounts, repeats, strata
from jobs.ingest.reader.cells.candidates import Candidate
from jobs.ingest.reader.cells.dated_rows import DatedRows, Layout
from jobs.ingest.reader.cells.labels import Kind
from jobs.ingest.reader.cells.measures import Choice, Offer, choose_measures, make_offer
from jobs.ingest.reader.cells.reports import are_additions
from jobs.ingest.reader.files.sheet import NotData
from jobs.ingest.reader.files.table import Indexes, Mask, group_rows
from jobs.ingest.reader.reading import SetAside
from jobs.options.sources import ReadOptions
from models.series import Floats


@dataclass(frozen=True)
class DatedValues:
    rows: DatedRows
    """Where parts are added up, the first row of each sum."""
    offers: list[Offer]
    choices: list[Choice]
    has_row: dict[str, Mask]
    """By metric, where the rows are shared out among labels."""
    set_aside: list[SetAside]
    cautions: list[str]
    are_parts: bool
    are_reports: bool


def read_values(
    rows: DatedRows, layout: Layout, options: ReadOptions, usual: Kind | None
) -> DatedValues:
    """`usual` is the publisher's habit."""
    table, required = rows.table, layout.required
    are_new = options.counts == "new" and all(c.kind == "cumulative" for c in required)
    values = [_read(rows, candidate, options, are_new) for candidate in required]
    if all(np.isnan(column).all() for column in values):
        raise NotData(f"{table.origin.name}: has no values. Fetch or export it again.")
    adds_all = options.sum or options.counts == "rows"
    if not adds_all:
        spare = [column for column in layout.spare if column not in layout.summed]
        repeats.check_repeats(table, [*layout.keys, *layout.summed], spare, values, options)
    set_aside = accounts.suppressed(table, required, rows.timeline)
    group, sums = None, rows
    if adds_all or layout.summed:
        group, first_rows = _sums(rows)
        sums = rows[np.bincount(first_rows, minlength=len(table)) > 0]
        parts = strata.label_columns(table, layout.spare) if adds_all else layout.summed
        strata.check_parts_do_not_overlap(table, group, parts, values[0])
    has_row = {}

    def added(candidate: Candidate, own: Floats) -> Floats:
        has = candidate.rows(table)
        if group is not None:
            set_aside.extend(
                accounts.incomplete_sums(table, candidate, own, group, rows.timeline, options)
            )
            # A sum with a missing part is missing.
            total, has = np.bincount(group, np.where(has, own, 0)), np.bincount(group, has) > 0
            own = np.where(has, total, np.nan)
        if candidate.label_column is not None:
            has_row[candidate.metric] = has
        return own

    values = [added(candidate, own) for candidate, own in zip(required, values, strict=True)]
    are_reports = are_additions(table, layout.dates, sums.dates, sums.place, values[0], options)
    stated = "new" if are_reports or options.counts == "rows" else options.counts
    offers = [make_offer(table, c, v, sums.timeline) for c, v in zip(required, values, strict=True)]
    choices, cautions = choose_measures(table, offers, stated, usual), []
    for metric in dict.fromkeys(c.metric for c in layout.candidates if c.is_optional):
        try:
            optional = [
                make_offer(table, c, added(c, _read(rows, c, options, are_new)), sums.timeline)
                for c in layout.candidates
                if c.metric == metric
            ]
            if not all(np.isnan(offer.values).all() for offer in optional):
                choices += choose_measures(table, optional, stated, None, choices)
        except Refused as refusal:
            cautions.append(f"its {metric} are not loaded. {refusal}")
    are_parts = group is not None
    return DatedValues(sums, offers, choices, has_row, set_aside, cautions, are_parts, are_reports)


def _read(rows: DatedRows, candidate: Candidate, options: ReadOptions, is_new: bool) -> Floats:
    """`is_new` overrules a header that says total."""
    values = candidate.read(rows.table, options.decimal)
    if options.blank == "zero" and (is_new or candidate.kind != "cumulative"):
        is_blank = np.isnan(values) & ~accounts.is_suppressed(rows.table, candidate.column)
        values[is_blank & candidate.rows(rows.table)] = 0
    return values


def _sums(rows: DatedRows) -> tuple[Indexes, Indexes]:
    days = [each for each in (rows.dates.day, rows.dates.released) if each is not None]
    numbers = [(each - each.min()).astype(np.int64) for each in days]
    return group_rows(len(rows.place), [rows.place, *numbers])
