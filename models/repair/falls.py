"""Totals that fall: a jump that is taken back, or a correction of earlier days."""

import numpy as np

from models.repair.rules import Finding, Kind
from models.repair.windows import Flags, window_medians
from models.series import Floats

# How many reports may lie between a wrong total and its correction.
REACH = 7
# As a share of a usual day: a few cases struck off a total that was otherwise not updated.
SLIGHT_FALL = 0.05


def repair_falls(new: Floats, kept: Flags) -> tuple[Floats, list[Finding]]:
    """New cases without negative days. A fall on a kept day becomes zero and nothing more."""
    falls = np.flatnonzero(new < 0)
    if not falls.size:
        return new, []
    usuals = np.nan_to_num(window_medians(np.where(new < 0, np.nan, new), falls, 7, 7))
    new, findings = new.copy(), []
    for fall, usual in zip(falls.tolist(), usuals, strict=True):
        jump = None if kept[fall] else _matching_jump(new, kept, fall, usual)
        if jump is not None:
            detail = f"A jump of {new[jump]:,.0f} and a fall of {-new[fall]:,.0f} cancel out."
            new[[jump, fall]] = max(new[jump] + new[fall], 0) / 2
            findings.append(Finding(Kind.UNDONE_JUMP, min(jump, fall), max(jump, fall), detail))
        else:
            detail = f"The total fell by {-new[fall]:,.0f}, which hides the day's own count."
            # A slight fall, or one with no report after it, is judged like a day without a report.
            hides_a_day = -new[fall] > SLIGHT_FALL * usual and (new[fall:] > 0).any()
            new[fall] = usual if hides_a_day and not kept[fall] else 0
            findings.append(Finding(Kind.FALLING_TOTAL, fall, fall, detail))
    return new, findings


def _matching_jump(new: Floats, kept: Flags, fall: int, usual: float) -> int | None:
    """The nearby report that makes two ordinary days when the fall is added to it."""
    reports = np.flatnonzero((new > 0) & ~kept)
    position = int(np.searchsorted(reports, fall))
    nearby = reports[max(position - REACH, 0) : position + REACH]
    is_adjacent = np.abs(nearby - fall) == 1
    # Further off, only a report far above the usual can be told from an ordinary busy day.
    nearby = nearby[new[nearby] > np.where(is_adjacent, 2 * usual, 4 * usual + 10)]
    if not nearby.size:
        return None
    mismatch = np.abs(new[nearby] + new[fall] - 2 * usual)
    best = int(np.argmin(mismatch))
    return int(nearby[best]) if mismatch[best] <= (usual - new[fall]) / 2 else None
