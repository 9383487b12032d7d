"""Compute only the results whose inputs changed, and keep every version."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import pandas as pd

from jobs.outbreak.snapshot import Region
from jobs.outbreak.targets import Target, result_label
from jobs.runs.fingerprints import fingerprint, version_of
from jobs.runs.run import Run
from store.database.outages import describe, is_outage
from store.runs import results
from store.runs.results import Key, Rows, Standing, Version

__all__ = ["Key", "Rows", "read_rows", "refresh", "refresh_regions", "refresh_targets", "standing"]

log = logging.getLogger(__name__)

Inputs = TypeVar("Inputs")
Outcome = TypeVar("Outcome")

# A fault in the program would otherwise be logged once for each region.
FAILURES_LOGGED = 5


@dataclass(frozen=True)
class Failure:
    message: str


def refresh_regions(
    run: Run,
    kind: str,
    plan: Callable[[Region], Mapping[str, Inputs]],
    compute: Callable[[Inputs], Rows],
) -> None:
    """One result for each label that `plan` gives a region with cases."""
    tasks: dict[Key, Inputs | Failure] = {}
    for region in run.snapshot.with_cases():
        planned = attempt(plan, region)
        if isinstance(planned, Failure):
            keys = [key for key in standing(run, kind) if key.region_id == region.id]
            tasks |= dict.fromkeys(keys or [Key(region.id)], planned)
        else:
            tasks |= {Key(region.id, label): inputs for label, inputs in planned.items()}
    refresh(run, kind, tasks, compute)


def refresh_targets(
    run: Run,
    kind: str,
    plan: Callable[[Target], Callable[[Region], Inputs | None]],
    compute: Callable[[Inputs], Rows],
) -> None:
    """One result for each target and region that has inputs. `plan` prepares a whole target."""
    tasks: dict[Key, Inputs | Failure] = {}
    for target in run.snapshot.targets():
        plan_region = attempt(plan, target)
        for region in run.snapshot.with_target(target):
            inputs = (
                plan_region if isinstance(plan_region, Failure) else attempt(plan_region, region)
            )
            if inputs is not None:
                tasks[Key(region.id, result_label(target.count))] = inputs
    refresh(run, kind, tasks, compute)


def refresh(
    run: Run,
    kind: str,
    tasks: Mapping[Key, Inputs | Failure],
    compute: Callable[[Inputs], Rows],
    *,
    retire: bool = True,
) -> None:
    """One result for each key. Latest results with other keys are retired, or else kept.

    The workers compute while the run plans its next step. It stores their results before it ends.
    """
    run.refreshed.add(kind)
    before, code = standing(run, kind), version_of(compute)
    after = {} if retire else dict(before)
    changed: dict[Key, tuple[str, Inputs]] = {}
    for key, inputs in tasks.items():
        if isinstance(inputs, Failure):
            after |= _store(run, kind, {key: inputs})
            continue
        digest = fingerprint(code, inputs)
        if key in before and before[key].fingerprint == digest:
            after[key] = replace(before[key], error=None)
            run.tally.reused += 1
        else:
            changed[key] = digest, inputs
    if changed:
        log.info("%s: computing %d of %d", kind.replace("_", " "), len(changed), len(tasks))
    batch = fingerprint(kind, [digest for digest, _ in changed.values()])
    if batch not in run.started:
        items = [each for _, each in changed.values()]
        run.started[batch] = run.workers.start(partial(attempt, compute), items)
    outcomes = run.started[batch]

    def finish() -> None:
        computed = zip(changed.items(), outcomes(), strict=True)
        versions = {key: _version(digest, outcome) for (key, (digest, _)), outcome in computed}
        _publish(run, kind, after | _store(run, kind, versions))

    run.unfinished[kind] = finish


def standing(run: Run, kind: str) -> dict[Key, Standing]:
    """The results that stand for this run, once those under way are stored.

    A replay starts from nothing: the latest results know what it must not.
    """
    if finish := run.unfinished.pop(kind, None):
        finish()
    if kind not in run.standings:
        run.standings[kind] = {} if run.as_of else results.current(run.connection, kind)
    return run.standings[kind]


def read_rows(run: Run, kind: str, table: str) -> pd.DataFrame:
    """The rows that stand for this run, new or reused, with their `region_id` and `label`."""
    ids = [each.result_id for each in standing(run, kind).values() if each.result_id is not None]
    return results.read(run.connection, table, ids)


def attempt(function: Callable[[Inputs], Outcome], inputs: Inputs) -> Outcome | Failure:
    try:
        return function(inputs)
    except Exception as error:
        log.debug("A computation failed", exc_info=True)
        return Failure(f"{type(error).__name__}: {error}")


def _version(digest: str, outcome: Rows | Failure) -> Version | Failure:
    return outcome if isinstance(outcome, Failure) else Version(digest, outcome)


def _store(run: Run, kind: str, outcomes: Mapping[Key, Version | Failure]) -> dict[Key, Standing]:
    """Write the new versions. A failure leaves the last good one standing, marked."""
    versions = {key: each for key, each in outcomes.items() if isinstance(each, Version)}
    standings: dict[Key, Standing] = {}
    for key, outcome in {**outcomes, **_add(run, kind, versions)}.items():
        if isinstance(outcome, Standing):
            standings[key] = outcome
            run.tally.computed[kind] += 1
        elif isinstance(outcome, Failure):
            last_good = standing(run, kind).get(key, Standing(None, None))
            standings[key] = replace(last_good, error=outcome.message)
            run.tally.failed[kind] += 1
            if run.tally.failed[kind] <= FAILURES_LOGGED:
                subject = f"{key.region_id or 'all regions'} {key.label}".strip()
                log.warning("%s failed for %s: %s", kind, subject, outcome.message)
    return standings


def _add(run: Run, kind: str, versions: Mapping[Key, Version]) -> Mapping[Key, Standing | Failure]:
    """Rows that cannot be stored fail their own result. Halving the batch finds it."""
    if not versions:
        return {}
    try:
        with run.connection.begin_nested():
            return results.add(run.connection, run.id, kind, versions)
    except Exception as error:
        if is_outage(error):
            raise
        if len(versions) == 1:
            return dict.fromkeys(versions, Failure(f"{type(error).__name__}: {describe(error)}"))
    items, half = list(versions.items()), len(versions) // 2
    return {**_add(run, kind, dict(items[:half])), **_add(run, kind, dict(items[half:]))}


def _publish(run: Run, kind: str, standings: dict[Key, Standing]) -> None:
    run.standings[kind] = standings
    if run.as_of is None:
        results.publish(run.connection, run.id, kind, standings)
