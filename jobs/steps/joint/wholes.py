"""Which forecasts are parts of which, and their expected counts."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from graphlib import TopologicalSorter

import numpy as np

from jobs.outbreak.snapshot import Region
from jobs.steps.forecast.tasks import present_day
from models.joint.coherence import (
    MEAN,
    SHARE_PERIODS,
    SUM_PERIODS,
    apportion,
    heed_parts,
    is_sum_of,
    share_of_whole,
    stops_of,
)
from models.periods import Period
from models.series import Floats, Series
from store.steps.joint import Published

# Two weeks that end this close share most of their days. The view forecast_parts has the same.
SAME_PERIOD_DAYS = 3
# The regions beside a total may exceed it by revisions, but not by this: it is then a subtotal.
LARGEST_SHARE = 1.1


@dataclass(frozen=True)
class Division:
    """One period of a whole, and which period that is of each part that forecasts it."""

    whole: str
    place: int
    places: Mapping[str, int]
    share: float

    def of(self, stops: Mapping[str, Floats]) -> Floats:
        return np.array([stops[part][place] for part, place in self.places.items()])


def find_wholes(
    regions: Mapping[str, Region],
    period: Period,
    made: Mapping[str, Published],
    truths: Mapping[str, Series],
) -> dict[str, str]:
    """By part: the nearest region above it with a forecast, or else a total beside it."""
    siblings: dict[str | None, list[Region]] = defaultdict(list)
    for region in map(regions.__getitem__, made):
        siblings[region.parent_id].append(region)
    totals = {
        parent_id: _total_among(each, period, made, truths)
        for parent_id, each in siblings.items()
        if parent_id not in made
    }

    def whole_of(region: Region) -> str | None:
        total, parent_id = totals.get(region.parent_id), region.parent_id
        if region.is_total and region.id != total:
            return None  # it repeats regions that are parts already
        if total and region.id != total:
            return total
        return parent_id if parent_id is None or parent_id in made else whole_of(regions[parent_id])

    wholes = {each: whole for each in made if (whole := whole_of(regions[each]))}
    subtotals = {
        whole
        for whole, parts in _parts(wholes).items()
        if regions[whole].is_total and _share(whole, parts, period, made, truths) > LARGEST_SHARE
    }
    return {part: whole for part, whole in wholes.items() if whole not in subtotals}


def add_up(
    wholes: Mapping[str, str],
    period: Period,
    made: Mapping[str, Published],
    truths: Mapping[str, Series],
) -> dict[str, Floats]:
    """Each region's expected counts. One that is neither part nor whole keeps its own mean."""
    stops = {region_id: stops_of(each.quantiles) for region_id, each in made.items()}
    parts = _parts(wholes)
    upward = [
        division
        for whole in TopologicalSorter(parts).static_order()
        for division in _divisions(whole, parts.get(whole, ()), period, made, truths)
    ]
    for each in upward:
        own = stops[each.whole]
        own[each.place] = heed_parts(own[each.place], each.of(stops), each.share)
    expected = {region_id: own[:, MEAN].copy() for region_id, own in stops.items()}
    for each in reversed(upward):
        figures = apportion(each.share * expected[each.whole][each.place], each.of(stops))
        for (part, place), figure in zip(each.places.items(), figures, strict=True):
            expected[part][place] = figure
    return expected


def _divisions(
    whole: str,
    parts: Sequence[str],
    period: Period,
    made: Mapping[str, Published],
    truths: Mapping[str, Series],
) -> Iterator[Division]:
    share = cache(lambda present: _share(whole, present, period, made, truths))
    for place, end in enumerate(made[whole].end_dates):
        places = {
            part: its_place
            for part in parts
            for its_place, its_end in enumerate(made[part].end_dates)
            if abs((its_end - end).days) <= SAME_PERIOD_DAYS
        }
        if places:
            yield Division(whole, place, places, share(tuple(places)))


def _total_among(
    siblings: Sequence[Region],
    period: Period,
    made: Mapping[str, Published],
    truths: Mapping[str, Series],
) -> str | None:
    """Of several totals, such as World and Europe, only the largest can hold all the others."""
    ends = _recent(period, present_day([made[each.id].origin for each in siblings]), SUM_PERIODS)
    counts = {each.id: truths[each.id].on(ends) for each in siblings}
    named = [each.id for each in siblings if each.is_total]
    largest = max(named or counts, key=lambda each: float(np.nansum(counts[each])))
    return largest if named or is_sum_of(counts.pop(largest), list(counts.values())) else None


def _parts(wholes: Mapping[str, str]) -> dict[str, list[str]]:
    parts = defaultdict(list)
    for part, whole in wholes.items():
        parts[whole].append(part)
    return parts


def _share(
    whole: str,
    parts: Sequence[str],
    period: Period,
    made: Mapping[str, Published],
    truths: Mapping[str, Series],
) -> float:
    ends = _recent(period, min(made[each].origin for each in (whole, *parts)))
    return share_of_whole(truths[whole].on(ends), [truths[part].on(ends) for part in parts])


def _recent(period: Period, origin: date, count: int = SHARE_PERIODS) -> list[date]:
    return [period.end(origin, -back) for back in range(count)]
