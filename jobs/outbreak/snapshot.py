"""What was known on a day: regions, their series, links and pinned waves."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from sqlalchemy import Connection

from jobs.errors import Refused, WrongCall
from jobs.outbreak.targets import CASES, Target
from jobs.regions.lookup import find_region
from models.nowcast.revisions import LONGEST_MONTHS, LONGEST_WEEKS, RECENT, RELEASES, Revisions
from models.periods import Period
from models.series import Counts, Series
from store.outbreak import regions, revisions, values
from store.outbreak.regions import Link, Region, StoredPin

__all__ = ["Link", "Region", "Snapshot", "StoredPin", "load_snapshot"]

log = logging.getLogger(__name__)

_REACH = revisions.Reach(
    7 * (LONGEST_WEEKS + RELEASES), 31 * (LONGEST_MONTHS + RELEASES), 7 * RECENT, 31 * RECENT
)


@dataclass(frozen=True)
class Snapshot:
    as_of: date | None
    """None for the latest data."""
    regions: Mapping[str, Region]
    links: tuple[Link, ...] = ()
    pins: Mapping[str, tuple[StoredPin, ...]] = field(default_factory=dict)
    metrics: dict[str, Mapping[str, Counts]] = field(default_factory=dict)
    """By metric and region. `load` fills it as metrics are asked for."""
    load: Callable[[str], Mapping[str, Counts]] | None = None
    count_names: tuple[str, ...] = (CASES,)
    """The home's counts, its main count first."""
    revisions: dict[str, Mapping[str, Revisions]] = field(default_factory=dict)
    """By count and region, where there were several releases. `load_revisions` fills it."""
    load_revisions: Callable[[str], Mapping[str, Revisions]] | None = None

    @property
    def main_count(self) -> str:
        return self.count_names[0]

    def counts(self, region_id: str, metric: str | None = None) -> Counts | None:
        """By default, the main count."""
        return self._metric(metric or self.main_count).get(region_id)

    def by_region(self, count: str) -> Mapping[str, Counts]:
        return self._metric(count)

    def revisions_of(self, count: str) -> Mapping[str, Revisions]:
        if count not in self.revisions:
            self.revisions[count] = self.load_revisions(count) if self.load_revisions else {}
        return self.revisions[count]

    def series(self, region_id: str, metric: str) -> Series | None:
        """A metric that is a level and not a count, such as sites or mobility."""
        counts = self.counts(region_id, metric)
        return counts.reported if counts else None

    def with_cases(self) -> list[Region]:
        """The regions that have the main count by day or by week."""
        return self.with_target(Target(self.main_count))

    def require_days(self, analysis: str, region: Region | None = None) -> None:
        """Refuse where the main count, of the region or else of every region, is monthly."""
        target = Target(self.main_count, Period.MONTH)
        monthly = self.with_target(target)
        if region in monthly or (monthly and not self.with_cases()):
            raise Refused(
                f"{analysis} needs daily or weekly counts, and the {self.main_count} "
                f"{f'of {region.label}' if region else 'here'} are monthly. "
                f"`wavecast forecast --target {target.name}` shows their forecast."
            )

    def with_target(self, target: Target) -> list[Region]:
        found = self._metric(target.count)
        return [
            each
            for each in self.regions.values()
            if each.id in found and found[each.id].period is target.period and not each.is_pseudo
        ]

    def targets(self) -> list[Target]:
        """Those that some region has, the main count's first."""
        possible = (Target(count, period) for count in self.count_names for period in Period)
        return [target for target in possible if self.with_target(target)]

    def target(self, name: str) -> Target:
        """In a home without cases, that name stands for the main count."""
        known = {target.name: target for target in self.targets()}
        if CASES not in self.count_names:
            main = [target for target in known.values() if target.count == self.main_count]
            known |= {replace(target, count=CASES).name: target for target in main}
        if name not in known:
            raise WrongCall(f'"{name}" is not a target here. There are: {", ".join(known)}.')
        return known[name]

    def find(self, name: str) -> Region:
        return find_region(self.regions, name)

    def detached(self) -> "Snapshot":
        """A copy with only the counts, which needs no database and can go to a worker."""
        metrics = {name: self._metric(name) for name in self.count_names}
        revised = {name: self.revisions_of(name) for name in self.count_names}
        return replace(self, metrics=metrics, load=None, revisions=revised, load_revisions=None)

    def _metric(self, metric: str) -> Mapping[str, Counts]:
        if metric not in self.metrics:
            self.metrics[metric] = self.load(metric) if self.load else {}
        return self.metrics[metric]


def load_snapshot(
    connection: Connection, as_of: date | None = None, cut_sources: set[str] | None = None
) -> Snapshot:
    """Replays that share one `cut_sources` set mention each source that they cut only once."""
    mentioned = set() if cut_sources is None else cut_sources

    def load(metric: str) -> dict[str, Counts]:
        found = values.read(connection, metric, as_of)
        for source in sorted({each.source for each in found.values() if each.is_cut} - mentioned):
            mentioned.add(source)
            log.warning(
                "%s had no release by %s. Its first release is cut by date instead, "
                "and may hold later revisions.",
                source,
                as_of,
            )
        return {
            region_id: Counts(
                Series(each.days.start, each.days.values),
                each.is_cumulative,
                Period.MONTH if each.is_monthly else Period.WEEK,
            )
            for region_id, each in found.items()
        }

    def load_revisions(count: str) -> dict[str, Revisions]:
        return {
            region_id: Revisions(
                each.rows["day"].astype(int),
                each.rows["released"].astype(int),
                each.rows["value"].astype(float),
                each.source,
            )
            for region_id, each in revisions.read(connection, count, as_of, _REACH).items()
        }

    pins = {
        region_id: known
        for region_id, pinned in regions.pins(connection).items()
        if (known := _known_pins(pinned, as_of or date.max))
    }
    known_regions, links = regions.read(connection), regions.links(connection)
    return Snapshot(
        as_of,
        known_regions,
        links,
        pins,
        load=load,
        count_names=values.count_names(connection),
        load_revisions=load_revisions,
    )


def _known_pins(pins: tuple[StoredPin, ...], day: date) -> tuple[StoredPin, ...]:
    return tuple(
        replace(pin, end=None) if pin.end and pin.end > day else pin
        for pin in pins
        if pin.start <= day
    )
