"""JSON: a list of records, one record a line, or the tables that pandas and web APIs write."""

import json
import re
from collections.abc import Iterator
from typing import Any

from jobs.errors import Refused
from jobs.ingest.reader.files import limits
from jobs.ingest.reader.files.encoding import Text
from jobs.ingest.reader.files.sheet import NotData, Provenance, Row, Sheet, cell_text, quoted

ERROR_KEYS = {"error", "error message", "message", "detail"}
SPACE = re.compile(r"\s*")


def read_json(text: Text) -> Sheet:
    name = text.member.name
    blocks, size = [], 0
    for block in text.blocks():
        blocks.append(block)
        size += len(block)
        limits.check_size(name, size, limits.IN_MEMORY_BYTES, "the JSON")
    content = "".join(blocks)
    try:
        documents = list(_documents(content))
        records = [_flat(record) for record in _records(documents)]
    except json.JSONDecodeError as error:
        raise Refused(
            f"{name} line {error.lineno}: the JSON is cut short or not valid ({error.msg}). "
            "Fetch or write it again."
        ) from error
    except RecursionError as error:
        raise NotData(f"{name}: the JSON is nested too deeply to be a table.") from error
    if not records or (len(records) == 1 and ERROR_KEYS.intersection(records[0])):
        raise NotData(
            f"{name}: the JSON holds no list of records; it begins {quoted(content.strip())}. "
            'Write it as [{"date": ..., "region": ..., "cases": ...}, ...].'
        )
    origin = Provenance(name, unit="record", understood=(("encoding", text.encoding),))
    return Sheet(origin, _rows(name, records))


def _documents(content: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(parse_int=str)
    content, position = content.rstrip(), 0
    while position < len(content):
        space = SPACE.match(content, position)
        document, position = decoder.raw_decode(content, space.end() if space else position)
        yield document


def _records(value: Any) -> list[dict[str, Any]]:
    if isinstance(value, list):
        if len(value) == 1 and (inner := _records(value[0])):
            return inner
        if all(isinstance(item, dict) for item in value):
            return value
        if all(isinstance(item, list) and len(item) == len(value[0]) for item in value):
            return [dict(zip(map(str, value[0]), row, strict=True)) for row in value[1:]]
        return []
    if not isinstance(value, dict):
        return []
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
        return _records([value["columns"], *value["data"]]) or _records(value["data"])
    if "schema" in value and "data" in value:
        return _records(value["data"])
    return max(map(_records, value.values()), key=len, default=[]) or _transposed(value)


def _transposed(columns: dict[str, Any]) -> list[dict[str, Any]]:
    """Records from an object of columns, each a list or an object keyed by row."""
    records: dict[Any, dict[str, Any]] = {}
    for header, column in columns.items():
        if not isinstance(column, list | dict):
            return []
        for row, value in enumerate(column) if isinstance(column, list) else column.items():
            records.setdefault(row, {})[header] = value
    if len({len(column) for column in columns.values()}) > 1:
        return []
    return list(columns.values() if all(map(str.isdigit, columns)) else records.values())


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            # ArcGIS and GeoJSON wrap a record's own fields.
            flat |= _flat(value, "" if key in ("attributes", "properties") else f"{prefix}{key} ")
        elif not isinstance(value, list):
            flat[prefix + key] = value
    return flat


def _rows(name: str, records: list[dict[str, Any]]) -> Iterator[Row]:
    keys = list(dict.fromkeys(key for record in records for key in record))
    limits.check_columns(name, len(keys))
    yield 0, [cell_text(key) for key in keys]
    for line, record in enumerate(records, start=1):
        yield line, [cell_text(record.get(key)) for key in keys]
