"""The whole outbreak at one moment, which every page starts from."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from sqlalchemy import Connection

from service.report.standing import RegionStanding, Trend
from store.outbreak.regions import Region
from store.serving import dashboard, listings
from store.serving.dashboard import Rows


@dataclass(frozen=True)
class Group:
    """Regions of one level, such as states."""

    level: str
    members: Sequence[RegionStanding]

    @property
    def known(self) -> list[RegionStanding]:
        return [each for each in self.members if each.next_week]

    def heading(self, *trends: Trend) -> list[RegionStanding]:
        return [each for each in self.members if each.trend in trends]


@dataclass(frozen=True)
class Situation:
    regions: Mapping[str, Region]
    standings: Mapping[str, RegionStanding]
    """For each real region with cases, the most urgent first. These have pages."""
    alerts: Rows

    @cached_property
    def freshest(self) -> RegionStanding | None:
        return min(self.standings.values(), key=lambda each: each.age_days, default=None)

    @cached_property
    def whole(self) -> RegionStanding | None:
        """The one region that holds all the others, or a total such as World that tops them."""
        tops = [each for each in self.standings.values() if not self.ancestors(each.region)]
        if len(tops) == 1:
            return tops[0]
        largest = _largest(tops)
        return largest if largest and largest.region.is_total else None

    @cached_property
    def largest(self) -> RegionStanding | None:
        """The part with the most cases expected."""
        return _largest(each for group in self.groups for each in group.members)

    @cached_property
    def groups(self) -> list[Group]:
        """The parts of the whole, coarsest level first. A total is no place where cases rise."""
        parts = [each for each in self.standings.values() if each is not self.whole]
        return self.grouped([each for each in parts if not each.region.is_total] or parts)

    def grouped(self, standings: Iterable[RegionStanding]) -> list[Group]:
        by_level = defaultdict(list)
        for each in standings:
            by_level[each.region.level].append(each)
        groups = [Group(level, members) for level, members in by_level.items()]
        return sorted(groups, key=self._coarseness)

    def parts(self, region: Region) -> list[RegionStanding]:
        return [each for each in self.standings.values() if each.region.parent_id == region.id]

    def ancestors(self, region: Region) -> list[RegionStanding]:
        """Those that have pages, outermost first."""
        found: list[RegionStanding] = []
        while region.parent_id is not None and region.parent_id in self.regions:
            region = self.regions[region.parent_id]
            if region.id in self.standings:
                found.insert(0, self.standings[region.id])
        return found

    def _coarseness(self, group: Group) -> tuple[int, int, str]:
        depth = min(len(self.ancestors(each.region)) for each in group.members)
        return depth, len(group.members), group.level


def _largest(standings: Iterable[RegionStanding]) -> RegionStanding | None:
    known = (each for each in standings if each.next_week)
    return max(known, key=lambda each: each.weeks[0].median, default=None)


def read_situation(connection: Connection) -> Situation:
    regions, latest = listings.read_regions(connection), dashboard.read_latest(connection)
    real = [each for each in regions.values() if each.id in latest.freshness and not each.is_pseudo]
    newest = max((latest.freshness[each.id].last_date for each in real), default=date.min)
    standings = [
        RegionStanding(each, latest.freshness[each.id], latest.forecasts.get(each.id, []), newest)
        for each in real
    ]
    unclear = [each.region.id for each in standings if each.trend == Trend.UNCLEAR]
    growth = dashboard.read_one(connection, "growth", unclear)
    standings = [replace(each, growth=growth.get(each.region.id)) for each in standings]
    by_urgency = sorted(standings, key=lambda each: each.urgency)
    return Situation(regions, {each.region.id: each for each in by_urgency}, latest.alerts)
