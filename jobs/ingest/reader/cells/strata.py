"""Tables with several rows for a region and day: by age, by sex, by a finer place.

A row for the whole must be read in place of its parts, and never added to them.
"""

import re
from collections.abc import Sequence
from itertools import combinations, permutations

import numpy as np

from jobs.ingest.reader.cells.numbers import is_missing, is_number
from jobs.ingest.reader.cells.roles import column_named, map_advice
from jobs.ingest.reader.files.sheet import quoted
from jobs.ingest.reader.files.table import Indexes, Mask, Table, key_of
from jobs.ingest.reader.questions import Answer
from jobs.options.sources import ReadOptions
from models.series import Floats

AGE = re.compile(r"age.*|.*agegroup|alter.*|.*edad|faixaetaria|.*dage|classeeta")
STRATUM = re.compile(
    rf"{AGE.pattern}|sex[oe]?|gender|race.*|ethnic.*|variant|strain|lineage|disease|pathogen|group"
    r"|geschlecht|sesso|stratum|性別|年齡層"
)
WHOLE = re.compile(
    r"(all|total|overall|both)(ages?|sexes|genders|groups|persons|people|types|subtypes)?|persons"
    r"|gesamt|insgesamt|alle|tod[oa]s|tous|ensemble|totale|tutti|ambos(sexos)?"
)
ALL_AGES = re.compile(r"(?i)a?0+ ?\+")
AGE_BAND = re.compile(r"\D*(\d+)(?:\D+(\d+)\D*| ?\+.*)")
MOST_LABELS = 200
# A part may equal the others' sum by chance, but not this often.
FEWEST_SUMS = 4
SHARE_OF_SUMS = 0.9


def stratum_columns(table: Table, options: ReadOptions) -> list[int]:
    """The columns that the user asks to have added up."""
    names = filter(None, options.map.get("stratum", "").split("+"))
    return [column_named(table, name, map_advice("stratum", name)) for name in names]


def label_columns(table: Table, spare: Sequence[int]) -> list[int]:
    """Those that hold a few words again and again, unlike a measurement or a row's number."""
    cells = ((column, table.column(column)) for column in spare)
    return [
        column
        for column, own in cells
        if 1 < len(own.words) <= min(MOST_LABELS, max(len(table) / 2, 3))
        and not all(is_number(text) or is_missing(text) for text in own.texts)
    ]


def whole_rows(
    table: Table, keys: Sequence[int], spare: Sequence[int], summed: Sequence[int]
) -> tuple[Mask, Mask]:
    """The rows that no other row includes, and those of them that are a part with no whole."""
    keep, is_lone = np.ones(len(table), bool), np.zeros(len(table), bool)
    if not spare or not table.has_repeats(keys):
        return keep, is_lone
    named = [c for c in spare if c in summed or STRATUM.fullmatch(table.header.keys[c])]
    columns = sorted({*named, *label_columns(table, spare)})
    wholes = {column: _is_whole(table, column, [*keys, *columns]) for column in columns}
    marked = [column for column in columns if wholes[column].any()]
    if not marked:
        return keep, is_lone
    # A column of codes for the same groups must not keep a whole from including its parts.
    plain = [
        c for c in named if c not in marked and not any(_is_alias(table, c, m) for m in marked)
    ]
    pattern = sum(wholes[column].astype(np.int64) << n for n, column in enumerate(marked))

    def meets(rows: int, others: int) -> Mask:
        """The rows of one pattern of wholes that share cases with a row of another."""
        stated = [column for n, column in enumerate(marked) if not (rows | others) >> n & 1]
        group, _ = table.groups([*keys, *plain, *stated])
        return (pattern == rows) & (np.bincount(group, keep & (pattern == others)) > 0)[group]

    pairs = list(permutations(np.unique(pattern).tolist(), 2))
    for narrow, wide in (pair for pair in pairs if pair[0] & pair[1] == pair[0]):
        keep &= ~meets(narrow, wide)
    for one, other in pairs if summed else ():
        if (keep & meets(one, other)).any():
            column = marked[(one ^ other).bit_length() - 1]
            name, total = table.header.names[column], table.row(wholes[column].argmax())[column]
            raise table.question(
                f"it has totals by {quoted(name)} and by another column, which overlap. Choose "
                "one breakdown with --where (setting: where).",
                [Answer("to add up the other breakdown", {"where": {name: [total]}})],
            )
    group, _ = table.groups(keys)
    for column in (c for c in marked if c in named and c not in summed):
        is_lone |= keep & ~wholes[column] & (np.bincount(group)[group] == 1)
    return keep, is_lone


def _is_whole(table: Table, column: int, columns: Sequence[int]) -> Mask:
    cells = table.column(column)
    is_word = [bool(WHOLE.fullmatch(key_of(t)) or ALL_AGES.fullmatch(t)) for t in cells.texts]
    is_whole = np.array(is_word)[cells.codes]
    # A type that only repeats its pathogen's name is all of that pathogen.
    is_name = np.array([len(text) > 2 and not is_missing(text) for text in cells.texts])
    for outer in (c for c in columns if c < column and "type" in table.header.keys[column]):
        is_whole |= is_name[cells.codes] & (table.cells[:, outer] == table.cells[:, column])
    return is_whole


def _is_alias(table: Table, one: int, other: int) -> bool:
    return len({len(table.groups(columns)[1]) for columns in ([one], [other], [one, other])}) == 1


def check_parts_do_not_overlap(
    table: Table, group: Indexes, columns: Sequence[int], values: Floats
) -> None:
    """Refuses to add up a total under an unknown name, or ages that lie within others."""
    values = np.nan_to_num(values)
    for column in columns if not table.origin.is_private else ():
        cells, name = table.column(column), table.header.names[column]
        largest = int(np.bincount(cells.codes, values).argmax())
        own = np.bincount(group, values * (cells.codes == largest))
        total = np.bincount(group, values)
        agrees = (total == 2 * own)[total > 0]
        is_total = agrees.size >= FEWEST_SUMS and agrees.mean() >= SHARE_OF_SUMS
        if is_total and len(cells.texts) > 2:
            raise table.question(
                f"{quoted(cells.texts[largest])} in column {quoted(name)} is the sum of the other "
                "rows, and cannot be added to them. Choose it with --where (setting: where).",
                [Answer("to read that total", {"where": {name: [cells.texts[largest]]}})],
            )
        if AGE.fullmatch(table.header.keys[column]):
            _check_ages(table, group, column)


def _check_ages(table: Table, group: Indexes, column: int) -> None:
    cells, name = table.column(column), table.header.names[column]
    matches = ((word, AGE_BAND.fullmatch(text)) for word, text in enumerate(cells.texts))
    bands = {
        word: (int(match[1]), int(match[2] or 999))
        for word, match in matches
        if match and not re.search("(?i)mo|week|day|mes", match[0])
    }
    inner = set()
    for one, other in combinations(sorted(bands, key=lambda w: (bands[w][0], -bands[w][1])), 2):
        overlaps = one not in inner and bands[other][0] < bands[one][1]
        if overlaps and np.isin(group[cells.codes == other], group[cells.codes == one]).any():
            inner.add(other)
    if inner:
        outer = [text for word, text in enumerate(cells.texts) if word not in inner]
        raise table.question(
            f"{quoted(cells.texts[min(inner)])} in column {quoted(name)} overlaps other ages, and "
            "cannot be added to them. Choose the groups with --where (setting: where).",
            [Answer("to add up the widest groups", {"where": {name: outer}})],
        )
