"""Score stored forecasts whose truth has arrived or changed, and no others."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from sqlalchemy import Row

from jobs.outbreak.snapshot import load_snapshot
from jobs.outbreak.targets import Target, result_label
from jobs.runs.run import Run
from jobs.runs.versions import Key, standing
from models.scoring import score
from models.series import Series
from models.truth import period_truth
from store.steps import scores
from store.steps.scores import Measured, Span

log = logging.getLogger(__name__)

# Regions are scored this many at a time, which bounds memory when a whole history is revised.
BATCH = 50


def update(run: Run) -> None:
    # A replay's forecasts are judged by what is known now.
    snapshot = load_snapshot(run.connection) if run.as_of else run.snapshot
    scored = 0
    for target in snapshot.targets():
        region_ids = [region.id for region in snapshot.with_target(target)]
        for start in range(0, len(region_ids), BATCH):
            batch = {
                each: snapshot.counts(each, target.count)
                for each in region_ids[start : start + BATCH]
            }
            scored += _score(
                run, target, {each: period_truth(it) for each, it in batch.items() if it}
            )
    if scored:
        log.info("scores: %d forecasts scored", scored)


def _score(run: Run, target: Target, truths: Mapping[str, Series]) -> int:
    measured = Measured(target.count, target.period.value)
    before = {
        region_id: Series(row.start_date, np.array(row.weeks, dtype=float))
        for region_id, row in scores.truths(run.connection, measured, list(truths)).items()
    }
    spans = [span for each in truths for span in _changes(each, before.get(each), truths[each])]
    scores.replace_truths(
        run.connection,
        measured,
        [
            {"region_id": each, "start_date": truths[each].start, "weeks": truths[each].values}
            for each in sorted({span.region_id for span in spans})
        ],
    )
    made, keys = (
        standing(run, "forecast"),
        [Key(each, result_label(target.count)) for each in truths],
    )
    fresh = [made[key].result_id for key in keys if key in made]
    due = scores.due(run.connection, measured, spans, [each for each in fresh if each is not None])
    if due:
        scores.replace_scores(run.connection, due, _rows(due, truths))
    return len(due)


def _changes(region_id: str, old: Series | None, new: Series) -> list[Span]:
    if old is None:
        return [Span(region_id, new.start, new.end)]
    first, last = min(old.start, new.start), max(old.end, new.end)
    was, now = old.between(first, last), new.between(first, last)
    differs = ~np.isclose(was.values, now.values, rtol=0, equal_nan=True)
    edges = np.flatnonzero(np.diff(differs, prepend=False, append=False))
    return [Span(region_id, now.day(low), now.day(high - 1)) for low, high in edges.reshape(-1, 2)]


def _rows(due: Sequence[Row[Any]], truths: Mapping[str, Series]) -> Iterator[dict[str, Any]]:
    observed = np.array([truths[row.region_id].at(row.end_date) for row in due])
    columns = vars(score(np.array([row.quantiles for row in due], dtype=float), observed))
    for at in np.flatnonzero(np.isfinite(observed)).tolist():
        row = due[at]
        yield {
            "result_id": row.result_id,
            "model": row.model,
            "horizon": row.horizon,
            "observed": observed[at],
            **{name: values[at] for name, values in columns.items()},
        }
