"""Numbers as people write them: 1,234 and 12,34,567 and 1.234,5 and 1234.0."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from jobs.errors import Refused
from jobs.ingest.reader.files.sheet import MISSING, quoted
from jobs.ingest.reader.files.table import Column, Table
from jobs.ingest.reader.questions import Answer, Question
from models.series import Floats

# Small counts that a publisher withholds for privacy.
SUPPRESSED = re.compile(r"(?i)(<=?|≤) ?\d+|\*+|suppressed")
SCIENTIFIC = re.compile(r"[-+]?[0-9][.,][0-9]+[eE][-+]?[0-9]+")
DECIMAL_ADVICE = "--decimal point or --decimal comma (setting: decimal)"


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:[{group} ]\d\d)+[{group} ]\d{{3}}"
    return re.compile(rf"([-+]?(?:{grouped}|\d+|(?=.\d)))(?:[{decimal}](\d*))?([eE][-+]?\d+)?")


PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
# Typographers' minus signs and apostrophe, and the full-width marks of East Asian keyboards.
OTHER_SIGNS = str.maketrans("\u2212\u2013\u2019\uff0d\uff0e\uff0c\uff0f", "--'-.,/")


@dataclass(frozen=True)
class Quantity:
    """What a column holds, and the range outside which a value must be a mistake."""

    name: str
    low: float
    high: float
    is_whole: bool = False
    suffix: str = ""


# All the vaccine doses ever given against COVID-19 come to about 14 billion.
COUNT = Quantity("count", -1e11, 1e11, is_whole=True)
PERCENT_CHANGE = Quantity("percent change", -100, 1e5, suffix="%")


def is_missing(text: str) -> bool:
    return text.casefold() in MISSING


def parse_number(text: str, decimal: str) -> float | None:
    # A spreadsheet's 9.55E+02 has no thousands, so either mark is a decimal one.
    if SCIENTIFIC.fullmatch(text):
        return float(text.replace(",", "."))
    match = PATTERNS[decimal].fullmatch(text.translate(OTHER_SIGNS).lstrip("'").rstrip("*† "))
    if match is None or not (match[1].strip("+-") or match[2]):
        return None
    whole = re.sub("[., ']", "", match[1])
    return float(f"{whole}.{match[2] or 0}{match[3] or ''}")


def is_number(text: str) -> bool:
    return any(parse_number(text, decimal) is not None for decimal in PATTERNS)


def read_numbers(table: Table, column: Column, quantity: Quantity, decimal: str | None) -> Floats:
    """A value for each row; NaN where it is missing or withheld."""
    is_plain = pc.match_substring_regex(column.words, r"^-?[0-9]+(\.0)?$")
    plain = pc.if_else(is_plain, column.words, None).cast(pa.float64())
    values = plain.to_numpy(zero_copy_only=False, writable=True)
    others = np.flatnonzero(np.isnan(values))
    texts = {
        int(word): text.removesuffix(quantity.suffix)
        for word, text in zip(others, column.words.take(others).to_pylist(), strict=True)
        if not is_missing(text) and not SUPPRESSED.fullmatch(text)
    }
    readings = {mark: {w: parse_number(t, mark) for w, t in texts.items()} for mark in PATTERNS}
    mark = decimal or _decimal_mark(table, column, quantity, readings)
    for word, value in readings[mark].items():
        if value is None:
            advice = f"check the decimal mark: {DECIMAL_ADVICE}"
            advice = advice if is_number(texts[word]) else "leave the cell empty if it is not known"
            raise _refusal(table, column, word, f"is not a number. Correct it, or {advice}.")
        values[word] = value
    absurd = np.flatnonzero((values < quantity.low) | (values > quantity.high))
    if absurd.size:
        cause = f"is not a possible {quantity.name}. Correct it, or leave the cell empty."
        raise _refusal(table, column, int(absurd[0]), cause)
    return values[column.codes]


def _refusal(table: Table, column: Column, word: int, cause: str) -> Refused:
    return column.refusal(word, f"in column {quoted(table.header_over(column, word))} {cause}")


def _decimal_mark(
    table: Table, column: Column, quantity: Quantity, readings: dict[str, dict[int, float | None]]
) -> str:
    """By the column's own numbers, else by the file's and by what the column can hold."""
    point, comma = readings["point"], readings["comma"]
    only_point = sum(comma[word] is None and point[word] is not None for word in point)
    only_comma = sum(point[word] is None and comma[word] is not None for word in point)
    own = "comma" if only_comma > only_point else "point"
    unclear = [w for w in point if None not in (point[w], comma[w]) and point[w] != comma[w]]
    if not unclear:
        return own
    text = column.words[unclear[0]].as_py()
    as_fraction, as_thousands = ("comma", "point") if "," in text else ("point", "comma")
    if only_point or only_comma:
        # One slip such as 1,23 must not turn a column of thousands into fractions.
        is_slip = own == as_fraction and max(only_point, only_comma) < len(unclear)
        return as_thousands if quantity.is_whole and is_slip else own
    if quantity.high < 1000:
        return as_fraction
    elsewhere = _mark_elsewhere(table)
    usual = "comma" if table.origin.delimiter == ";" else "point"
    if not quantity.is_whole and (elsewhere or usual == "point"):
        return elsewhere or usual
    # Whole numbers beside 1,234 leave no doubt, where 1.234 might still be an average.
    if quantity.is_whole and as_thousands in ([elsewhere] if elsewhere else ["point", usual]):
        return as_thousands
    cause = f"may have a decimal mark or a thousands separator. Say which with {DECIMAL_ADVICE}."
    marks = (as_thousands, as_fraction) if quantity.is_whole else (as_fraction, as_thousands)
    answers = [Answer(f"if the decimal mark is a {mark}", {"decimal": mark}) for mark in marks]
    raise Question(str(_refusal(table, column, unclear[0], cause)), answers)


def _mark_elsewhere(table: Table) -> str | None:
    """The decimal mark, if all the numbers in the file that show one agree."""
    shows_mark = r"^-?[0-9.,]*[0-9][.,]([0-9]{1,2}|[0-9]{4,})$|[.,][0-9]+[.,]|^-?0[.,]"
    marks: set[str] = set()
    for text in table.words.filter(pc.match_substring_regex(table.words, shows_mark)).to_pylist():
        fitting = [mark for mark in PATTERNS if parse_number(text, mark) is not None]
        marks.update(fitting if len(fitting) == 1 else ())
    return marks.pop() if len(marks) == 1 else None
