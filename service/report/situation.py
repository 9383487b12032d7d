"""One target in all regions at one moment, which every page starts from."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from sqlalchemy import Connection

from jobs.outbreak.targets import Target
from service.report.catalogue import Catalogue
from service.report.standing import RegionStanding, Trend
from service.report.subject import Subject
from store.outbreak.regions import Region
from store.serving import dashboard
from store.serving.dashboard import Rows, Topic


@dataclass(frozen=True)
class Group:
    """Regions of one level, such as states."""

    level: str
    members: Sequence[RegionStanding]

    @property
    def known(self) -> list[RegionStanding]:
        return [each for each in self.members if each.upcoming]

    def heading(self, *trends: Trend) -> list[RegionStanding]:
        return [each for each in self.members if each.trend in trends]


@dataclass(frozen=True)
class Situation:
    catalogue: Catalogue
    subject: Subject
    topic: Topic
    standings: Mapping[str, RegionStanding]
    """For each real region with the count, the most urgent first. These have pages."""
    alerts: Rows

    @property
    def regions(self) -> Mapping[str, Region]:
        return self.catalogue.regions

    @property
    def has_nowcasts(self) -> bool:
        return any(each.nowcasts for each in self.standings.values())

    def path(self, page: str) -> str:
        return self.catalogue.path(page, self.subject.target)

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
        """The part with the highest count expected."""
        return _largest(each for group in self.groups for each in group.members)

    @cached_property
    def groups(self) -> list[Group]:
        """The parts of the whole, coarsest level first. A total is no place where counts rise."""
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

    def lineage(self, region: Region) -> list[Region]:
        """The regions that it lies in, outermost first."""
        parent = self.regions.get(region.parent_id or "")
        return [*self.lineage(parent), parent] if parent else []

    def ancestors(self, region: Region) -> list[RegionStanding]:
        """Those of them that have pages."""
        return [
            self.standings[each.id] for each in self.lineage(region) if each.id in self.standings
        ]

    def _coarseness(self, group: Group) -> tuple[int, int, str]:
        depth = min(len(self.ancestors(each.region)) for each in group.members)
        return depth, len(group.members), group.level


def _largest(standings: Iterable[RegionStanding]) -> RegionStanding | None:
    known = (each for each in standings if each.upcoming)
    return max(known, key=lambda each: each.ahead[0].median, default=None)


def read_situation(connection: Connection, catalogue: Catalogue, target: Target) -> Situation:
    reports, subject = catalogue.reports[target], Subject(target)
    topic = Topic(target.count, target.period.value, any(row.is_main for row in reports.values()))
    forecasts = dashboard.read_forecasts(connection, topic)
    nowcasts = dashboard.read_nowcasts(connection, topic)
    newest = max((row.last_date for row in reports.values()), default=date.min)
    standings = [
        RegionStanding(
            catalogue.regions[region_id],
            subject,
            catalogue.region_page(region_id, target),
            report,
            forecasts.get(region_id, []),
            newest,
            nowcasts=nowcasts.get(region_id, []),
        )
        for region_id, report in reports.items()
    ]
    alerts = dashboard.read_alerts(connection, topic)
    if topic.is_main:
        quiet = (Trend.FALLING, Trend.FEW, Trend.UNKNOWN)
        ids = [each.region.id for each in standings if each.trend not in quiet]
        growth = dashboard.read_growth(connection, ids)
        standings = [replace(each, growth=growth.get(each.region.id)) for each in standings]
    by_urgency = {each.region.id: each for each in sorted(standings, key=lambda each: each.urgency)}
    return Situation(catalogue, subject, topic, by_urgency, alerts)
