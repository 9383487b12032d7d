"""A table of regions with their populations, areas, coordinates or parents."""

import numpy as np

from jobs.ingest.reader.cells.advice import (
    ONSET,
    REPORT,
    date_columns,
    list_answers,
    mapping_answers,
)
from jobs.ingest.reader.cells.candidates import by_label
from jobs.ingest.reader.cells.day_columns import day_columns
from jobs.ingest.reader.cells.facts import fact_columns, read_facts
from jobs.ingest.reader.cells.personal import TRAIT
from jobs.ingest.reader.cells.place_columns import find_place_columns, has_places
from jobs.ingest.reader.cells.places import describe_places, read_named_places
from jobs.ingest.reader.cells.roles import (
    FACT_ROLES,
    check_mapped,
    check_not_repeated,
    find_role,
    map_advice,
)
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Fact, Reading, SetAside
from jobs.options.sources import ReadOptions


def claims(header: Header, options: ReadOptions) -> bool:
    has_facts = fact_columns(header, options) or find_role(header, options, "parent") is not None
    # Counts whose column or date is not known must be refused, not read for their populations.
    has_counts = by_label(header, options) or any(
        day_columns(header, each).parts for each in (options, ReadOptions())
    )
    return bool(has_facts) and has_places(header, options) and not has_counts


def read(table: Table, options: ReadOptions) -> Reading:
    check_mapped(table, options, FACT_ROLES)
    names, columns = find_place_columns(table, options), fact_columns(table.header, options)
    check_not_repeated(table, [*names.names, *columns.values()])
    _check_is_undated(table, options, names.names)
    places, place = read_named_places(table, names)
    facts, set_aside = [], []
    for name, values in read_facts(table, options).items():
        rows_by_place: dict[int, list[int]] = {}
        for row in np.flatnonzero(~np.isnan(values)).tolist():
            rows_by_place.setdefault(int(place[row]), []).append(row)
        for index, rows in rows_by_place.items():
            if len(set(values[rows])) == 1:
                facts.append(Fact(index, name, float(values[rows[0]])))
                continue
            for row in rows:
                detail = f"another row gives another {name}: {', '.join(table.row(row))}"
                line, value = int(table.lines[row]), float(values[row])
                set_aside.append(SetAside("conflict", line, detail, index, value=value))
    roles = [(name, table.header.names[column]) for name, column in columns.items()]
    return Reading(
        name=table.origin.name,
        format="regions",
        source="regions",
        places=places,
        facts=tuple(facts),
        set_aside=tuple(set_aside),
        understood=(*describe_places(table.header, names), *roles),
    )


def _check_is_undated(table: Table, options: ReadOptions, names: tuple[int, ...]) -> None:
    """Counts or cases under unknown headers must not be read for their populations alone."""
    keys, dates = table.header.keys, date_columns(table)
    has_names = "region" not in options.map and "name" in (keys[column] for column in names)
    has_events = any(ONSET.search(keys[c]) or REPORT.search(keys[c]) for c in dates)
    is_list = has_names and (has_events or any(map(TRAIT.fullmatch, keys)))
    if is_list and find_role(table.header, options, "population") is None:
        raise table.question(
            "its rows seem to be persons. If each is one case, say so with --counts rows (setting: "
            f"counts). If they are regions, confirm it with {map_advice('region', 'name')}.",
            list_answers(table, options),
        )
    if (table.origin.is_private or table.has_repeats(names)) and dates:
        raise table.question(
            f"it holds dates, unlike a table of regions. Name the dates among "
            f"{table.header.listed()} with {map_advice('date')}, and the counts with --map "
            "cases=COLUMN or --counts rows.",
            mapping_answers(table, options),
        )


FORMAT = Format(claims, read)
