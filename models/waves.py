"""Waves of an outbreak, found in one pass through time.

Each decision rests on the days up to it and is never taken back, so more data add waves and close
the open one, but move no start or end.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from models.series import Counts, Floats, Series

# Two whole weeks: free of weekday effects, and long enough to ride out a holiday.
WINDOW_DAYS = 14
# The square root of a count has a standard deviation of about 1 when its variance is four times
# its mean, so this is about three standard deviations of a difference. From zero: 16 cases.
NOISE = 4.0
# A rise is a ripple below this share of the last peak, a share that halves every half year.
RIPPLE_SHARE = 0.05
RIPPLE_HALF_LIFE_DAYS = 180
# A wave with no successor ends after a whole window at or below this share of its peak.
ENDED_SHARE = 0.01
# On a flat floor, the next wave starts where the counts were last this close to their lowest.
FLOOR_TOLERANCE = 1.1
DEFAULT_SWING = 2.0

ONE_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Pin:
    """An analyst's dates for a wave; without an end it is open."""

    wave: int
    start: date
    end: date | None


@dataclass(frozen=True)
class Wave:
    """`peak` is the middle of the highest 7 days so far; `cases` are its own, unrepaired."""

    number: int
    start: date
    peak: date
    end: date | None
    cases: float
    is_pinned: bool


def find_waves(
    counts: Counts, new: Series, pins: Sequence[Pin] = (), swing: float = DEFAULT_SWING
) -> tuple[Wave, ...]:
    """The pinned waves, then those found after them in the repaired daily cases `new`.

    Two waves are separate when cases fall by the factor `swing` and rise by it again.
    """
    totals = counts.total()
    dated = [(pin, True) for pin in _known_pins(pins, counts)]
    if len(new) and not (dated and dated[-1][0].end is None):
        after = dated[-1][0] if dated else None
        dated += [(found, False) for found in _detect(new, totals, after, swing)]
    return tuple(
        Wave(
            wave.wave,
            wave.start,
            find_peak(new, wave.start, wave.end)[0],
            wave.end,
            max(_total_on(totals, wave.end) - _total_on(totals, wave.start - ONE_DAY), 0.0),
            is_pinned,
        )
        for wave, is_pinned in dated
    )


def find_peak(new: Series, start: date, end: date | None) -> tuple[date, float]:
    """The middle day of the highest 7 days from `start` to `end`, and their daily mean."""
    first = max(new.index(start), 0)
    values = new.values[first : max(new.index(end) + 1, 0) if end else None]
    if not len(values):
        return start, 0.0
    width = min(len(values), 7)
    sums = np.convolve(values, np.ones(width), "valid").round(6)
    highest = int(np.argmax(sums))
    return new.day(first + highest + width // 2), float(sums[highest]) / width


def is_rebounding(new: Series, wave: Wave, swing: float = DEFAULT_SWING) -> bool:
    """Whether an open wave has fallen and come half of the way to being followed by a new one."""
    sums = _window_sums(new)[max(new.index(wave.peak), 0) :]
    if not sums.size:
        return False
    trough = float(sums[np.argmax(sums) :].min())
    has_risen = sums[-1] >= swing**0.5 * trough and sums[-1] ** 0.5 - trough**0.5 >= NOISE / 2
    return bool(has_risen and _is_swing(trough, float(sums.max()), swing))


def carry_on(counts: Counts, new: Series, pinned: Wave) -> Wave | None:
    """A pinned wave as if it were open; None if its cases have died out since its end.

    An analyst may end a wave on a plateau, and then no new one starts until cases double.
    """
    sums = _window_sums(new)
    start, end = (max(new.index(day), 0) for day in (pinned.start, pinned.end or new.end))
    is_low = sums <= ENDED_SHARE * sums[start:].max(initial=0)
    low_days = np.convolve(np.append(is_low, 0), np.ones(WINDOW_DAYS))[end : len(sums)]
    if not sums[start:].any() or (low_days == WINDOW_DAYS).any():
        return None
    return find_waves(counts, new, [Pin(pinned.number, pinned.start, None)])[0]


def _window_sums(new: Series) -> Floats:
    # Rounded, so that shares of a report that add up to the same count compare as equal.
    return np.convolve(np.append(new.values, 0), np.ones(WINDOW_DAYS))[: len(new)].round(6)


def _known_pins(pins: Sequence[Pin], counts: Counts) -> list[Pin]:
    """Pins that the data reach, in order; an open one ends where the next begins."""
    known = sorted((pin for pin in pins if pin.start <= counts.reported.end), key=lambda p: p.start)
    for position, following in enumerate(known[1:]):
        pin = known[position]
        known[position] = Pin(pin.wave, pin.start, pin.end or following.start - ONE_DAY)
    return known


def _detect(new: Series, totals: Series, after: Pin | None, swing: float) -> Iterator[Pin]:
    sums = _window_sums(new)
    number, first, earlier_peak = 1, 0, 0
    if after and after.end:
        number, first = after.wave + 1, max(new.index(after.end) + 1, 0)
        since = max(new.index(after.start), 0)
        earlier_peak = (
            since + int(np.argmax(sums[since:first])) if since < min(first, len(new)) else 0
        )

    for start, last in _spans(sums, first, earlier_peak, swing):
        start = _day_after_report(totals, new, start)
        end = None if last is None else new.day(_day_after_report(totals, new, last + 1) - 1)
        start = max(start, first)
        yield Pin(number, new.day(start + int(np.argmax(new.values[start:] > 0))), end)
        number += 1


def _spans(sums: Floats, first: int, peak: int, swing: float) -> Iterator[tuple[int, int | None]]:
    """The first and last day of each wave from `first` on, given the sums of the last 14 days."""
    level: list[float] = sums.tolist()
    start: int | None = None
    peak_level = level[peak] if first else 0.0
    # Before the data there are no cases, so the first wave rises from nothing.
    trough_level, floor_day = (np.inf, first) if first else (0.0, 0)
    low_days = 0
    for day in range(first, len(level)):
        now = level[day]
        if now <= FLOOR_TOLERANCE * trough_level:
            trough_level, floor_day = min(now, trough_level), day
        elif (
            _is_swing(trough_level, now, swing)
            and (start is None or _is_swing(trough_level, peak_level, swing))
            and now >= RIPPLE_SHARE * peak_level * 0.5 ** ((day - peak) / RIPPLE_HALF_LIFE_DAYS)
        ):
            boundary = max(floor_day - WINDOW_DAYS // 2 + 1, first)
            if start is not None:
                yield start, boundary - 1
            start, first, peak_level = boundary, day, 0.0
        if start is None:
            continue
        if now > peak_level:
            peak, peak_level, trough_level, floor_day = day, now, now, day
        low_days = low_days + 1 if now <= ENDED_SHARE * peak_level else 0
        if low_days == WINDOW_DAYS:
            yield start, day
            start, first, trough_level, low_days = None, day + 1, now, 0
    if start is not None:
        yield start, None


def _is_swing(low: float, high: float, swing: float) -> bool:
    return high >= swing * low and high**0.5 - low**0.5 >= NOISE


def _day_after_report(totals: Series, new: Series, index: int) -> int:
    """The nearest day at or before this one that follows a report, so none is cut in two."""
    for day in range(index, index - 7, -1):
        if np.isfinite(totals.at(new.day(day - 1))):
            return day
    return index


def _total_on(totals: Series, day: date | None) -> float:
    """The last total reported by a day, or by now."""
    values = totals.values[: max(totals.index(day) + 1, 0) if day else None]
    known = values[np.isfinite(values)]
    return float(known[-1]) if known.size else 0.0
