"""statsforecast's AutoETS and AutoARIMA at the India backtest's origins, as a hubverse table.

statsforecast needs pandas below 3, so this runs in an environment of its own:

    python -m venv /tmp/sf && /tmp/sf/bin/pip install statsforecast
    /tmp/sf/bin/python -m benchmarks.statsforecast_india statsforecast.csv
    python -m benchmarks.accuracy india-cases --beside statsforecast.csv
"""

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from statsforecast.models import AutoARIMA, AutoETS

from models.quantiles import LEVELS

INDIA = Path(__file__).resolve().parents[2] / "shared" / "data" / "india"
ORIGINS = pd.date_range("2020-07-04", "2021-10-02", freq="7D")
# statsforecast gives central intervals, named by their width in percent.
WIDTHS = [round(abs(200 * level - 100)) for level in LEVELS]


def forecasts(state: str, totals: pd.Series) -> Iterator[tuple[object, ...]]:
    for origin in ORIGINS:
        weeks = np.diff(totals[:origin].to_numpy(float)[::-7][::-1])
        for model in (AutoETS(), AutoARIMA()):
            made = model.forecast(weeks, h=4, level=sorted(set(WIDTHS) - {0}))
            for level, width in zip(LEVELS, WIDTHS, strict=True):
                key = f"{'lo' if level < 0.5 else 'hi'}-{width}" if width else "mean"
                for horizon, value in enumerate(np.maximum(made[key], 0), start=1):
                    yield str(model), origin.date(), state, horizon, level, value


def main(out: str) -> None:
    warnings.simplefilter("ignore")
    table = pd.read_csv(INDIA / "states.csv", parse_dates=["Date"])
    totals = table.pivot(index="Date", columns="State", values="Confirmed").asfreq("D").ffill()
    states = pd.read_csv(INDIA / "published_waves.csv")["state"].unique()
    rows = [row for state in states for row in forecasts(state, totals[state].dropna())]
    columns = ["model_id", "reference_date", "location", "horizon", "output_type_id", "value"]
    pd.DataFrame(rows, columns=columns).to_csv(out, index=False)


if __name__ == "__main__":
    main(sys.argv[1])
