"""The columns, or the labelled rows of one column, that could supply each metric."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jobs.ingest.reader.cells.labels import Kind, kind_of, meaning_of, metrics_named
from jobs.ingest.reader.cells.numbers import COUNT, PERCENT_CHANGE, read_numbers
from jobs.ingest.reader.cells.roles import (
    PLAIN_NAMES,
    check_mapped,
    find_role,
    map_advice,
    mapped_columns,
)
from jobs.ingest.reader.files.sheet import quoted
from jobs.ingest.reader.files.table import Header, Mask, Table, key_of
from jobs.ingest.reader.reading import METRICS, MOBILITY_METRICS
from jobs.options.sources import ReadOptions
from models.series import Floats

MOST_LABELS = 200
# Unlike "status" or "type", these headers can only introduce what a value is.
NAMES_A_METRIC = ("metric", "indicator", "variable", "measure")


@dataclass(frozen=True)
class Candidate:
    metric: str
    label: str
    kind: Kind | None
    column: int
    label_column: int | None = None
    """In a table with a row for each metric, the column that says which."""
    is_assumed: bool = False
    """Only called "value" or the like, so nothing says that it is a count."""

    def rows(self, table: Table) -> Mask:
        if self.label_column is None:
            return np.ones(len(table), bool)
        labels = table.column(self.label_column)
        return np.array([key_of(text) == key_of(self.label) for text in labels.texts])[labels.codes]

    def read(self, table: Table, decimal: str | None) -> Floats:
        rows = self.rows(table)
        own = table.where(rows)
        quantity = PERCENT_CHANGE if self.metric in MOBILITY_METRICS else COUNT
        values = np.full(len(table), np.nan)
        values[rows] = read_numbers(own, own.column(self.column), quantity, decimal)
        return values


def has_values(header: Header, options: ReadOptions) -> bool:
    return bool(by_label(header, options)) or find_role(header, options, "value") is not None


def by_label(labels: Header, options: ReadOptions) -> list[Candidate]:
    """The headers, or a column's labels, that are mapped to a metric or plainly name one."""
    found = [
        Candidate(metric, labels.names[index], kind_of(labels.names[index]), index)
        for metric in METRICS
        if (index := find_role(labels, options, metric)) is not None
    ]
    taken = mapped_columns(labels, options)
    for index, label in enumerate(labels.names):
        meaning = meaning_of(label)
        if meaning and index not in taken and meaning.metric not in options.map:
            found.append(Candidate(meaning.metric, label, meaning.kind, index))
    return found


def find_candidates(table: Table, options: ReadOptions, keys: Sequence[int]) -> list[Candidate]:
    """`keys` are the columns of the place and the date."""
    named = by_label(table.header, options)
    value = find_role(table.header, options, "value")
    if table.is_melted:
        # A column such as "Total cases" beside the dated ones is a sum, not a series.
        value = len(table.header.names) - 1
        named = [candidate for candidate in named if candidate.column == value]
    sole = named[0].column if len(named) == 1 and "value" not in options.map else value
    if sole is not None and (len(named) < 2 or "metric" in options.map):
        labelled = _labelled_rows(table, options, keys, sole, is_plain=not named)
        if labelled:
            return labelled
    check_mapped(table, options, METRICS)
    is_mapped = "value" in options.map
    is_taken = "cases" in options.map or any(candidate.column == value for candidate in named)
    if value is None or is_taken or (named and not is_mapped):
        return named
    label = table.header.names[value]
    metric = _metric_of_file(table, label)
    others = [candidate for candidate in named if candidate.metric != metric]
    return [*others, Candidate(metric, label, kind_of(label), value, is_assumed=not is_mapped)]


def _labelled_rows(
    table: Table, options: ReadOptions, keys: Sequence[int], value: int, is_plain: bool
) -> list[Candidate]:
    """Candidates from a column such as Status, whose cells say what each row counts."""
    header = table.header
    mapped = find_role(header, options, "metric") if "metric" in options.map else None
    others = [] if "metric" in options.map else set(range(len(header.names))) - {*keys, value}
    # A metric mapped to the value column is no label, and must not hide the one that is.
    to_labels = {r: name for r, name in options.map.items() if header.named(name) != value}
    options = options.model_copy(update={"map": to_labels})
    for column in sorted(others) if mapped is None else [mapped]:
        cells = table.column(column)
        if len(cells.words) > MOST_LABELS and mapped is None:
            continue
        labels = Header(tuple({key_of(text): text for text in cells.texts}.values()))
        found = by_label(labels, options)
        metrics = {candidate.metric for candidate in found}
        is_expected = mapped is not None or header.keys[column] in PLAIN_NAMES["metric"].split()
        if not found and is_plain and (mapped is not None or header.keys[column] in NAMES_A_METRIC):
            raise table.refusal(
                f"column {quoted(header.names[column])} says what is counted, but none of "
                f"{labels.listed()} is known. Name one with {map_advice('cases', 'LABEL')}."
            )
        if len(metrics) < (1 if is_expected else 2):
            continue
        # Beside a column of cases, a status such as confirmed or provisional is only a remark.
        divides = len(table.groups([*keys, column])[1]) > len(table.groups(keys)[1])
        if is_plain or divides or metrics != {"cases"}:
            for metric in (m for m in METRICS if to_labels.get(m) and m not in metrics):
                raise table.refusal(
                    f"column {quoted(header.names[column])} has no {quoted(to_labels[metric])}, "
                    f"which {map_advice(metric, 'LABEL')} asks for. It has {labels.listed()}."
                )
            kind = kind_of(header.names[value])
            return [Candidate(c.metric, c.label, c.kind or kind, value, column) for c in found]
    return []


def _metric_of_file(table: Table, label: str) -> str:
    """Publishers of one metric a file, such as Johns Hopkins, say which only in its name."""
    for part in reversed(table.origin.name.split("/")[-2:]):
        metrics = sorted(metrics_named(part))
        if len(metrics) > 1:
            raise table.refusal(
                f"the values may be {' or '.join(metrics)}, to judge by the file's name. "
                f"Say which, for example with {map_advice(metrics[0], label)}."
            )
        if metrics:
            return metrics[0]
    return "cases"
