"""Reads a table with a row for each place and date. Wider shapes are melted to it first."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from jobs.ingest.reader.cells import cautions
from jobs.ingest.reader.cells.advice import mapping_answers, year_answers
from jobs.ingest.reader.cells.candidates import find_candidates
from jobs.ingest.reader.cells.countries import country_code
from jobs.ingest.reader.cells.dated_rows import DatedRows, Layout, lay_out, usable_rows
from jobs.ingest.reader.cells.dated_values import DatedValues, read_values
from jobs.ingest.reader.cells.day_columns import PARTS, day_columns
from jobs.ingest.reader.cells.facts import fact_columns, read_facts
from jobs.ingest.reader.cells.labels import Kind
from jobs.ingest.reader.cells.measures import Choice, Offer, cut_total, new_beside_totals
from jobs.ingest.reader.cells.numbers import is_number
from jobs.ingest.reader.cells.period_labels import SAYS_MONTH, SAYS_WEEK
from jobs.ingest.reader.cells.periods import at_period_ends
from jobs.ingest.reader.cells.place_columns import PlaceColumns, find_place_columns
from jobs.ingest.reader.cells.places import describe_places
from jobs.ingest.reader.cells.roles import (
    FACT_ROLES,
    PLACE_ROLES,
    check_mapped,
    find_role,
    map_advice,
)
from jobs.ingest.reader.cells.source_names import column_list, filter_list
from jobs.ingest.reader.files.table import Header, Table, group_rows
from jobs.ingest.reader.questions import Answer
from jobs.ingest.reader.reading import Fact, Measure, Observations, Place, Reading
from jobs.options.sources import ReadOptions

CHECKED_ROLES = ("date", "released", "delay", "metric", "value", *PARTS, *PLACE_ROLES, *FACT_ROLES)


@dataclass(frozen=True)
class Convention:
    """What a publisher's header leaves unsaid. The user's own options come first."""

    format: str
    levels: Mapping[str, str] = field(default_factory=dict)
    """The level of each column of names, by header key, outermost first. Empty: find them."""
    roles: Mapping[str, str] = field(default_factory=dict)
    """Header keys by role, as in --map."""
    counts: Kind | None = None
    metric: str | None = None
    """What its values count, if not cases."""
    country: str | None = None
    is_one_feed: bool = False
    """All files of the format are versions of one another, whatever columns they have."""
    finish_place: Callable[[Place], Place] | None = None


def read_dated(table: Table, options: ReadOptions, convention: Convention) -> Reading:
    check_mapped(table, options, CHECKED_ROLES)
    roles = {role: key for role, key in convention.roles.items() if table.header.has(key)}
    options = options.model_copy(update={"map": roles | options.map})
    layout = _layout(table, options, convention)
    rows = usable_rows(table, layout, options)
    values = read_values(rows, layout, options, convention.counts)
    timeline = values.rows.timeline
    beside = new_beside_totals(values.choices, values.offers, timeline)
    observations, doubts = at_period_ends(
        table, layout.dates, rows.dates, _observations(table, values, beside, options), options
    )
    doubts += cautions.unread_cases(table, layout, observations, options)
    doubts += cautions.unwritten_zeros(observations, options) + cautions.fractions(observations)
    chosen = [c.offer.candidate for c in values.choices if not c.offer.candidate.is_optional]

    def source(names: tuple[int, ...]) -> str:
        keys = [*names, *(layout.dates.named or layout.dates.parts), *layout.dates.reports]
        columns = "" if convention.is_one_feed else f":{column_list(table, keys, chosen)}"
        return convention.format + columns + filter_list(table, options, rows.chosen_period)

    cut = (cut_total(rows.table, choice, timeline) for choice in values.choices)
    is_one_further_place = layout.names.is_further and len(rows.places) == 1
    return Reading(
        name=table.origin.name,
        format=convention.format,
        source=source(layout.names.names),
        places=tuple(map(convention.finish_place or (lambda place: place), rows.places)),
        country=_implied_country(convention, options),
        observations=observations,
        facts=() if values.are_parts else _latest_facts(rows, options),
        set_aside=(*rows.set_aside, *values.set_aside),
        understood=_understood(layout, rows, values, beside, observations.period),
        suspicion=next(filter(None, cut), None),
        cautions=(*values.cautions, *doubts),
        rows=len(table) if options.sum or options.counts == "rows" else None,
        filtered=rows.filtered,
        source_without_place=source(()) if is_one_further_place else None,
    )


def _layout(table: Table, options: ReadOptions, convention: Convention) -> Layout:
    names, dates = _place_columns(table, options, convention), day_columns(table.header, options)
    if not dates.parts:
        cause = f"has no column of dates. Name it with {map_advice('date')}."
        raise table.question(cause, mapping_answers(table, options))
    key, cells = table.header.keys[dates.parts[0]], table.column(dates.parts[0]).texts
    is_period = len(dates.parts) == 1 and (SAYS_WEEK.search(key) or SAYS_MONTH.search(key))
    if is_period and all(len(text) < 3 or text.isalpha() for text in cells):
        cause = "its weeks or months have no year. Give it with --year (setting: year)."
        raise table.question(cause, year_answers(table))
    candidates = find_candidates(table, options, [*names.names, *dates.all], convention.metric)
    if not candidates:
        cause = f"has no column of counts. Name it with {map_advice('cases')}."
        raise table.question(cause, mapping_answers(table, options))
    layout = lay_out(table, names, dates, candidates, options)
    cautions.check_not_persons(table, layout, options)
    return layout


def _observations(
    table: Table, values: DatedValues, beside: dict[str, Offer], options: ReadOptions
) -> Observations:
    measures = [
        Measure(
            (candidate := choice.offer.candidate).metric,
            choice.kind == "cumulative",
            choice.offer.values,
            candidate.stands_for_cases,
            values.has_row.get(candidate.metric),
        )
        for choice in values.choices
    ]
    if "zero" in (options.absent, options.blank) and all(m.is_cumulative for m in measures):
        raise table.question(
            "it holds running totals, which do not fall to zero where they are left out. Leave out "
            "--absent zero and --blank zero, or say --counts new (setting: counts).",
            [Answer("to leave them missing", {"absent": None, "blank": None})],
        )
    is_list, rows = options.counts == "rows", values.rows
    # A triangle that writes no zero leaves them all out.
    omits_zeros = is_list or (values.are_reports and not (measures[0].values == 0).any())
    return Observations(
        place=rows.place.astype(np.int32, copy=False),
        day=rows.dates.day,
        line=rows.table.lines,
        measures=(*measures, *(Measure(name, False, o.values) for name, o in beside.items())),
        released=rows.dates.released,
        are_parts=values.are_parts,
        are_reports=values.are_reports,
        is_list=is_list,
        absent_is_zero=options.absent == "zero" if options.absent else omits_zeros,
    )


def _understood(
    layout: Layout,
    rows: DatedRows,
    values: DatedValues,
    beside: dict[str, Offer],
    period: str | None,
) -> tuple[tuple[str, str], ...]:
    header = rows.table.header
    found = layout.dates.describe(header, rows.dates.order)
    found += [("period", f"a {period}, dated by its last day")] if period else []
    found += [("reports", "each adds to its count")] if values.are_reports else []
    found += [*describe_places(header, layout.names), *map(_describe, values.choices)]
    found += [(metric, offer.candidate.label) for metric, offer in beside.items()]
    read = {
        offer.candidate.column for offer in (*(c.offer for c in values.choices), *beside.values())
    }
    unread = {*layout.spare, *(candidate.column for candidate in layout.candidates)}
    unread -= {*read, *layout.names.all, *layout.summed}
    if ignored := [header.names[column] for column in sorted(unread) if header.names[column]]:
        found.append(("ignored", Header(tuple(ignored)).listed()))
    if values.are_parts or rows.has_wholes:
        found.append(("groups", "added up" if values.are_parts else "only the rows for all groups"))
    return tuple(found)


def _implied_country(convention: Convention, options: ReadOptions) -> str | None:
    """Others have copied these publishers' headers, and the user's word on the country wins."""
    implied, stated = (country_code(name or "") for name in (convention.country, options.country))
    return convention.country if stated in (None, implied) else None


def _place_columns(table: Table, options: ReadOptions, convention: Convention) -> PlaceColumns:
    header = table.header
    levels = {
        header.keys.index(k): level for k, level in convention.levels.items() if header.has(k)
    }
    code = find_role(header, options, "code")
    mapped = {find_role(header, options, role) for role in PLACE_ROLES if role in options.map}
    if not levels or not mapped <= {*levels, code}:
        return find_place_columns(table, options)
    return PlaceColumns(tuple(levels), tuple(levels.values()), code)


def _latest_facts(dated: DatedRows, options: ReadOptions) -> tuple[Fact, ...]:
    facts, timeline = [], dated.timeline
    for name, values in read_facts(
        dated.table, _without_worded_facts(dated.table, options)
    ).items():
        rows = timeline.order[~np.isnan(values)[timeline.order]][::-1]
        _, latest = group_rows(len(rows), [timeline.place[rows]])
        facts += [Fact(int(timeline.place[r]), name, float(values[r])) for r in rows[latest[::-1]]]
    return tuple(facts)


def _without_worded_facts(table: Table, options: ReadOptions) -> ReadOptions:
    """Beside counts, a "population" may say who is counted, such as All cases."""
    worded = {
        name: ""
        for name, column in fact_columns(table.header, options).items()
        if not any(map(is_number, table.column(column).texts))
    }
    return options.model_copy(update={"map": worded | options.map})


def _describe(choice: Choice) -> tuple[str, str]:
    candidate = choice.offer.candidate
    kind = f" ({choice.kind}, {choice.reason})" if choice.offer.trend else ""
    return candidate.metric, candidate.label + kind
