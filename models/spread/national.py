"""The outbreak as a whole: its series where no file has one, and the rise of each wave."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from models.series import Series
from models.waves import Wave, find_peak

LATE_DAYS = 14  # a region that is silent for longer has stopped, and adds nothing more
# Regions that all grow at one rate show no shift, so the first to turn need some days to do so.
TURNING_DAYS = 14


def sum_regions(regions: Sequence[Series]) -> Series:
    """Daily new cases of all regions together.

    A region whose last reports are late goes on at its last week's mean, or the total would seem
    to fall. The sum ends on the last day for which half of it was really reported.
    """
    first, last = min(new.start for new in regions), max(new.end for new in regions)
    reported, assumed = np.zeros((2, (last - first).days + 1))
    for new in regions:
        start = (new.start - first).days
        end = start + len(new)
        reported[start:end] += new.values
        assumed[end : end + LATE_DAYS] += new.values[-7:].mean()
    return Series(first, (reported + assumed)[: np.flatnonzero(reported >= assumed)[-1] + 1])


def end_of_rise(new: Series, wave: Wave) -> date:
    """Two weeks after the 7-day mean first reached half of the wave's peak, or the peak if sooner.

    A broad wave nears its peak only when its first regions have fallen, and may have risen again.
    They would then seem to follow the regions that they led.
    """
    _, height = find_peak(new, wave.start, wave.end)
    rising = new.between(wave.start, wave.peak + timedelta(days=3)).values
    means = np.convolve(np.nan_to_num(rising), np.ones(7) / 7)[3:]
    halfway = int(np.argmax(means >= height / 2))
    return min(wave.start + timedelta(days=halfway + TURNING_DAYS), wave.peak)
