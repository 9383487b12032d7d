"""Score stored forecasts and nowcasts whose truth has settled or changed, and no others."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from sqlalchemy import Connection, Row

from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import load_snapshot
from jobs.outbreak.targets import Target, result_label
from jobs.runs.run import Run
from jobs.runs.versions import Key, attempt, standing
from models.scoring import score
from models.series import Series
from store.steps import scores
from store.steps.scores import Measured, Span

log = logging.getLogger(__name__)

# Regions are scored this many at a time, which bounds memory when a whole history is revised.
BATCH = 50


def update(run: Run) -> None:
    # A replay's forecasts are judged by what is known now.
    outbreak = Outbreak(load_snapshot(run.connection), run.options) if run.as_of else run.outbreak
    scored = 0
    for target in outbreak.snapshot.targets():
        region_ids = [region.id for region in outbreak.snapshot.with_target(target)]
        for start in range(0, len(region_ids), BATCH):
            truths = {
                each: truth
                for each in region_ids[start : start + BATCH]
                # A region whose nowcast fails has that failure on record, and keeps its scores.
                if isinstance(
                    truth := attempt(partial(outbreak.truth, count=target.count), each), Series
                )
            }
            scored += _score(run, target, truths)
    if scored:
        log.info("scores: %d forecasts scored", scored)


def _score(run: Run, target: Target, truths: Mapping[str, Series]) -> int:
    measured = Measured(target.count, target.period.value)
    before = _stored_truths(run.connection, measured, list(truths))
    spans = [span for each in truths for span in _changes(each, before.get(each), truths[each])]
    scores.replace_truths(
        run.connection,
        measured,
        [
            {"region_id": each, "start_date": truths[each].start, "weeks": truths[each].values}
            for each in sorted({span.region_id for span in spans})
        ],
    )
    keys = [Key(each, result_label(target.count)) for each in truths]
    kinds = (standing(run, kind) for kind in ("forecast", "nowcast"))
    fresh = [made[key].result_id for made in kinds for key in keys if key in made]
    due = scores.due(run.connection, measured, spans, [each for each in fresh if each is not None])
    if due:
        scores.replace_scores(run.connection, due, _rows(due, truths))
    return len(due)


def score_added(
    connection: Connection, target: Target, region_ids: Sequence[str], result_ids: Sequence[int]
) -> None:
    """Score forecasts that were stored between runs. Later runs keep their scores current."""
    measured = Measured(target.count, target.period.value)
    if due := scores.due(connection, measured, [], result_ids):
        truths = _stored_truths(connection, measured, region_ids)
        scores.replace_scores(connection, due, _rows(due, truths))


def _stored_truths(
    connection: Connection, target: Measured, ids: Sequence[str]
) -> dict[str, Series]:
    return {
        region_id: Series(row.start_date, np.array(row.weeks, dtype=float))
        for region_id, row in scores.truths(connection, target, ids).items()
    }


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
