"""The columns, or the labelled rows of one column, that could supply each metric."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from jobs.ingest.reader.cells.labels import (
    Kind,
    count_name,
    is_rate_or_tests,
    kind_of,
    meaning_of,
    metrics_named,
)
from jobs.ingest.reader.cells.numbers import COUNT, PERCENT_CHANGE, is_missing, read_numbers
from jobs.ingest.reader.cells.roles import (
    PLAIN_NAMES,
    check_mapped,
    column_named,
    find_role,
    map_advice,
    mapped_columns,
    metrics_of,
)
from jobs.ingest.reader.files.sheet import quoted
from jobs.ingest.reader.files.table import Header, Mask, Table, key_of
from jobs.ingest.reader.questions import Answer
from jobs.ingest.reader.reading import INPUTS, MOBILITY_METRICS
from jobs.options.sources import ReadOptions
from models.series import Floats

MOST_LABELS = 200
# Each label takes a number for every row of the table; this many take 800 MB.
MOST_LABELS_TIMES_ROWS = 100_000_000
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
    spellings: tuple[str, ...] = ()
    """Its cells there."""
    is_assumed: bool = False
    """Only called "value" or the like, so nothing says that it is a count."""
    is_further: bool = False
    """Known only by a further word of `labels`."""
    is_optional: bool = False
    """The file has other counts, and is not refused for this one's sake."""
    stands_for_cases: bool = False
    is_one_of_each: bool = False

    def rows(self, table: Table) -> Mask:
        if self.label_column is None:
            return np.ones(len(table), bool)
        labels = table.column(self.label_column)
        return np.array([text in self.spellings for text in labels.texts], bool)[labels.codes]

    def read(self, table: Table, decimal: str | None) -> Floats:
        rows = self.rows(table)
        own = table.where(rows)
        quantity = PERCENT_CHANGE if self.metric in MOBILITY_METRICS else COUNT
        values = np.full(len(table), np.nan)
        values[rows] = read_numbers(own, own.column(self.column), quantity, decimal)
        return values


def has_values(header: Header, options: ReadOptions) -> bool:
    return bool(by_label(header, options)) or _value_column(header, options) is not None


def _value_column(header: Header, options: ReadOptions) -> int | None:
    """Where the cases are mapped to a label, a column called "cases" is that of the values."""
    column = find_role(header, options, "value")
    if column is None and options.map.get("cases") and find_role(header, options, "cases") is None:
        plain = [c.column for c in by_label(header, ReadOptions()) if c.metric == "cases"]
        return plain[0] if len(plain) == 1 else None
    return column


def by_label(labels: Header, options: ReadOptions) -> list[Candidate]:
    """The headers, or a column's labels, that are mapped to a metric or plainly name one."""
    found = [
        Candidate(metric, labels.names[index], kind_of(labels.names[index]), index)
        for metric in metrics_of(options)
        if metric in options.map and (index := find_role(labels, options, metric)) is not None
    ]
    taken = mapped_columns(labels, options)
    for index, label in enumerate(labels.names):
        meaning = meaning_of(label)
        if meaning and index not in taken and meaning.metric not in options.map:
            metric, kind = meaning.metric, meaning.kind
            found.append(Candidate(metric, label, kind, index, is_further=meaning.is_further))
    return found


def find_candidates(
    table: Table, options: ReadOptions, keys: Sequence[int], usual: str | None = None
) -> list[Candidate]:
    """`keys` are the columns of the place and the date; `usual` is what the format counts."""
    named = by_label(table.header, options)
    value = _value_column(table.header, options)
    if table.is_melted:
        # A column such as "Total cases" beside the dated ones is a sum, not a series.
        value = len(table.header.names) - 1
        named = [candidate for candidate in named if candidate.column == value]
    further = [candidate for candidate in named if candidate.is_further]
    named = [c for c in named if not c.is_further] or (further if value is None else [])
    sole = named[0].column if len(named) == 1 and "value" not in options.map else value
    if options.count_each:
        if sole is None:
            raise table.question(
                f"it is not clear which column has the counts. Use {map_advice('value')}.",
                [Answer(f"to read {quoted(c.label)}", {"map": {"value": c.label}}) for c in named],
            )
        column = column_named(table, options.count_each, "--count-each (setting: count_each)")
        return _each_label(table, options, column, sole)
    if sole is not None and (len(named) < 2 or "metric" in options.map):
        labelled = _labelled_rows(table, options, keys, sole, is_plain=not named)
        if labelled:
            return labelled
    check_mapped(table, options, metrics_of(options))
    is_mapped = "value" in options.map
    is_taken = "cases" in options.map or any(candidate.column == value for candidate in named)
    if value is None or is_taken or (named and not is_mapped):
        return _with_optional(named, further)
    label = table.header.names[value]
    usual = next((c.metric for c in further if c.column == value), usual)
    metric = usual or _metric_of_file(table, label)
    own = Candidate(metric, label, kind_of(label), value, is_assumed=not is_mapped)
    own = replace(own, stands_for_cases=usual is not None)
    return _with_optional([*(c for c in named if c.metric != metric), own], further)


def _with_optional(found: list[Candidate], further: list[Candidate]) -> list[Candidate]:
    metrics = {candidate.metric for candidate in found}
    optional = (c for c in further if c.metric not in metrics)
    return [*found, *(replace(c, is_optional=True, is_assumed=True) for c in optional)]


def _labelled_rows(
    table: Table, options: ReadOptions, keys: Sequence[int], value: int, is_plain: bool
) -> list[Candidate]:
    """Candidates from a column such as Status, whose cells say what each row counts."""
    header = table.header
    mapped = find_role(header, options, "metric") if "metric" in options.map else None
    others = [] if "metric" in options.map else set(range(len(header.names))) - {*keys, value}
    # A metric mapped to the value column is no label, and must not hide the one that is.
    to_labels = {r: name for r, name in options.map.items() if header.named(name) != value}
    is_named = any(
        metric in options.map and metric not in to_labels for metric in metrics_of(options)
    )
    options = options.model_copy(update={"map": to_labels})
    wanted = [metric for metric in metrics_of(options) if to_labels.get(metric)]
    for column in sorted(others) if mapped is None else [mapped]:
        cells = table.column(column)
        if len(cells.words) > MOST_LABELS and mapped is None:
            continue
        labels = Header(tuple({key_of(text): text for text in cells.texts}.values()))
        known = by_label(labels, options)
        further = [candidate for candidate in known if candidate.is_further]
        found = [c for c in known if not c.is_further] or (further if is_plain else [])
        metrics = {candidate.metric for candidate in found}
        is_expected = mapped is not None or header.keys[column] in PLAIN_NAMES["metric"].split()
        is_expected |= any(header.named(to_labels[m]) is None for m in metrics if m in wanted)
        if not found and mapped is not None and not wanted and not is_named:
            return _each_label(table, options, column, value)
        is_chosen = column in map(header.named, options.where) or is_named
        says_what = mapped is not None or (header.keys[column] in NAMES_A_METRIC and not is_chosen)
        if not found and is_plain and says_what:
            name = header.names[column]
            raise table.question(
                f"column {quoted(name)} says what is counted, but none of {labels.listed()} is "
                f"known. Name one with {map_advice('cases', 'LABEL')}.",
                [
                    Answer(f"to read {quoted(n)}", {"map": {"cases": n}})
                    for n in labels.names
                    if n and not is_rate_or_tests(n)
                ],
            )
        if len(metrics) < (1 if is_expected else 2):
            continue
        # Beside a column of cases, a status such as confirmed or provisional is only a remark.
        divides = len(table.groups([*keys, column])[1]) > len(table.groups(keys)[1])
        if is_plain or divides or metrics != {"cases"} or "cases" in wanted:
            for metric in (m for m in wanted if m not in metrics):
                raise table.refusal(
                    f"column {quoted(header.names[column])} has no {quoted(to_labels[metric])}, "
                    f"which {map_advice(metric, 'LABEL')} asks for. It has {labels.listed()}."
                )
            return [
                replace(
                    c,
                    kind=c.kind or kind_of(header.names[value]),
                    column=value,
                    label_column=column,
                    spellings=tuple(t for t in cells.texts if key_of(t) == key_of(c.label)),
                )
                for c in _with_optional(found, further)
            ]
    return []


def _each_label(table: Table, options: ReadOptions, column: int, value: int) -> list[Candidate]:
    """A count for each label, under the name that the user gives it or else its own."""
    given = {options.map[m].casefold(): m for m in metrics_of(options) if m in options.map}
    spellings: dict[str, list[str]] = {}
    for text in sorted(table.column(column).texts):
        if not is_missing(text):
            spellings.setdefault(given.get(text.casefold()) or count_name(text), []).append(text)
    name, kind = table.header.names[column], kind_of(table.header.names[value])
    if len(spellings) * len(table) > MOST_LABELS_TIMES_ROWS:
        raise table.refusal(
            f"column {quoted(name)} has {len(spellings):,} labels, too many for a table of this "
            f"size. Choose some with --where {name}=LABEL (setting: where), once for each."
        )
    for metric, texts in spellings.items():
        is_reserved = not metric or (metric in INPUTS and metric not in options.map)
        if is_reserved or len({text.casefold() for text in texts}) > 1:
            free = next(
                f for n in range(2, 999) if (f := f"{metric or 'count'}_{n}") not in spellings
            )
            raise table.question(
                f"{quoted(texts[-1])} in column {quoted(name)} would be the count "
                f"{quoted(metric)}, which is not free. Name it with {map_advice('NAME', 'LABEL')}.",
                [Answer(f"to call it {free}", {"count": {free: texts[-1]}})],
            )
    return [
        Candidate(metric, texts[0], kind, value, column, tuple(texts), is_one_of_each=True)
        for metric, texts in spellings.items()
    ]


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
