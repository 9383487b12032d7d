"""Reads a table with a row for each place and date. Wider shapes are melted to it first."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from jobs.errors import Refused
from jobs.ingest.reader.cells import strata
from jobs.ingest.reader.cells.candidates import Candidate, find_candidates
from jobs.ingest.reader.cells.countries import country_code
from jobs.ingest.reader.cells.day_columns import day_columns, read_row_days
from jobs.ingest.reader.cells.facts import fact_columns, read_facts
from jobs.ingest.reader.cells.labels import Kind
from jobs.ingest.reader.cells.measures import (
    Choice,
    Timeline,
    choose_measures,
    cut_total,
    make_offer,
    new_beside_totals,
    optional_choices,
)
from jobs.ingest.reader.cells.numbers import SUPPRESSED, is_missing
from jobs.ingest.reader.cells.place_columns import PlaceColumns, find_place_columns
from jobs.ingest.reader.cells.places import UNNAMED, describe_places, read_places
from jobs.ingest.reader.cells.roles import (
    FACT_ROLES,
    PLACE_ROLES,
    check_mapped,
    check_not_repeated,
    find_role,
    map_advice,
)
from jobs.ingest.reader.files.sheet import NotData, quoted
from jobs.ingest.reader.files.table import Header, Mask, Table, group_rows, key_of
from jobs.ingest.reader.reading import (
    METRICS,
    Fact,
    Measure,
    Observations,
    Place,
    Reading,
    SetAside,
)
from jobs.options.sources import ReadOptions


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
    check_mapped(table, options, ("date", "released", "metric", "value", *PLACE_ROLES, *FACT_ROLES))
    roles = {role: key for role, key in convention.roles.items() if table.header.has(key)}
    options = options.model_copy(update={"map": roles | options.map})
    names = _place_columns(table, options, convention)
    dates = day_columns(table.header, options)
    if not dates.parts:
        raise table.refusal(f"has no column of dates. Name it with {map_advice('date')}.")
    keys = [*names.names, *dates.all]
    candidates = find_candidates(table, options, keys, convention.metric)
    optional = [candidate for candidate in candidates if candidate.is_optional]
    candidates = [candidate for candidate in candidates if not candidate.is_optional]
    if not candidates:
        raise table.refusal(f"has no column of counts. Name it with {map_advice('cases')}.")
    value_columns = {candidate.column for candidate in candidates}
    check_not_repeated(table, {*keys, *value_columns})
    keys += {c.label_column for c in candidates if c.label_column is not None}
    table = table.where(np.logical_or.reduce([c.rows(table) for c in (*candidates, *optional)]))

    day, released, order = read_row_days(table, dates, options)
    places, place = read_places(table, names, options.country)
    if convention.finish_place:
        places = tuple(map(convention.finish_place, places))
    is_placed = ~np.isnat(day) & (place != UNNAMED)
    set_aside = list(_unplaced(table, ~is_placed, Timeline(place, day), value_columns))
    summed = strata.stratum_columns(table, options)
    used = {*value_columns, *fact_columns(table.header, options).values()}
    keep = is_placed.copy()
    keep[is_placed] = strata.whole_rows(table.where(is_placed), keys, used, summed)
    has_dropped_parts = (keep != is_placed).any()
    if not keep.all():
        table, place, day = table.where(keep), place[keep], day[keep]
        released = None if released is None else released[keep]

    timeline = Timeline(place, day)
    set_aside += _suppressed(table, candidates, timeline)
    facts = _latest_facts(table, options, timeline) if not summed else ()
    values = [candidate.read(table, options.decimal) for candidate in candidates]
    lines = table.lines
    if summed:
        if released is not None:
            raise table.refusal("groups cannot be added up in a table of changes by release date.")
        strata.check_parts_are_distinct(table, [*keys, *summed])
        group, first = table.groups(keys)
        values = [strata.added_up(column, group) for column in values]
        timeline, lines = Timeline(place[first], day[first]), lines[first]
    if all(np.isnan(column).all() for column in values):
        raise NotData(f"{table.origin.name}: has no values. Fetch or export it again.")
    offers = [make_offer(table, c, v, timeline) for c, v in zip(candidates, values, strict=True)]
    choices = choose_measures(table, offers, options.counts, convention.counts)
    if not summed:
        choices += optional_choices(table, optional, choices, options, timeline)
    beside = new_beside_totals(choices, offers, timeline)
    measures = tuple(
        Measure(
            c.offer.candidate.metric,
            c.kind == "cumulative",
            c.offer.values,
            c.offer.candidate.stands_for_cases,
        )
        for c in choices
    ) + tuple(Measure(metric, False, offer.values) for metric, offer in beside.items())
    understood = [*dates.describe(table.header, order), *describe_places(table.header, names)]
    understood += map(_describe, choices)
    understood += [(metric, offer.candidate.label) for metric, offer in beside.items()]
    read = {*keys, *names.all, *summed, *fact_columns(table.header, options).values()}
    read |= {offer.candidate.column for offer in (*(c.offer for c in choices), *beside.values())}
    if ignored := [name for c, name in enumerate(table.header.names) if name and c not in read]:
        understood.append(("ignored", Header(tuple(ignored)).listed()))
    if summed or has_dropped_parts:
        understood.append(("groups", "added up" if summed else "only the rows for all groups"))
    return Reading(
        name=table.origin.name,
        format=convention.format,
        source=_source(table, convention, [*names.names, *dates.all], choices),
        places=places,
        country=_implied_country(convention, options),
        observations=Observations(
            timeline.place.astype(np.int32, copy=False), timeline.day, lines, measures, released
        ),
        facts=facts,
        set_aside=tuple(set_aside),
        understood=tuple(understood),
        suspicion=next(filter(None, (cut_total(table, each, timeline) for each in choices)), None),
    )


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


def _unplaced(table: Table, rows: Mask, timeline: Timeline, values: set[int]) -> Iterator[SetAside]:
    """Rows that have values but no date or no region."""
    if 2 * np.count_nonzero(rows) > len(table) + 1 or rows.all():
        raise Refused(
            f"{table.origin.at(table.lines[np.argmax(rows)])}: has no date or no region, like "
            "most rows of the file. Fill them in, or name the right columns with "
            f"{map_advice('date')} and --map region=COLUMN."
        )
    for row in np.flatnonzero(rows):
        cells = table.row(row)
        if not all(is_missing(cells[column]) for column in values):
            place, day = int(timeline.place[row]), timeline.day[row].item()
            yield SetAside(
                kind="unnamed" if day else "undated",
                line=int(table.lines[row]),
                detail=f"a row without a {'region' if day else 'date'}: {', '.join(cells)}",
                place=None if place == UNNAMED else place,
                day=day,
            )


def _suppressed(table: Table, candidates: list[Candidate], timeline: Timeline) -> list[SetAside]:
    is_match = pc.match_substring_regex(table.words, f"^(?:{SUPPRESSED.pattern})$")
    is_suppressed = is_match.to_numpy(zero_copy_only=False)
    return [
        SetAside(
            kind="suppressed",
            line=int(table.lines[row]),
            detail=f"{quoted(table.row(row)[candidate.column])} stands for a withheld count",
            place=int(timeline.place[row]),
            day=timeline.day[row].item(),
            metric=candidate.metric,
        )
        for candidate in (candidates if is_suppressed.any() else ())
        for row in np.flatnonzero(
            is_suppressed[table.cells[:, candidate.column]] & candidate.rows(table)
        )
    ]


def _latest_facts(table: Table, options: ReadOptions, timeline: Timeline) -> tuple[Fact, ...]:
    facts = []
    for name, values in read_facts(table, options).items():
        rows = timeline.order[~np.isnan(values)[timeline.order]][::-1]
        _, latest = group_rows(len(rows), [timeline.place[rows]])
        facts += [Fact(int(timeline.place[r]), name, float(values[r])) for r in rows[latest[::-1]]]
    return tuple(facts)


def _describe(choice: Choice) -> tuple[str, str]:
    candidate = choice.offer.candidate
    kind = f" ({choice.kind}, {choice.reason})" if choice.offer.trend else ""
    return candidate.metric, candidate.label + kind


def _source(table: Table, convention: Convention, keys: list[int], choices: list[Choice]) -> str:
    if convention.is_one_feed:
        return convention.format
    parts = {table.header.keys[column] for column in keys}
    candidates = [choice.offer.candidate for choice in choices]
    # A count that joins a file later must not part it from the releases before.
    lasting = [c for c in candidates if c.metric in METRICS and c.metric != "admissions"]
    for candidate in [c for c in lasting if not c.is_optional] or candidates:
        key, metric = key_of(candidate.label), key_of(candidate.metric)
        if candidate.is_one_of_each:
            parts |= {table.header.keys[c or 0] for c in (candidate.column, candidate.label_column)}
        elif not candidate.is_optional:
            # Files of cases and of deaths can both call their column "value".
            is_plain = metric in key or metric == "cases" or candidate.stands_for_cases
            parts.add(key if is_plain else f"{metric}={key}")
    return f"{convention.format}:{','.join(sorted(parts))}"
