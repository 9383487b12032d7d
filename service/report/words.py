"""Numbers, dates and statuses as a reader who is no modeller would say them."""

import math
from collections.abc import Sequence
from datetime import date

MISSING = "\N{EN DASH}"

_STATUSES = {
    "ok": "Determined",
    "undetermined": "Not determined by the data",
    "no_wave": "No wave",
    "no_cases": "No cases",
    "too_few_cases": "Too few cases",
    "too_short": "Too few days of data",
    "unfittable": "No curve fits",
    "no_asymptote": "The curve does not level off",
    "turns_down": "The curve turns down, which a total cannot",
    "below_observed": "Fewer than were already reported",
    "above_population": "More than the population",
    "too_little_data": "It takes at least a week of reports",
    "long_gap": "Too many days without a report",
    "no_variation": "The same count every day",
    "total_fell": "The total was corrected downward",
    "pseudo_region": "Not a real place",
}


def whole(value: float | None) -> str:
    return MISSING if value is None else f"{round(value):,}"


def about(value: float | None) -> str:
    """Three significant digits: an estimate must not look like a count."""
    if value is None or abs(value) < 1000:
        return whole(value)
    return whole(round(value, 2 - int(math.log10(abs(value)))))


def decimal(value: float | None, digits: int = 1) -> str:
    return MISSING if value is None else f"{value:z,.{digits}f}"


def percent(share: float | None) -> str:
    if share is None:
        return MISSING
    return "under 1%" if 0 < share < 0.005 else f"{share:z,.0%}"


def chance(probability: float | None) -> str:
    """No forecast is certain."""
    if probability is not None and not 0.01 <= probability <= 0.99:
        return "under 1%" if probability < 0.01 else "over 99%"
    return percent(probability)


def month(value: date) -> str:
    return f"{value:%B %Y}"


def day(value: date | None) -> str:
    return MISSING if value is None else f"{value.day} {value:%b} {value.year}"


def ago(days: int) -> str:
    if days < 2:
        return "yesterday" if days == 1 else "today"
    if days < 61:
        return f"{days} days ago"
    return f"{int(days / 30.4)} months ago" if days < 731 else f"{int(days / 365.25)} years ago"


def counted(number: float, noun: str) -> str:
    return f"{whole(number)} {noun if round(number) == 1 else plural(noun)}"


def plural(noun: str) -> str:
    return f"{noun[:-1]}ies" if noun.endswith("y") and noun != "day" else f"{noun}s"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def status(code: str | None) -> str:
    """A code that has no wording of its own still reads as words."""
    if not code:
        return MISSING
    return _STATUSES.get(code, code[0].upper() + code[1:].replace("_", " "))
