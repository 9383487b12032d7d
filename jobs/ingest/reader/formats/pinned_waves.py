"""A table of waves whose numbers and dates an analyst has fixed."""

from itertools import pairwise

from jobs.errors import Refused
from jobs.ingest.reader.cells.dates import read_days
from jobs.ingest.reader.cells.numbers import Quantity, read_numbers
from jobs.ingest.reader.cells.place_columns import find_place_columns
from jobs.ingest.reader.cells.places import describe_places, read_named_places
from jobs.ingest.reader.cells.roles import check_mapped, check_not_repeated, find_role
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.formats.format import Format
from jobs.ingest.reader.reading import Reading, StatedPin
from jobs.options.sources import ReadOptions

ROLES = ("wave", "start", "end")
WAVE_NUMBER = Quantity("wave number", 1, 999, is_whole=True)


def _columns(header: Header, options: ReadOptions) -> dict[str, int]:
    found = {role: find_role(header, options, role) for role in ROLES}
    return {role: column for role, column in found.items() if column is not None}


def claims(header: Header, options: ReadOptions) -> bool:
    return {"wave", "start"} <= _columns(header, options).keys() and not header.has("date")


def read(table: Table, options: ReadOptions) -> Reading:
    check_mapped(table, options, ROLES)
    columns, names = _columns(table.header, options), find_place_columns(table, options)
    check_not_repeated(table, [*names.names, *columns.values()])
    places, place = read_named_places(table, names, options.country)
    waves = read_numbers(table, table.column(columns["wave"]), WAVE_NUMBER, options.decimal)
    dates = [table.column(columns[role]) for role in ROLES[1:] if role in columns]
    (starts, *ends), order = read_days(dates, options.date_order)
    lines: dict[StatedPin, str] = {}
    for row, line in enumerate(table.lines):
        where = table.origin.at(line)
        start, end = starts[row].item(), ends[0][row].item() if ends else None
        if start is None or not waves[row].is_integer():
            raise Refused(f"{where}: a wave needs a whole number and a start date. Fill them in.")
        if end is not None and end < start:
            raise Refused(f"{where}: the wave ends on {end}, before it starts. Correct the dates.")
        lines.setdefault(StatedPin(int(place[row]), int(waves[row]), start, end), where)
    pins = sorted(lines, key=lambda pin: (pin.place, pin.wave, pin.start))
    for earlier, later in pairwise(pins):
        overlap = later.start < earlier.end if earlier.end else later.start <= earlier.start
        if earlier.place == later.place and (earlier.wave == later.wave or overlap):
            raise Refused(
                f"{lines[later]}: wave {later.wave} repeats or overlaps wave {earlier.wave} of "
                "its region. Give each wave one row, and number them in the order of their dates."
            )
    roles = [(role, table.header.names[column]) for role, column in columns.items()]
    roles += [("dates", order)] if order else []
    return Reading(
        name=table.origin.name,
        format="pinned-waves",
        source="pinned-waves",
        places=places,
        pins=tuple(pins),
        understood=(*describe_places(table.header, names), *roles),
    )


FORMAT = Format(claims, read)
