"""Thresholds as counts, and when the chance of passing one is an alert."""

# An alert lasts until the chance is under this share of the one that raises it, or else a chance
# that hovers there would raise and end one every other day.
ENDING_SHARE = 0.8


def count_of_rate(per_100k: float, population: float) -> float:
    return per_100k * population / 100_000


def is_alarming(chance: float, alert_chance: float, is_active: bool) -> bool:
    return chance >= alert_chance * (ENDING_SHARE if is_active else 1)
