"""Tables with several rows for a region and day: by age, by sex, by a finer place.

Left alone, such rows would pass for repeats of one value, and one group for the whole.
"""

import re
from collections.abc import Sequence

import numpy as np

from jobs.errors import Refused
from jobs.ingest.reader.cells.numbers import is_missing, is_number
from jobs.ingest.reader.cells.place_columns import code_level
from jobs.ingest.reader.cells.roles import map_advice
from jobs.ingest.reader.files.sheet import quoted
from jobs.ingest.reader.files.table import Indexes, Mask, Table, key_of
from jobs.options.sources import ReadOptions
from models.series import Floats

STRATUM = re.compile(
    r"age.*|.*agegroup|sex|gender|race.*|ethnic.*|variant|strain|lineage|disease|pathogen|group"
    r"|altersgruppe|geschlecht|stratum"
)
WHOLE = re.compile(r"(all|total|overall|both)(ages?|sexes|genders|groups|persons|people)?|persons")
# Stray repeats touch a few rows; a breakdown touches a good part of the table.
SHARE_OF_A_BREAKDOWN = 0.2


def stratum_columns(table: Table, options: ReadOptions) -> list[int]:
    """The columns that the user asks to have added up."""
    columns = []
    for name in filter(None, options.map.get("stratum", "").split("+")):
        if (column := table.header.named(name)) is None:
            raise table.refusal(
                f"has no column {quoted(name)}, which {map_advice('stratum', name)} asks for. "
                f"Its columns are {table.header.listed()}."
            )
        columns.append(column)
    return columns


def whole_rows(table: Table, keys: Sequence[int], used: set[int], summed: list[int]) -> Mask:
    """Where a breakdown has rows for all ages or both sexes, those; refuses any other."""
    keep = np.ones(len(table), bool)
    spare = [column for column in range(len(table.header.names)) if column not in {*used, *keys}]
    if not spare or not table.has_repeats(keys):
        return keep
    for column in spare:
        if column in summed or STRATUM.fullmatch(table.header.keys[column]):
            cells = table.column(column)
            is_whole = np.array([bool(WHOLE.fullmatch(key_of(text))) for text in cells.texts])
            # A region and day without such a row keeps its parts, which are judged below.
            group, _ = table.groups(keys)
            has_whole = np.bincount(group, keep & is_whole[cells.codes]) > 0
            keep &= is_whole[cells.codes] | ~has_whole[group]
            if has_whole.any() and not has_whole.all() and column not in summed:
                keep &= has_whole[group] | _repeats(table, keys)
    kept = table.where(keep)
    repeated = kept.where(_repeats(kept, [*keys, *summed]))
    for column in spare if len(repeated) else ():
        _check_not_a_breakdown(repeated, [*keys, *summed], column, len(repeated) / len(kept))
    return keep


def _repeats(table: Table, keys: Sequence[int]) -> Mask:
    group, _ = table.groups(keys)
    return (np.bincount(group) > 1)[group]


def _check_not_a_breakdown(repeated: Table, keys: list[int], column: int, share: float) -> None:
    group, first_rows = repeated.groups(keys)
    differs = repeated.cells[:, column] != repeated.cells[first_rows[group], column]
    if not differs.any():
        return
    name, key = repeated.header.names[column], repeated.header.keys[column]
    texts = [text for text in repeated.column(column).texts if not is_missing(text)]
    # The labels of a breakdown come back day after day, unlike a row's number or a measurement.
    recur = len(texts) <= max(2 * len(repeated) / len(first_rows), len(repeated) / 20)
    is_labels = not all(map(is_number, texts)) or (recur and len(first_rows) > 2)
    is_named = STRATUM.fullmatch(key) or (code_level(key) and len(texts) > 1)
    divides_most = 2 * np.unique(group[differs]).size > len(first_rows)
    if is_named or (is_labels and divides_most and share >= SHARE_OF_A_BREAKDOWN and recur):
        raise Refused(
            f"{repeated.origin.at(repeated.lines[np.argmax(differs)])}: rows for one region and "
            f"date differ in column {quoted(name)} ({', '.join(map(quoted, texts[:3]))}). If "
            f"these are parts to be added up, say so with {map_advice('stratum', name)}, joining "
            f"several columns with +. If they are places, use --map region={name}; if they say "
            f"what is counted, --map metric={name}; if they date a release, --map released={name}."
        )


def check_parts_are_distinct(table: Table, keys: Sequence[int]) -> None:
    group, first_rows = table.groups(keys)
    if len(first_rows) < len(table):
        row = int(np.argmax(first_rows[group] != np.arange(len(table))))
        raise Refused(
            f"{table.origin.at(table.lines[row])}: repeats the region, date and group of "
            f"{table.origin.unit} {table.lines[first_rows[group[row]]]}, so the groups cannot be "
            "added up. Remove one of the two."
        )


def added_up(values: Floats, group: Indexes) -> Floats:
    """A sum with a missing part is missing."""
    return np.bincount(group, values).astype(np.float64)
