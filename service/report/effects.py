"""What may be said of a scenario's effects, given how little some of them rest on."""

from typing import Any

from sqlalchemy import Row

from service.report import words

# Past this share of days unlike any on record, or cut to a bound, the regression says nothing.
DOUBTFUL_SHARE = 0.5
# A rate has 100 points in all, and visits cannot fall by more than there were.
POSSIBLE_POINTS = 100


def averted(scenario: Row[Any]) -> str:
    low, high = round(scenario.cases_averted_low), round(scenario.cases_averted_high)
    if low <= 0 <= high:
        return "No clear effect"
    ends = sorted([abs(low), abs(high)])
    return f"{' to '.join(dict.fromkeys(map(words.about, ends)))} {'fewer' if low > 0 else 'more'}"


def association(scenario: Row[Any], name: str) -> str:
    """`name` is recovery_rate, retail or transit."""
    change, days, extrapolated, bounded = (
        getattr(scenario, f"{name}_{column}")
        for column in ("change_pp", "days", "extrapolated_days", "bounded_days")
    )
    if abs(change) >= POSSIBLE_POINTS or max(extrapolated, bounded) > DOUBTFUL_SHARE * days:
        return "Not known"
    return f"{change:+z.1f} points"
