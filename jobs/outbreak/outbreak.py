"""An outbreak as known on one day: the reported data, their repaired copy and its waves."""

import logging
from dataclasses import replace
from datetime import date
from functools import cached_property

from jobs.errors import WrongCall
from jobs.options import Options
from jobs.outbreak.snapshot import Snapshot
from models.repair import Repaired, Rules, repair
from models.series import Counts
from models.waves import Pin, Wave, find_waves

log = logging.getLogger(__name__)


class Outbreak:
    """Works out each region's repairs and waves once, when they are first asked for."""

    def __init__(self, snapshot: Snapshot, options: Options) -> None:
        self.snapshot = snapshot
        self.options = options
        self._repaired: dict[tuple[str, str], Repaired] = {}
        self._waves: dict[str, tuple[Wave, ...]] = {}

    def cases(self, region_id: str, count: str | None = None) -> Counts:
        """The main count, or another, of a region that has it."""
        counts = self.snapshot.counts(region_id, count)
        if counts is None:
            raise LookupError(f"{region_id} has no {count or self.snapshot.main_count}")
        return counts

    def repaired(self, region_id: str, count: str | None = None) -> Repaired:
        key = region_id, count or self.snapshot.main_count
        if key not in self._repaired:
            rules = self._rules
            if key[1] == self.snapshot.main_count:
                rules = replace(
                    rules,
                    kept_days=self._kept_days.get(region_id, ()),
                    backlog_days=self._backlog_days.get(region_id, ()),
                )
            self._repaired[key] = repair(self.cases(*key), rules)
        return self._repaired[key]

    def waves(self, region_id: str) -> tuple[Wave, ...]:
        if region_id not in self._waves:
            pins = [Pin(p.wave, p.start, p.end) for p in self.snapshot.pins.get(region_id, ())]
            self._waves[region_id] = find_waves(
                self.cases(region_id), self.repaired(region_id).new, pins, self.options.waves.swing
            )
        return self._waves[region_id]

    @cached_property
    def _rules(self) -> Rules:
        return Rules(**self.options.repairs.model_dump(exclude={"keep_days", "backlog_days"}))

    @cached_property
    def _kept_days(self) -> dict[str, tuple[date, ...]]:
        return self._by_region_id("keep_days", self.options.repairs.keep_days)

    @cached_property
    def _backlog_days(self) -> dict[str, tuple[date, ...]]:
        return self._by_region_id("backlog_days", self.options.repairs.backlog_days)

    def _by_region_id(
        self, setting: str, days_by_name: dict[str, tuple[date, ...]]
    ) -> dict[str, tuple[date, ...]]:
        """A name that fits no region stops nothing: its file may not be loaded yet."""
        days_by_id: dict[str, tuple[date, ...]] = {}
        for name, days in days_by_name.items():
            try:
                region_id = self.snapshot.find(name).id
            except WrongCall as error:
                log.warning("repairs.%s is ignored for %r: %s", setting, name, error)
            else:
                days_by_id[region_id] = days_by_id.get(region_id, ()) + days
        return days_by_id
