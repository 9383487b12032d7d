"""Alerts of counts that have passed the endemic channel, or are likely to."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from models.alerts import Alert
from models.periods import Period
from models.quantiles import MEDIAN
from models.seasons.channel import Channel
from models.seasons.record import PeriodCounts
from models.series import Floats

# How far ahead a forecast may raise an alert.
WARNING_HORIZONS = {Period.WEEK: 4, Period.MONTH: 2}


def above_channel(counts: PeriodCounts, channel: Channel) -> Alert | None:
    """From a count above the threshold until one at the upper quartile or below."""
    values, start, alert = counts.at(channel.horizons), None, None
    for place in np.flatnonzero(np.isfinite(values)):
        end, value = counts.end(int(channel.horizons[place])), float(values[place].round())
        if value > channel.threshold[place]:
            start = start or end
        elif value <= channel.upper_quartile[place]:
            start = None
        alert = Alert(start, None, end, value, float(channel.threshold[place])) if start else None
    return alert


def likely_above_channel(counts: PeriodCounts, channel: Channel, forecast: Floats) -> Alert | None:
    """It is judged on the first period whose median is above the threshold."""
    medians = dict(enumerate(forecast[: WARNING_HORIZONS[counts.period], MEDIAN].tolist(), 1))
    for horizon, threshold in zip(channel.horizons.tolist(), channel.threshold, strict=True):
        if medians.get(horizon, 0) > threshold:
            return Alert(counts.origin, None, counts.end(horizon), medians[horizon], threshold)
    return None


def follow(announced: Sequence[Alert], holding: Alert | None, day: date) -> list[Alert]:
    """The alerts after the data of `day`. One that goes on keeps its start, whatever is revised."""
    ended = [each for each in announced if each.end is not None]
    active = next((each for each in announced if each.end is None), None)
    if holding is None:
        return [*ended, replace(active, end=max(day, active.start))] if active else ended
    start = active.start if active else holding.start
    # A revision can bring an ended alert back, and the start identifies it.
    return [*(each for each in ended if each.start < start), replace(holding, start=start)]
