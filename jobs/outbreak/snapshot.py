"""What was known on a day: regions, their series, links and pinned waves."""

import logging
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from sqlalchemy import Connection

from jobs.regions.lookup import find_region
from models.series import Counts, Series
from store.outbreak import regions, values
from store.outbreak.regions import Link, Region, StoredPin

__all__ = ["Link", "Region", "Snapshot", "StoredPin", "load_snapshot"]

log = logging.getLogger(__name__)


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

    def counts(self, region_id: str, metric: str = "cases") -> Counts | None:
        return self._metric(metric).get(region_id)

    def series(self, region_id: str, metric: str) -> Series | None:
        """A metric that is a level and not a count, such as sites or mobility."""
        counts = self.counts(region_id, metric)
        return counts.reported if counts else None

    def with_cases(self) -> list[Region]:
        cases = self._metric("cases")
        return [each for each in self.regions.values() if each.id in cases and not each.is_pseudo]

    def find(self, name: str) -> Region:
        return find_region(self.regions, name)

    def detached(self, metrics: Iterable[str] = ("cases",)) -> "Snapshot":
        """A copy with only these metrics, which needs no database and can go to a worker."""
        return replace(self, metrics={name: self._metric(name) for name in metrics}, load=None)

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
            region_id: Counts(Series(each.start, each.daily), each.is_cumulative)
            for region_id, each in found.items()
        }

    pins = {
        region_id: known
        for region_id, pinned in regions.pins(connection).items()
        if (known := _known_pins(pinned, as_of or date.max))
    }
    return Snapshot(as_of, regions.read(connection), regions.links(connection), pins, load=load)


def _known_pins(pins: tuple[StoredPin, ...], day: date) -> tuple[StoredPin, ...]:
    return tuple(
        replace(pin, end=None) if pin.end and pin.end > day else pin
        for pin in pins
        if pin.start <= day
    )
