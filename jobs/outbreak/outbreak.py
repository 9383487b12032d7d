"""An outbreak as known on one day: the reported data, completed and repaired, and its waves."""

import logging
from dataclasses import replace
from datetime import date
from functools import cached_property

from jobs.errors import WrongCall
from jobs.options import Options
from jobs.outbreak.snapshot import Snapshot
from models.nowcast.carry import last_period_doubt
from models.nowcast.completion import Basis, Nowcast
from models.nowcast.learned import Learned, learn
from models.nowcast.unlearned import declared, suspected
from models.repair import Repaired, Rules, repair
from models.series import Counts, Floats, Series
from models.truth import period_truth
from models.waves import Pin, Wave, find_waves

log = logging.getLogger(__name__)


class Outbreak:
    """Works out each region's nowcasts, repairs and waves once, when they are first asked for."""

    def __init__(self, snapshot: Snapshot, options: Options) -> None:
        self.snapshot = snapshot
        self.options = options
        self._learned: dict[str, Learned] = {}
        self._nowcasts: dict[tuple[str, str], Nowcast | None] = {}
        self._completed: dict[tuple[str, str], Counts] = {}
        self._repaired: dict[tuple[str, str], Repaired] = {}
        self._waves: dict[str, tuple[Wave, ...]] = {}

    def reported(self, region_id: str, count: str | None = None) -> Counts:
        """The main count, or another, of a region that has it."""
        counts = self.snapshot.counts(region_id, count)
        if counts is None:
            raise LookupError(f"{region_id} has no {count or self.snapshot.main_count}")
        return counts

    def nowcast(self, region_id: str, count: str | None = None) -> Nowcast | None:
        """None where the counts are complete."""
        key = region_id, count or self.snapshot.main_count
        if key not in self._nowcasts:
            self._nowcasts[key] = self._nowcast(*key)
        return self._nowcasts[key]

    def cases(self, region_id: str, count: str | None = None) -> Counts:
        """The reported counts, completed by the late reports that are still expected."""
        key = region_id, count or self.snapshot.main_count
        if key not in self._completed:
            nowcast = self.nowcast(*key)
            self._completed[key] = nowcast.completed() if nowcast else self.reported(*key)
        return self._completed[key]

    def completed_snapshot(self) -> Snapshot:
        """The snapshot with its main count completed."""
        snapshot, count = self.snapshot, self.snapshot.main_count
        completed = {each: self.cases(each) for each in snapshot.by_region(count)}
        return replace(snapshot, metrics={**snapshot.metrics, count: completed})

    def doubt(self, region_id: str, count: str | None = None) -> Floats | None:
        """What `widen` adds to a forecast that starts from the completed counts."""
        nowcast = self.nowcast(region_id, count)
        return last_period_doubt(nowcast) if nowcast else None

    def caveat(self, region_id: str, count: str | None = None) -> str | None:
        """The status of a result that rests on a guess about the last report."""
        nowcast = self.nowcast(region_id, count)
        return nowcast.basis.value if nowcast and nowcast.basis is Basis.SUSPECTED else None

    def truth(self, region_id: str, count: str | None = None) -> Series:
        """The count of the period that ends on each day; NaN while it is unknown or growing."""
        nowcast = self.nowcast(region_id, count)
        unsettled_from = nowcast.unsettled_from if nowcast else None
        return period_truth(self.reported(region_id, count), unsettled_from)

    def repaired(self, region_id: str, count: str | None = None) -> Repaired:
        key = region_id, count or self.snapshot.main_count
        if key not in self._repaired:
            nowcast = self.nowcast(*key)
            rules = replace(self._rules, kept_days=nowcast.estimated_days() if nowcast else ())
            if key[1] == self.snapshot.main_count:
                rules = replace(
                    rules,
                    kept_days=rules.kept_days + self._kept_days.get(region_id, ()),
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

    def _nowcast(self, region_id: str, count: str) -> Nowcast | None:
        options, counts = self.options.nowcast, self.reported(region_id, count)
        if count not in self._learned:
            revisions = self.snapshot.revisions_of(count) if options.learn_delays else {}
            self._learned[count] = learn(self.snapshot.by_region(count), revisions)
        learned = self._learned[count]
        if region_id in learned.late:
            return learned.late[region_id]
        if options.incomplete_days:
            return declared(counts, options.incomplete_days)
        is_doubted = options.doubt_last_report and region_id not in learned.watched
        return suspected(counts) if is_doubted else None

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
