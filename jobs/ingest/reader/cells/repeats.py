"""Rows that share a region and date are parts, cases, several counts or a conflict. Asks which."""

import re
from collections.abc import Sequence

import numpy as np

from jobs.ingest.reader.cells.advice import holds_dates, list_answers
from jobs.ingest.reader.cells.labels import is_rate_or_tests
from jobs.ingest.reader.cells.numbers import is_missing, is_number
from jobs.ingest.reader.cells.place_columns import code_level, further_level, has_places
from jobs.ingest.reader.cells.roles import map_advice
from jobs.ingest.reader.cells.strata import STRATUM
from jobs.ingest.reader.files.sheet import quoted
from jobs.ingest.reader.files.table import Table, key_of
from jobs.ingest.reader.questions import Answer, Question, is_small_share
from jobs.options.sources import ReadOptions
from models.series import Floats

# Columns whose labels say what a row counts. Diseases can be added up, and indicators cannot.
INDICATOR = re.compile(r"target(variable)?|indicator|metric|variable|measure|dataelement|dx|data")
DISEASE = re.compile(
    r"disease(name)?|pathogen|erreger|krankheit|enfermedad|doenca|maladie|malattia"
)
PERHAPS_DISEASE = re.compile(
    r"label|condition|indicator|virus|diagnosis|evento?|agravo|data(name)?|topic"
)
# Stray repeats touch a few rows; a breakdown touches a good part of the table.
SHARE_OF_A_BREAKDOWN = 0.2
SUM = Answer("if they are parts, to be added up", {"sum": True})


def check_one_thing_is_counted(table: Table, spare: Sequence[int], options: ReadOptions) -> None:
    """Several targets are not one series, even where no two of them share a region."""
    chosen = {table.header.named(name) for name in options.where}
    for column in spare:
        key = table.header.keys[column]
        is_open = not options.sum or (INDICATOR.fullmatch(key) and column not in chosen)
        if is_open and (INDICATOR.fullmatch(key) or DISEASE.fullmatch(key)):
            texts = [text for text in table.column(column).texts if not is_missing(text)]
            # A target may be a number to be reached, and "data" a date.
            are_words = not all(map(is_number, texts)) and not holds_dates(table, column)
            if len(set(map(key_of, texts))) > 1 and are_words and not table.origin.is_private:
                raise _which_count(table, column, texts, options)


def _which_count(table: Table, column: int, texts: list[str], options: ReadOptions) -> Question:
    name = table.header.names[column]
    counts = [text for text in texts if not is_rate_or_tests(text)]
    answers = [Answer(f"to read {quoted(text)}", {"where": {name: [text]}}) for text in counts]
    if len(counts) > 1 and not options.count_each and not {"metric", "cases"} & options.map.keys():
        only = {"where": {name: counts}} if counts != texts else {}
        answers.insert(2, Answer("to read each as its own count", {"count_each": name} | only))
    if DISEASE.fullmatch(table.header.keys[column]):
        answers.insert(3, Answer("to add them all up", {"sum": True}))
    return table.question(
        f"column {quoted(name)} says what is counted ({', '.join(map(quoted, texts[:3]))}), and "
        "these are not one series. Choose one with --where (setting: where).",
        answers,
    )


def check_repeats(
    table: Table,
    keys: Sequence[int],
    spare: Sequence[int],
    values: list[Floats],
    options: ReadOptions,
) -> None:
    """Lets through only stray repeats, and rows that are plain copies of one another."""
    if not table.has_repeats(keys):
        return
    group, first_rows = table.groups(keys)
    is_repeat = (np.bincount(group) > 1)[group]
    repeated = table.where(is_repeat)
    row = int(np.argmax(first_rows[group] != np.arange(len(table))))
    where = f"{table.origin.at(table.lines[row])}: repeats the region"
    first = f"{table.origin.unit} {table.lines[first_rows[group[row]]]}"
    known = values[0][~np.isnan(values[0])]
    is_rare = is_small_share(len(repeated), len(table), 0, 0)
    if np.isin(known, (0, 1)).all() and np.nansum(values[0][is_repeat]) > 1 and not is_rare:
        are_ones = len(values) == 1 and known.all() and len(known) == len(table)
        raise Question(
            f"{where} and date of {first}, and no count is above 1. If each row is one case, say "
            "so with --counts rows (setting: counts), or add the rows up with --sum.",
            list_answers(table, options)
            if are_ones
            else [Answer(SUM.meaning, {"sum": True, "counts": "new"})],
        )
    share = len(repeated) / len(table)
    for column in sorted(spare, key=lambda c: is_number(repeated.row(0)[c])):
        _check_not_a_breakdown(repeated, keys, column, share, options)
    if options.map.get("stratum"):
        raise Question(
            f"{where}, date and group of {first}, so the groups cannot be added up. Remove one of "
            "the two, or add up all rows with --sum (setting: sum).",
            [SUM],
        )
    for own in values if "conflicting_rows" not in options.skip else ():
        has_value = ~np.isnan(own)
        lowest, highest = np.full(len(first_rows), np.inf), np.full(len(first_rows), -np.inf)
        np.minimum.at(lowest, group[has_value], own[has_value])
        np.maximum.at(highest, group[has_value], own[has_value])
        disagrees = has_value & (lowest < highest)[group]
        lost, total = np.abs(own[disagrees]).sum(), np.nansum(np.abs(own))
        if not is_small_share(int(disagrees.sum()), int(has_value.sum()), lost, total):
            raise Question(
                f"{where} and date of {first}. In all, {disagrees.sum():,} of {len(table):,} rows "
                "disagree with another. If they are parts, add them up with --sum (setting: sum). "
                "If they are mistakes, --skip conflicting_rows (setting: skip) sets them aside.",
                [SUM],
            )


def _check_not_a_breakdown(
    repeated: Table, keys: Sequence[int], column: int, share: float, options: ReadOptions
) -> None:
    group, first_rows = repeated.groups(keys)
    differs = repeated.cells[:, column] != repeated.cells[first_rows[group], column]
    if not differs.any():
        return
    name, key = repeated.header.names[column], repeated.header.keys[column]
    texts = [text for text in repeated.column(column).texts if not is_missing(text)]
    # The labels of a breakdown come back day after day, unlike a row's number or a measurement.
    recur = len(texts) <= max(2 * len(repeated) / len(first_rows), len(repeated) / 20)
    is_labels = not all(map(is_number, texts)) or (recur and len(first_rows) > 2)
    is_place = (code_level(key) or further_level(key)) and len(texts) > 1
    divides_most = 2 * np.unique(group[differs]).size > len(first_rows)
    is_wide = divides_most and share >= SHARE_OF_A_BREAKDOWN
    is_report = is_wide and not {"released", "delay"} & options.map.keys()
    where = (
        f"{repeated.origin.at(repeated.lines[np.argmax(differs)])}: rows for one region and date "
        f"differ in column {quoted(name)}"
    )
    if is_report and (re.search("delay|^lag", key) or holds_dates(repeated, column)):
        raise _which_report(repeated, keys, column, where)
    if not (STRATUM.fullmatch(key) or is_place or (is_labels and is_wide and recur)):
        return
    is_private = repeated.origin.is_private
    if PERHAPS_DISEASE.fullmatch(key) and not is_private:
        raise _which_count(repeated, column, texts, options)
    strata = "+".join(filter(None, [options.map.get("stratum"), name]))
    answers = [Answer(SUM.meaning, {"map": {"stratum": strata}})]
    advice = f"If these are parts to be added up, say so with {map_advice('stratum', strata)}."
    may_be_place = is_place or not (STRATUM.fullmatch(key) or has_places(repeated.header, options))
    if may_be_place and not is_private:
        answers.insert(0, Answer("if they are places", {"map": {"region": name}}))
        advice += f" If they are places, use --map region={name}."
    shown = f" ({', '.join(map(quoted, texts[:3]))})" if recur and not is_private else ""
    raise Question(f"{where}{shown}. {advice}", answers)


def _which_report(repeated: Table, keys: Sequence[int], column: int, where: str) -> Question:
    name = repeated.header.names[column]
    roles = [{"delay": name}]
    if holds_dates(repeated, column):
        dates = [repeated.header.names[c] for c in keys if holds_dates(repeated, c)]
        swapped = [{"date": name, "released": date} for date in dates]
        is_report = re.search("report|notif|asof|releas|publi|issue", key_of(name))
        roles = [{"released": name}] if is_report or not dates else swapped
        roles += [] if is_report or not dates else [{"released": name}]
    advice = map_advice(*list(roles[0].items())[-1])
    return Question(
        f"{where}. If one says when a count was reported, name it with {advice}.",
        [Answer("if it is a table of reports", {"map": each}) for each in roles],
    )
