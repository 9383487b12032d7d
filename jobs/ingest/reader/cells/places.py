"""The places that a table's rows belong to."""

import re
import unicodedata
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from jobs.errors import Refused
from jobs.ingest.reader.cells.numbers import is_missing
from jobs.ingest.reader.cells.place_columns import PlaceColumns
from jobs.ingest.reader.files.table import Header, Table
from jobs.ingest.reader.reading import ONLY_REGION, Place

UNNAMED = -1


def read_places(
    table: Table, columns: PlaceColumns, country: str | None = None
) -> tuple[tuple[Place, ...], NDArray[np.int32]]:
    """The distinct places, and each row's index into them, or UNNAMED."""
    if not columns.names:
        place = Place((country,), ("country",)) if country else Place((ONLY_REGION,), ("region",))
        return (place,), np.zeros(len(table), np.int32)
    group, first_rows = table.groups(columns.all)
    cells = [table.words.take(table.cells[first_rows, c]).to_pylist() for c in columns.all]
    is_alone = len(columns.names) == 1
    # Beside a column of countries, a column of codes may hold theirs.
    levels = (*columns.levels, columns.levels[0])
    names = [
        _names(texts, keeps_na=level == "country" or (is_alone and texts is cells[0]))
        for texts, level in zip(cells, levels, strict=False)
    ]
    found = [_place(row, columns) for row in zip(*names, strict=True)]
    numbers = {place: n for n, place in enumerate(dict.fromkeys(filter(None, found)))}
    indexes = np.array([numbers[place] if place else UNNAMED for place in found], np.int32)
    places = tuple(numbers)
    return _with_ancestors(places) if columns.has_parent else places, indexes[group]


def read_named_places(
    table: Table, columns: PlaceColumns, country: str | None = None
) -> tuple[tuple[Place, ...], NDArray[np.int32]]:
    """For tables in which a row without a region can only be a mistake."""
    places, indexes = read_places(table, columns, country)
    if (indexes == UNNAMED).any():
        where = table.origin.at(table.lines[np.argmax(indexes == UNNAMED)])
        raise Refused(f"{where}: names no region. Fill it in, or remove the row.")
    return places, indexes


def _names(texts: list[str], keeps_na: bool) -> list[str]:
    """Marks for a missing name become empty, but among codes or countries NA is Namibia."""
    others = [text for text in texts if not is_missing(text)]
    among_codes = bool(others) and all(re.fullmatch("[A-Z]{2}", text) for text in others)
    names = []
    for text in texts:
        is_word = text.isalpha() and text.casefold() not in ("null", "none", "nan", "na")
        is_name = is_word or text == "Nan" or (text == "NA" and (keeps_na or among_codes))
        if is_missing(text) and not is_name:
            text = ""
        # A spreadsheet or data frame turns the code 36 into 36.0, and guards 01 as '01.
        names.append(unicodedata.normalize("NFC", re.sub(r"^'?(\d+)(\.0)?$", r"\1", text)))
    return names


def _place(row: tuple[str, ...], columns: PlaceColumns) -> Place | None:
    named = [(name, level) for name, level in zip(row, columns.levels, strict=False) if name]
    code = row[-1] if columns.code is not None else ""
    if not named or not (row[0] or columns.has_parent):
        return Place((code,), columns.levels[-1:], code) if code and not named else None
    path, levels = zip(*named, strict=True)
    return Place(path, levels, code or None)


def _with_ancestors(places: tuple[Place, ...]) -> tuple[Place, ...]:
    """Where a parent has a row with a parent of its own, the path goes on upwards."""
    parents: dict[str, set[str]] = {}
    for place in places:
        if len(place.path) > 1 and place.path[0] != place.path[1]:
            parents.setdefault(place.path[1], set()).add(place.path[0])
    roots = {place.path[0] for place in places if len(place.path) == 1}
    extended = []
    for place in places:
        while place.path[0] not in roots and len(parents.get(place.path[0], ())) == 1:
            (parent,) = parents[place.path[0]]
            if parent in place.path:
                break
            place = replace(place, path=(parent, *place.path), levels=("region", *place.levels))
        extended.append(place)
    return tuple(extended)


def describe_places(header: Header, columns: PlaceColumns) -> list[tuple[str, str]]:
    names = " / ".join(header.names[column] for column in columns.names)
    code = [] if columns.code is None else [("code", header.names[columns.code])]
    return [("region", names or "no column, so one region"), *code]
