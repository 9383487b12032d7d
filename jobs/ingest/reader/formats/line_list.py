"""A line list: a row for each case. All but its dates and places is dropped before it is read."""

import re
from dataclasses import replace

from jobs.ingest.reader.cells.advice import date_columns, list_answers
from jobs.ingest.reader.cells.dated import Convention, read_dated
from jobs.ingest.reader.cells.day_columns import day_columns
from jobs.ingest.reader.cells.place_columns import code_level, further_level, level_of
from jobs.ingest.reader.cells.roles import FACT_ROLES, check_mapped, map_advice, metrics_of
from jobs.ingest.reader.files.sheet import quoted
from jobs.ingest.reader.files.table import Header, Table, key_of
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Reading
from jobs.options.sources import ReadOptions

ROWS = "rows"
# In a list these may hold an address, so they are regions only if their cells recur.
MAY_BE_AN_ADDRESS = re.compile(r"(name|nombre)?(location|place|locali[td]|lugar|geo|entity).*")
FEWEST_ROWS_TO_A_PLACE = 3
# A column called state or estado may say how a patient is.
CONDITIONS = re.compile(
    r"alive|dead|died|deceased|recovered|confirmed|suspected|probable|released|isolated|mild|leve"
    r"|grave|(fallecid|recuperad|confirmad|sospechos|suspeit|curad|activ)[oa]|obito"
)


def claims(header: Header, options: ReadOptions) -> bool:
    return bool(day_columns(header, options).parts)


def read(table: Table, options: ReadOptions) -> Reading:
    header, dates = table.header, day_columns(table.header, options)
    is_chosen = "date" in options.map or len(dates.parts) > 1 or header.has("date")
    if not is_chosen and len(set(date_columns(table)) - set(dates.reports)) > 1:
        raise table.question(
            f"it has several columns of dates. Name the one to count by with {map_advice('date')}.",
            list_answers(table, options),
        )
    metrics = metrics_of(options)
    roles = {r: n for r, n in options.map.items() if r not in (*metrics, *FACT_ROLES, "value")}
    roles.pop("stratum", None)
    check_mapped(table, options, roles)
    labels = options.count_each or roles.get("metric")
    asked = {header.named(name) for name in (*roles.values(), labels) if name}
    places = [column for column in range(len(header.names)) if _is_place(table, column)]
    kept = sorted({*dates.all, *places, *(column for column in asked if column is not None)})
    if labels:
        roles |= {r: n for r, n in options.map.items() if r in metrics} | {"value": ROWS}
    else:
        roles[next((m for m in metrics if options.map.get(m)), "cases")] = ROWS
    counted = table.only(kept).with_column(ROWS, ["1"])
    reading = read_dated(counted, options.model_copy(update={"map": roles}), Convention("list"))
    cautions = [
        f"column {quoted(name)} has a place for nearly every row, and is not read. If it holds "
        f"regions, name it with {map_advice('region', name)}."
        for column, name in enumerate(header.names)
        if column not in kept and level_of(header.keys[column]) == "region"
    ]
    return replace(reading, cautions=(*reading.cautions, *cautions))


def _is_place(table: Table, column: int) -> bool:
    key = table.header.keys[column]
    has_code = code_level(key) not in (None, "region") or key.startswith("region")
    if not (level_of(key) or further_level(key) or (has_code and code_level(key))):
        return False
    texts = table.column(column).texts if level_of(key) == "state" else []
    if any(CONDITIONS.fullmatch(key_of(text)) for text in texts):
        return False
    if not MAY_BE_AN_ADDRESS.fullmatch(key):
        return True
    places = len(table.column(column).words)
    return places == 1 or places * FEWEST_ROWS_TO_A_PLACE <= len(table)


FORMAT = Format(claims, read)
