"""Stored forecasts as a submission to a forecast hub."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from sqlalchemy import Connection

from jobs.errors import Refused
from jobs.exports import horizons, hubverse, samples
from jobs.exports.hub_config import HubConfig
from jobs.exports.hub_rules import HubRules, find_rules
from jobs.exports.hubverse import Submission
from jobs.outbreak.snapshot import Region, Snapshot, load_snapshot
from jobs.outbreak.targets import WEEKLY_CASES, Target
from models.forecast.ensemble import ENSEMBLE
from models.forecast.history import HORIZONS
from models.periods import Period
from store.steps import forecasts

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ExportChoice:
    model: str = ENSEMBLE
    """`ensemble` stands for whichever model is published for each region."""
    run_id: int | None = None
    """None for the latest forecasts."""
    use_codes: bool = False
    target: str | None = None
    """None for the main count: as weekly_cases, one to four weeks ahead, unless it is monthly."""
    hub_target: str | None = None
    reference_date: date | None = None
    hub: HubConfig | None = None
    samples: int = 0
    """How many sample paths go with the quantiles."""


@dataclass(frozen=True)
class Export:
    submission: Submission
    rules: HubRules | None = None

    def write(self, path: Path) -> Path:
        if self.rules:
            hubverse.write_table(path, self.rules.conform(hubverse.as_table(self.submission)))
        else:
            hubverse.write(path, [self.submission])
        return path

    def write_to_hub(self, folder: Path, team: str, ending: str) -> Path:
        """A hub's model-output folder holds <model_id>/<round_id>-<model_id>.<ending>."""
        submission, model_id = self.submission, f"{team}-{self.submission.model}"
        table = self.rules.conform(hubverse.as_table(submission)) if self.rules else None
        round_id = self.rules.round_id if self.rules else str(submission.reference_date)
        if not round_id.replace("-", "").replace("_", "").isalnum():
            raise Refused(f'The round "{round_id}" in tasks.json cannot be part of a file\'s name.')
        path = folder / model_id / f"{round_id}-{model_id}.{ending}"
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Refused(f"Cannot create {path.parent}: {error.strerror}") from None
        if table is None:
            hubverse.write(path, [submission], with_model=False)
        else:
            hubverse.write_table(path, table)
        return path


def gather(connection: Connection, choice: ExportChoice) -> Export:
    model = None if choice.model == ENSEMBLE else choice.model
    snapshot = load_snapshot(connection)
    target, name = _target(snapshot, choice.target)
    period = target.period
    stored = forecasts.quantiles(connection, target.count, period, model, choice.run_id)
    if not stored:
        made_by = "" if choice.run_id is None else f" from run {choice.run_id}"
        raise Refused(
            f"There is no {choice.model} forecast{made_by}. `wavecast run FILE` makes "
            "forecasts, and analytics.target_quantiles lists their models and runs."
        )
    last_day = horizons.last_day_of_data([row.origin_date for row in stored], period)
    reference, name, rules = choice.reference_date, choice.hub_target or name, None
    if choice.hub:
        rules = find_rules(choice.hub, period, last_day, reference, choice.hub_target)
        reference, name = rules.reference_date, rules.target
        log.info('%s goes to the round of %s as "%s"', target.name, reference, name)
    origin = horizons.common_origin(last_day, period, reference)
    reference = reference or origin

    most = None if choice.target or rules or period is Period.MONTH else len(HORIZONS)
    moved = {row.region_id: horizons.from_origin(row, origin, period, most) for row in stored}
    kept = {region_id: each for region_id, each in moved.items() if each is not None}
    if len(kept) < len(stored):
        lost = len(stored) - len(kept)
        log.warning("%d regions are left out: their forecasts start too far from %s", lost, origin)
    # A region that a merge has since absorbed has only its id left.
    regions = [snapshot.regions.get(each) or Region(each, each, each, "") for each in kept]
    names = rules.locations(regions) if rules else _locations(regions, choice.use_codes)
    named = [(name, each) for name, each in zip(names, kept.values(), strict=True) if name]
    quantiles = horizons.stacked([each for _, each in named])

    passed = horizons.periods_between(origin, reference, period)
    ends = {step - passed: period.end(origin, step) for step in range(1, quantiles.shape[1] + 1)}
    _check_reference(reference, last_day, max(ends))
    locations = [location for location, _ in named]
    submission = Submission(choice.model, reference, name, locations, quantiles, ends)
    if choice.samples:
        ids = [region_id for region_id, location in zip(kept, names, strict=True) if location]
        paths = samples.draw(snapshot, target, stored, dict(zip(ids, quantiles, strict=True)))
        submission = replace(submission, samples=paths[..., : choice.samples])
    return Export(submission, rules)


def _target(snapshot: Snapshot, name: str | None) -> tuple[Target, str]:
    if name:
        return snapshot.target(name), name
    monthly = Target(snapshot.main_count, Period.MONTH)
    if snapshot.targets()[:1] == [monthly]:
        return monthly, monthly.name
    return Target(snapshot.main_count), WEEKLY_CASES


def _check_reference(reference: date, last_day: date, last_horizon: int) -> None:
    if reference < last_day:
        raise Refused(
            f"The forecasts use data up to {last_day}, after the reference date {reference}. For a "
            "past round, replay it with `wavecast run --as-of DATE` and export that with --run."
        )
    if last_horizon < 0:
        raise Refused(
            f"The data end on {last_day}, so their forecasts end before the reference date "
            f"{reference}. Load newer data, or choose an earlier date."
        )


def _locations(regions: Sequence[Region], use_codes: bool) -> list[str | None]:
    uses = Counter(each.code for each in regions)
    return [
        each.code if use_codes and each.code and uses[each.code] == 1 else each.label
        for each in regions
    ]
