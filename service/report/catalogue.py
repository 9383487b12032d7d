"""The regions and targets that have pages, and the address of each."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row

from jobs.outbreak.targets import CASES, Target
from models.periods import Period
from service.report.paths import for_target, region_path
from service.report.subject import Subject
from store.outbreak import borders
from store.outbreak.regions import Region
from store.serving import dashboard, listings


@dataclass(frozen=True)
class Choice:
    """A link to the same page for a target."""

    label: str
    path: str
    is_current: bool


@dataclass(frozen=True)
class Catalogue:
    regions: Mapping[str, Region]
    reports: Mapping[Target, Mapping[str, Row[Any]]]
    """How recent each real region's count is. The main count's targets come first."""
    outlines: Mapping[str, Sequence[str]]
    """By region, as GeoJSON."""

    @property
    def first(self) -> Target:
        return next(iter(self.reports))

    def targets(self, region_id: str | None = None) -> list[Target]:
        return [
            each for each, found in self.reports.items() if region_id is None or region_id in found
        ]

    def path(self, page: str, target: Target) -> str:
        return page if target == self.first else for_target(page, target.name)

    def region_page(self, region_id: str, target: Target) -> str:
        """A region's plain address shows the first target that it has."""
        page = region_path(region_id)
        return page if target == self.targets(region_id)[0] else for_target(page, target.name)

    def find(self, path: str) -> tuple[str, Target] | None:
        """The region and target of a page. An address that names the target always works."""
        for region_id in self.regions:
            page = region_path(region_id)
            if path.startswith(page.removesuffix("html")):
                for target in self.targets(region_id):
                    if path in (page, for_target(page, target.name)):
                        return region_id, target
        return None

    def choices(self, current: Target, page: str, region_id: str | None = None) -> list[Choice]:
        targets = self.targets(region_id)
        has_both_periods = len({each.period for each in targets}) > 1
        return [
            Choice(
                Subject(each).label + (f" by {each.period}" if has_both_periods else ""),
                self.region_page(region_id, each) if region_id else self.path(page, each),
                each == current,
            )
            for each in targets
        ]


def read_catalogue(connection: Connection) -> Catalogue:
    regions = listings.read_regions(connection)
    reports: dict[Target, dict[str, Row[Any]]] = defaultdict(dict)
    main = set()
    for row in dashboard.read_reports(connection):
        if row.region_id in regions and not regions[row.region_id].is_pseudo:
            reports[Target(row.metric, Period(row.period))][row.region_id] = row
            main |= {row.metric} if row.is_main else set()
    ordered = sorted(
        reports, key=lambda each: (each.count not in main, each.count, -len(reports[each]), each)
    )
    by_target = {each: reports[each] for each in ordered} or {Target(CASES): {}}
    return Catalogue(regions, by_target, _outlines(connection, regions))


def _outlines(connection: Connection, regions: Mapping[str, Region]) -> dict[str, list[str]]:
    """A city that is a state and its only district too is one feature of a map."""
    outlines = borders.outlines(connection)
    parts = Counter(each.parent_id for each in regions.values() if not each.is_pseudo)
    for region in [regions[each] for each in outlines if each in regions]:
        parent = regions.get(region.parent_id or "")
        if parent and parent.name == region.name and parts[parent.id] == 1:
            outlines.setdefault(parent.id, outlines[region.id])
    return outlines
