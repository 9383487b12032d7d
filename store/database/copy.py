"""Write rows with binary COPY."""

import math
import struct
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from typing import Any

import numpy as np
import pandas as pd
from psycopg import sql
from sqlalchemy import Column, Connection, Table
from sqlalchemy.dialects import postgresql

from store.database.engine import driver

# For each numeric type: its binary layout and its OID.
_NUMBERS = {
    "real": (">f4", 700),
    "double precision": (">f8", 701),
    "smallint": (">i2", 21),
    "integer": (">i4", 23),
    "bigint": (">i8", 20),
}


def copy_rows(connection: Connection, table: Table, rows: Iterable[Mapping[str, Any]]) -> None:
    """A column that a row lacks is null, and so are NaN and infinity."""
    names = [column.name for column in table.columns]
    known = set(names)
    types, converters = zip(*map(_encoding, table.columns), strict=True)
    with (
        driver(connection).cursor() as cursor,
        cursor.copy(_statement(table, names)) as copy,
    ):
        copy.set_types(types)
        for row in rows:
            if not row.keys() <= known:
                raise KeyError(f"{table.name} has no column {sorted(row.keys() - known)}")
            copy.write_row(
                [
                    None if _is_missing(value := row.get(name)) else convert(value)
                    for name, convert in zip(names, converters, strict=True)
                ]
            )


def copy_arrays(connection: Connection, table: Table, columns: Mapping[str, np.ndarray]) -> None:
    """The fast way, for 32-bit integers, dates, doubles and rows of doubles. NaN stays NaN."""
    packed = {name: _as_stored(values) for name, values in columns.items()}
    layout: list[tuple[str, Any]] = [("fields", ">i2")]
    for name, values in packed.items():
        layout += [(f"{name} size", ">i4"), (name, values.dtype.newbyteorder(">"))]
    rows = np.empty(len(next(iter(packed.values()))), dtype=layout)
    rows["fields"] = len(packed)
    for name, values in packed.items():
        rows[f"{name} size"], rows[name] = values.itemsize, values
    with driver(connection).cursor() as cursor, cursor.copy(_statement(table, packed)) as copy:
        copy.write(b"PGCOPY\n\xff\r\n\0" + bytes(8))
        copy.write(rows.tobytes())
        copy.write(b"\xff\xff")


def _statement(table: Table, names: Iterable[str]) -> sql.Composed:
    return sql.SQL("COPY {} ({}) FROM STDIN (FORMAT binary)").format(
        sql.Identifier(str(table.schema), table.name), sql.SQL(",").join(map(sql.Identifier, names))
    )


def _as_stored(values: np.ndarray) -> np.ndarray:
    if values.ndim == 2:
        (layout, oid), length = _NUMBERS["double precision"], values.shape[1]
        element = [("size", ">i4"), ("value", layout)]
        arrays = np.empty(len(values), [("header", ">i4", 5), ("elements", element, length)])
        arrays["header"] = 1, 0, oid, length, 1
        arrays["elements"]["size"], arrays["elements"]["value"] = 8, values
        return arrays
    if values.dtype.kind == "M":
        return (values.astype("datetime64[D]") - np.datetime64("2000-01-01")).astype(np.int32)
    return values.astype(np.float64 if values.dtype.kind == "f" else np.int32, copy=False)


def _is_missing(value: Any) -> bool:
    if isinstance(value, float | np.floating):
        return not math.isfinite(value)
    return value is None or value is pd.NA or value is pd.NaT


def _encoding(column: Column[Any]) -> tuple[str, Callable[[Any], Any]]:
    """The type that psycopg is to send, and how to make a value fit it."""
    name = column.type.compile(postgresql.dialect()).lower().replace("float", "double precision")
    element = name.removesuffix("[]")
    if element != name and element in _NUMBERS:
        return "bytea", lambda values: _number_array(values, *_NUMBERS[element])
    convert: Callable[[Any], Any] = lambda value: value  # noqa: E731
    if element in _NUMBERS:
        convert = float if "f" in _NUMBERS[element][0] else round
    elif element == "date":
        convert = _day
    elif element in ("boolean", "text"):
        convert = bool if element == "boolean" else str
    if element == name:
        return name, convert
    return name, lambda values: [None if _is_missing(each) else convert(each) for each in values]


def _day(value: date | np.datetime64) -> date | None:
    if isinstance(value, np.datetime64):
        day: date | None = value.astype("datetime64[D]").item()
        return day
    return value.date() if isinstance(value, datetime) else value


def _number_array(values: Any, layout: str, oid: int) -> bytes:
    """PostgreSQL's binary form of an array: a header, then each element's size and bytes."""
    numbers = np.asarray(values, dtype=np.float64)
    with np.errstate(over="ignore", invalid="ignore"):
        stored = (numbers if "f" in layout else np.rint(numbers)).astype(layout).ravel()
    missing = ~(np.isfinite(numbers).ravel() & np.isfinite(stored))
    elements = np.empty(stored.size, dtype=[("size", ">i4"), ("value", layout)])
    elements["size"], elements["value"] = np.where(missing, -1, stored.itemsize), stored
    octets = elements.view(np.uint8).reshape(stored.size, elements.itemsize)
    sent = np.ones(octets.shape, dtype=bool)
    sent[missing, 4:] = False
    header = struct.pack(">iii", numbers.ndim, int(missing.any()), oid)
    bounds = b"".join(struct.pack(">ii", length, 1) for length in numbers.shape)
    return header + bounds + octets[sent].tobytes()
