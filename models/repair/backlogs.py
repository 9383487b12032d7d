"""Old cases dumped into one report, told apart from a surge, which lasts and builds up."""

from statistics import median

import numpy as np

from models.repair.rules import Finding, Kind
from models.repair.silences import Reports
from models.repair.windows import Flags, window_medians
from models.series import Floats

# Fewer cases than this above the expected are a household or a ward, not a backlog.
SMALLEST_EXCESS = 20
# Until an outbreak has this many cases, one day may well outdo all before it.
YOUNG_OUTBREAK_CASES = 100
# Weekly counts can really grow fourfold, so a report of several days must stand out more.
RATIO_PER_EXTRA_DAY = 0.1


def repair_backlogs(
    reports: Reports, ratio: float, allowed: Flags, forced: Flags
) -> tuple[Floats, list[Finding]]:
    """Bring each backlog down to the count expected of its days.

    The excess first makes up for days just before it that fell short. The rest belongs to days
    unknown and is left out: spread over recent weeks, it would pass for a higher level.
    """
    daily, lasts, spans = reports.daily.copy(), reports.days, reports.spans
    rates = daily[lasts]
    before = window_medians(daily, lasts - spans + 1, 7, -1)
    after = window_medians(daily[::-1], len(daily) - 1 - lasts, 5, -1)
    level = np.fmax(before, after)
    neighbours = np.maximum(np.append(rates[1:], 0), np.append(0, rates[:-1]))
    is_suspect = (
        allowed[lasts]
        & (spans <= 8)
        & (rates > np.maximum(ratio / 2 * level, neighbours))
        & ((rates - level) * spans >= SMALLEST_EXCESS)
    )
    is_forced = np.add.reduceat(forced[: len(daily)], lasts - spans + 1) > 0
    heights = rates / np.fmax(level, 1)

    findings = []
    for report in np.flatnonzero(is_suspect | (is_forced & np.isfinite(level))):
        last, span, rate = int(lasts[report]), int(spans[report]), rates[report]
        first = last - span + 1
        weekday = _weekday_factor(daily, last) if span == 1 else 1.0
        # A factor above 1 may be growth, which the later days hold already.
        dip = min(weekday, 1)
        sides = np.array([before[report] * weekday, after[report] * dip])
        if not is_forced[report]:
            latest = median(daily[max(first - 3, 0) : first]) * dip if first else 0
            height = rate / max(np.fmax(*sides), latest, 1)
            # Quiet weekdays scatter more, so they must stand out a little more too.
            bar = ratio * (1 + RATIO_PER_EXTRA_DAY * (span - 1)) / dip**0.25
            is_alone = rate >= ratio / 2 * dip * neighbours[report]
            if height < bar or not is_alone:
                continue
            others = np.sort(heights[np.searchsorted(lasts, last - 28) : report])
            is_usual_lump = others.size > 2 and height < 2 * others[-3]
            may_be_onset = daily[:first].sum() < YOUNG_OUTBREAK_CASES and (
                np.isnan(after[report]) or rate < YOUNG_OUTBREAK_CASES
            )
            if is_usual_lump or may_be_onset:
                continue
        if span == 1:
            sides[0] = _next_day(daily[:first], sides[0])
        expected = min(np.nanmean(sides), rate)
        excess = (rate - expected) * span
        daily[first : last + 1] = expected
        moved, earliest = _fill_shortfall(daily, first, last, excess)
        detail = (
            f"{rate * span:,.0f} were reported where about {expected * span:,.0f} were expected; "
            f"{moved:,.0f} make up for low days before it and {excess - moved:,.0f} are left out."
        )
        findings.append(Finding(Kind.BACKLOG, earliest, last, detail))
    return daily, findings


def _weekday_factor(daily: Floats, day: int) -> float:
    """How this weekday stood to the week before it, over the last four weeks.

    The factor carries the growth of those weeks too. Small counts pull it towards 1.
    """
    ratios = [
        (daily[earlier] + SMALLEST_EXCESS)
        / (median(daily[earlier - 7 : earlier].tolist()) + SMALLEST_EXCESS)
        for earlier in range(day - 7, max(day - 29, 6), -7)
    ]
    return float(median(ratios)) if len(ratios) > 1 else 1.0


def _next_day(earlier: Floats, by_weekday: float) -> float:
    """The middle of three guesses, two of which keep up with a turn in the last few days."""
    if len(earlier) < 10:
        return by_weekday
    growth = (earlier[-3:].sum() + 1) / (earlier[-10:-7].sum() + 1)
    return float(median([by_weekday, earlier[-7] * growth, earlier[-1]]))


def _fill_shortfall(daily: Floats, first: int, last: int, excess: float) -> tuple[float, int]:
    """Raise a run of low days just before a report; what that took, and where the run starts."""
    # One low day is a quiet weekday, and a whole low week is a decline.
    for earliest in range(max(first - 6, 1), first - 1):
        usual = median(daily[max(earliest - 7, 0) : earliest])
        if daily[earliest:first].max() < usual / 3:
            break
    else:
        return 0.0, first
    shortfall = np.maximum(usual - daily[earliest : last + 1], 0)
    moved = min(excess, float(shortfall.sum()))
    if moved:
        daily[earliest : last + 1] += moved * shortfall / shortfall.sum()
    return moved, earliest
