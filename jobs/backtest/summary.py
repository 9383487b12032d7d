"""A backtest's scores against the latest data, by model and by whatever else is asked for."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import cache

import numpy as np
import pandas as pd

from jobs.backtest import Backtest
from jobs.exports.hubverse import WAVE_TOTAL, WEEKLY_CASES
from jobs.steps.outlook import final_wave
from models.forecast.ensemble import ENSEMBLE
from models.forecast.history import HORIZONS
from models.scoring import score, weekly_truth
from models.series import Series

_MEANS = ["wis", "dispersion", "overprediction", "underprediction"]
_SHARES = ["coverage_50", "coverage_95", "bias"]
_WEEK = ["target", "origin", "region_id", "horizon"]


def summarize(backtest: Backtest, by: Sequence[str] = ()) -> pd.DataFrame:
    """`by` may hold region, level, horizon and origin. Empty if no truth is known yet."""
    frames = [*_weekly_scores(backtest), *_wave_scores(backtest)]
    scored = pd.concat(frames).dropna(subset="wis").astype({"horizon": "Int64"})
    regions = backtest.truth.snapshot.regions
    scored["region"] = scored["region_id"].map(lambda each: regions[each].label)
    scored["level"] = scored["region_id"].map(lambda each: regions[each].level)
    baseline = scored.loc[scored["model"] == "baseline", [*_WEEK, "wis", "log_wis"]]
    scored = scored.merge(baseline, "left", _WEEK, suffixes=("", "_baseline"))
    for name in ("wis", "log_wis"):
        scored[f"{name}_paired"] = scored[name].where(scored["wis_baseline"].notna())

    groups = scored.groupby(["target", *by, "model"], dropna=False)
    table = groups.size().to_frame("forecasts")
    for name in ("wis", "log_wis"):
        yardstick = groups[f"{name}_baseline"].sum().replace(0, np.nan)
        table[f"relative_{name}"] = groups[f"{name}_paired"].sum() / yardstick
    return table.join(groups[_SHARES + _MEANS].mean()).reset_index()


def _weekly_scores(backtest: Backtest) -> Iterator[pd.DataFrame]:
    @cache
    def weeks(region_id: str) -> Series:
        counts = backtest.truth.snapshot.counts(region_id)
        return weekly_truth(counts) if counts else Series(date.min, np.empty(0))

    for replay in backtest.replays:
        ends = [replay.origin + timedelta(weeks=horizon) for horizon in HORIZONS.tolist()]
        for model, by_region in replay.weekly.items():
            ids, quantiles = list(by_region), np.concatenate(list(by_region.values()))
            truth = np.array([weeks(each).at(end) for each in ids for end in ends])
            yield pd.DataFrame(vars(score(quantiles, truth))).assign(
                target=WEEKLY_CASES,
                model=model,
                origin=replay.origin,
                region_id=np.repeat(ids, len(HORIZONS)),
                horizon=np.tile(HORIZONS, len(ids)),
            )


def _wave_scores(backtest: Backtest) -> Iterator[pd.DataFrame]:
    """A wave that has not ended has no truth yet."""
    for replay in backtest.replays:
        if not replay.outlooks:
            continue
        ended = [final_wave(backtest.truth, each) for each in replay.outlooks]
        truth = np.array([max(wave.cases, 0) if wave else np.nan for wave in ended])
        quantiles = np.array([each.outlook.total for each in replay.outlooks])
        yield pd.DataFrame(vars(score(quantiles, truth))).assign(
            target=WAVE_TOTAL,
            model=ENSEMBLE,
            origin=replay.origin,
            region_id=[each.region_id for each in replay.outlooks],
            horizon=np.nan,
        )
