"""Whether mobility, doses or the parent region would improve the learned models, on India.

Each input is added as one more feature. Simulated examples have none of them, and get zero.
"""

import logging
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.harness import INDIA, report, scratch_home, wavecast
from jobs.options import Options
from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Region, load_snapshot
from models.forecast import ensemble, examples, features
from models.forecast.history import HORIZONS, History, to_log
from models.forecast.panel import SHORTEST_DAYS, Cells, Panel, earlier, lay_out, trailing_sum
from models.scoring import score, weekly_truth
from models.series import Floats, Series

FILES = (
    *("states.csv", "regions.csv"),
    *("cowin_vaccine_data_statewise.csv", "IN_Region_Mobility_Report.csv.gz"),
)
ORIGINS = pd.date_range("2020-07-04", "2021-08-07", freq="21D").date  # mobility ends in August

Input = Callable[[Outbreak, Region, date, date], Floats]


def on_days(series: Series | None, first: date, last: date) -> Floats:
    days = (series or Series(first, np.empty(0))).between(first, last)
    return pd.Series(days.values).ffill().fillna(0).to_numpy()


def nothing(_outbreak: Outbreak, _region: Region, first: date, last: date) -> Floats:
    return on_days(None, first, last)


def mobility(outbreak: Outbreak, region: Region, first: date, last: date) -> Floats:
    """The change in retail visits over two weeks, in units of 10 points."""
    visits = on_days(outbreak.snapshot.series(region.id, "retail_and_recreation"), first, last)
    week = trailing_sum(visits, 7) / 7
    return (week - earlier(week, 14)) / 10


def doses(outbreak: Outbreak, region: Region, first: date, last: date) -> Floats:
    """First doses per head two weeks ago, in units of 20%."""
    given = outbreak.snapshot.counts(region.id, "first_doses")
    return earlier(on_days(given and given.total(), first, last), 14) / region.population / 0.2


def parent(outbreak: Outbreak, region: Region, first: date, last: date) -> Floats:
    """The parent's weekly growth."""
    week = to_log(trailing_sum(on_days(outbreak.repaired(region.parent_id).new, first, last), 7))
    return (week - earlier(week, 7)) / features.GROWTH


def forecast(outbreak: Outbreak, states: list[Region], added: Input) -> Floats:
    histories = [History(outbreak.repaired(each.id).new, 1, each.population) for each in states]
    last = max(each.new.end for each in histories)
    first = last - timedelta(days=lay_out(histories, [True] * len(states))[0].new.shape[1] - 1)
    column = np.array([added(outbreak, each, first, last) for each in states])

    def describe(panel: Panel, cells: Cells) -> features.Situations:
        usual = features.describe(panel, cells)
        extra = column[cells] if panel.new.ndim == 2 else np.zeros(len(usual.features))
        return replace(usual, features=np.column_stack([usual.features, np.arcsinh(extra)]))

    with (
        patch.object(examples, "describe", describe),
        patch.object(ensemble, "describe", describe),
        patch.object(ensemble, "_best_stretch", lambda _panel: 1.0),
    ):
        return ensemble.forecast_pool(histories, [True] * len(states))[ensemble.ENSEMBLE]


def main() -> None:
    logging.disable(logging.WARNING)  # every replay of India cuts its one release by date
    scores = defaultdict(list)
    with scratch_home() as home, home.engine.connect() as connection:
        wavecast(home, "ingest", *(INDIA / name for name in FILES))
        latest = Outbreak(load_snapshot(connection), Options())
        for origin in ORIGINS:
            outbreak = Outbreak(load_snapshot(connection, origin), Options())
            states = [
                each
                for each in outbreak.snapshot.with_cases()
                if each.level == "state" and len(outbreak.repaired(each.id).new) >= SHORTEST_DAYS
            ]
            ends = [
                [outbreak.repaired(each.id).new.end + timedelta(weeks=h) for h in HORIZONS.tolist()]
                for each in states
            ]
            truths = [weekly_truth(latest.cases(each.id)) for each in states]
            truth = np.array(
                [[t.at(end) for end in row] for t, row in zip(truths, ends, strict=True)]
            )
            for added in (nothing, mobility, doses, parent):
                scored = score(forecast(outbreak, states, added), truth)
                scores[added.__name__].append([np.nansum(scored.wis), np.nansum(scored.log_wis)])
    without = np.sum(scores.pop("nothing"), axis=0)
    for name, by_origin in scores.items():
        counts, logs = np.sum(by_origin, axis=0) / without - 1
        report(f"With {name}, WIS changes by", f"{counts:+.1%}, and on logs by {logs:+.1%}")


if __name__ == "__main__":
    main()
