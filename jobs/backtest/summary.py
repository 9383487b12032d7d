"""A backtest's scores against the latest data, by model and by whatever else is asked for."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache

import numpy as np
import pandas as pd

from jobs.backtest import Backtest
from jobs.outbreak.targets import WAVE_TOTAL
from jobs.steps.outlook import final_wave
from models.forecast.ensemble import ENSEMBLE
from models.scoring import score
from models.series import Series

_MEANS = ["wis", "dispersion", "overprediction", "underprediction"]
_SHARES = ["coverage_50", "coverage_95", "bias"]
_FORECAST = ["target", "origin", "region_id", "horizon"]


def summarize(backtest: Backtest, by: Sequence[str] = ()) -> pd.DataFrame:
    """`by` may hold region, level, horizon and origin. Empty if no truth is known yet."""
    frames = [*_period_scores(backtest), *_wave_scores(backtest)]
    scored = pd.concat(frames).dropna(subset="wis").astype({"horizon": "Int64"})
    regions = backtest.truth.snapshot.regions
    scored["region"] = scored["region_id"].map(lambda each: regions[each].label)
    scored["level"] = scored["region_id"].map(lambda each: regions[each].level)
    baseline = scored.loc[scored["model"] == "baseline", [*_FORECAST, "wis", "log_wis"]]
    scored = scored.merge(baseline, "left", _FORECAST, suffixes=("", "_baseline"))
    for name in ("wis", "log_wis"):
        scored[f"{name}_paired"] = scored[name].where(scored["wis_baseline"].notna())

    groups = scored.groupby(["target", *by, "model"], dropna=False)
    table = groups.size().to_frame("forecasts")
    for name in ("wis", "log_wis"):
        yardstick = groups[f"{name}_baseline"].sum().replace(0, np.nan)
        table[f"relative_{name}"] = groups[f"{name}_paired"].sum() / yardstick
    return table.join(groups[_SHARES + _MEANS].mean()).reset_index()


def _period_scores(backtest: Backtest) -> Iterator[pd.DataFrame]:
    @cache
    def truth_of(region_id: str, count: str) -> Series:
        counts = backtest.truth.snapshot.counts(region_id, count)
        return backtest.truth.truth(region_id, count) if counts else Series(date.min, np.empty(0))

    for replay in backtest.replays:
        for made in replay.made:
            ids, ends = list(made.by_region), made.end_dates
            quantiles = np.concatenate(list(made.by_region.values()))
            truths = (truth_of(each, made.target.count) for each in ids)
            observed = np.array([truth.at(end) for truth in truths for end in ends.values()])
            yield pd.DataFrame(vars(score(quantiles, observed))).assign(
                target=made.name,
                model=made.model,
                origin=replay.origin,
                region_id=np.repeat(ids, len(ends)),
                horizon=np.tile(list(ends), len(ids)),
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
