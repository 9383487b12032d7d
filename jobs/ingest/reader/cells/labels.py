"""What a header or a row's label says is counted.

A label is taken only if every word of it is known, so a rate, an average or a part of the
cases (per million, smoothed, active, male) never passes for a count.
"""

import re
from dataclasses import dataclass
from typing import Literal

from jobs.ingest.reader.files.table import key_of
from jobs.ingest.reader.reading import MOBILITY_METRICS

Kind = Literal["cumulative", "new"]

NOUNS = {
    "deaths": "deaths?|deceased|dead|died|fatalities|todesfae?lle|deces|decessi|muertes|obitos",
    "recovered": "recovered|recoveries|cured|discharged|cureddischargedmigrated",
    "first_doses": "(?:first|1st)doses?|doses?1|(?:people|individuals)vaccinated",
    "second_doses": "(?:second|2nd)doses?|doses?2|(?:people)?fullyvaccinated",
    "sites": "(?:vaccination)?sites",
    **{
        metric: metric.replace("_", "").replace("and", "(?:and)?")
        + "(?:percent)?(?:change)?(?:frombaseline)?"
        for metric in MOBILITY_METRICS
    },
    "cases": "cases?|confirmed|positives?|infections|fae?lle|casos|casi|cas",
}
# The first group that a label has a word from decides: "total new cases" are new, and "daily
# cumulative cases" are cumulative.
KIND_WORDS: tuple[tuple[Kind | None, str], ...] = (
    ("cumulative", "cumulative|cumulated|accumulated|cumul|cum|running|todate|acumulados"),
    ("new", "newly|new|daily|weekly|incident|increase|inc|delta|today|nuevos|novos|neue|neu|nuovi"),
    ("cumulative", "totale|totals|total|tot|gesamt"),
    (
        None,
        "confirmed|confirmados|reported|positive|administered|counts|count|number|num|no|of|nb|n"
        "|cases|lab|by(?:publish|specimen|report|death)date|covid19|covid|corona|influenza|flu"
        "|dengue|cholera|measles|mpox|monkeypox|ebola|malaria|zika|rsv",
    ),
)
_WORD = "|".join(words for _, words in KIND_WORDS)
PATTERNS = {
    metric: re.compile(f"((?:{_WORD})*)(?:{noun})((?:{_WORD})*)") for metric, noun in NOUNS.items()
}
LONGEST_KEY = 80


@dataclass(frozen=True)
class Meaning:
    metric: str
    kind: Kind | None
    """None where the label does not say."""


def meaning_of(label: str) -> Meaning | None:
    key = key_of(label)
    for metric, pattern in PATTERNS.items() if len(key) <= LONGEST_KEY else ():
        if match := pattern.fullmatch(key):
            return Meaning(metric, _kind(re.findall(_WORD, f"{match[1]} {match[2]}")))
    return None


def kind_of(label: str) -> Kind | None:
    """What a label of any wording says of its counts, such as "cum_hosp" or "NewAdmissions"."""
    if meaning := meaning_of(label):
        return meaning.kind
    kind = _kind(_words(label))
    # On its own, "total" is as likely to be a day's sum as a running one.
    return None if key_of(label) == "total" else kind


def metrics_named(text: str) -> set[str]:
    """The metrics that a file's or a sheet's name mentions."""
    words = _words(text)
    named = {metric for metric, noun in NOUNS.items() for w in words if re.fullmatch(noun, w)}
    # In "confirmed deaths", confirmed does not mean cases.
    return named - {"cases"} if re.search("(?i)confirmed.?deaths", text) else named


def _words(text: str) -> list[str]:
    return [key_of(word) for word in re.split(r"[\W_\d]+|(?<=[a-z])(?=[A-Z])", text)]


def _kind(words: list[str]) -> Kind | None:
    kinds = (kind for kind, group in KIND_WORDS if any(re.fullmatch(group, w) for w in words))
    return next(kinds, None)
