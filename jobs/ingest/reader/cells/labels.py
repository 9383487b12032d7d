"""What a header or a row's label says is counted.

A label is taken only if every word of it is known, so a rate, an average or a part of the
cases (per million, smoothed, active, male) never passes for a count.
"""

import re
import unicodedata
from collections.abc import Collection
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
# Further words never decide a source's name, a choice between columns or a refusal where the words
# above find a count. So a word added here cannot part a file from the releases before it.
FURTHER_NOUNS = {
    "admissions": "(?:hospital)?admissions|hospitali[sz]ations|hospitalisierungen|internacoes"
    "|hospitalizaciones|hospitalizacoes|ricoveri",
    "deaths": "fallecidos|defunciones|mortes|morti|deceduti|todesfall|verstorbene",
    "cases": "fallzahl|fall|caso|contagios|infektionen|erkrankungen",
}
FURTHER_WORDS: dict[Kind | None, str] = {
    "cumulative": "acumulad[oa]s?|cumules|cumulati(?:vi)?|kumulativ|kumuliert",
    "new": "nouveaux|nouvelles|nuevas|novas|semanales",
    None: "disease|numero|nombre|anzahl|der|de|di|confirmes|confermati|bestatigte|notificados",
}
LONGEST_KEY = 80
# Labels of what is no count of illness.
RATE_OR_TESTS = re.compile(
    r"percent\w*|pct|prop\w*|per|rates?|incidence|positivity|tests|rolling\w*|inzidenz|taux|ta[sx]a"
)
# Words for kinds of cases, which head columns as the names of places do.
PART_WORDS = re.compile(
    r"local|imported|importados|(autoc|autok)h?\w+|indigenous|domestic|travel\w*|household"
    r"|healthcare|community|nosocomial|a?symptomatic|mild|severe|(un)?vaccinated|(fe)?males?"
    r"|suspected|probable|(in|out)patients?|children|adults|convalescent|onset"
)


@dataclass(frozen=True)
class Meaning:
    metric: str
    kind: Kind | None
    """None where the label does not say."""
    is_further: bool = False


def _patterns(nouns: dict[str, str], word: str) -> dict[str, re.Pattern[str]]:
    return {
        metric: re.compile(f"((?:{word})*)(?:{noun})((?:{word})*)")
        for metric, noun in nouns.items()
    }


_WORD = "|".join(words for _, words in KIND_WORDS)
_ANY_WORD = "|".join([*list(FURTHER_WORDS.values())[:2], _WORD, FURTHER_WORDS[None]])
_ANY_NOUNS = {
    metric: "|".join(nouns[metric] for nouns in (NOUNS, FURTHER_NOUNS) if metric in nouns)
    for metric in FURTHER_NOUNS
}
VOCABULARIES = ((_WORD, _patterns(NOUNS, _WORD)), (_ANY_WORD, _patterns(_ANY_NOUNS, _ANY_WORD)))


def meaning_of(label: str) -> Meaning | None:
    key = key_of(label)
    for word, patterns in VOCABULARIES if len(key) <= LONGEST_KEY else ():
        for metric, pattern in patterns.items():
            if match := pattern.fullmatch(key):
                kind = _kind(re.findall(word, f"{match[1]} {match[2]}"))
                return Meaning(metric, kind, is_further=word is _ANY_WORD)
    return None


def count_name(label: str) -> str:
    """A label as a metric: "Marsh fever" is marsh_fever. Vowel signs belong to their letters."""
    text = unicodedata.normalize("NFKC", label).casefold()
    marked = (c if c.isalnum() or unicodedata.category(c).startswith("M") else " " for c in text)
    return "_".join("".join(marked).split())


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


def is_rate_or_tests(label: str) -> bool:
    return "%" in label or any(map(RATE_OR_TESTS.fullmatch, _words(label)))


def are_parts(names: Collection[str]) -> bool:
    """Whether headers name kinds of cases, such as local and imported, rather than places."""
    return 2 * sum(any(map(PART_WORDS.fullmatch, _words(name))) for name in names) >= len(names)


def _words(text: str) -> list[str]:
    return [key_of(word) for word in re.split(r"[\W_\d]+|(?<=[a-z])(?=[A-Z])", text)]


def _kind(words: list[str]) -> Kind | None:
    groups = list(FURTHER_WORDS.items())[:2]
    kinds = (
        kind
        for kind, group in (KIND_WORDS[0], *groups, *KIND_WORDS[1:])
        if any(re.fullmatch(group, w) for w in words)
    )
    return next(kinds, None)
