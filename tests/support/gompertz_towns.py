"""Two towns whose cases follow known curves, for the tests of the curve jobs."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from jobs.options import Options
from jobs.runs.run import open_run
from jobs.steps import curves, vaccine_effects
from models.curves.gompertz import GC, Curve

START = date(2021, 1, 1)
WAVE = Curve(GC, np.log(40_000), 8.0, (-0.06,))
WAVE_DAYS = 120


def day(number):
    return START + timedelta(days=number - 1)


def two_waves(days):
    """Running totals of the same wave twice, the second from day 121."""
    daily = np.diff(WAVE.at(np.arange(WAVE_DAYS + 1.0)))
    return np.cumsum(np.random.default_rng(5).poisson(np.tile(daily, 2)), dtype=float)[:days]


def load(cli, folder, totals, pinned=(), **columns):
    """Ingest each region's totals, leaving out days that are NaN, and pin both waves of some."""
    rows = pd.concat(
        pd.DataFrame(
            {"date": pd.date_range(START, periods=len(values)), "region": name, "cases": values}
            | {column: by_region.get(name) for column, by_region in columns.items()}
        )
        for name, values in totals.items()
    )
    rows.dropna(subset="cases").to_csv(folder / "counts.csv", index=False)
    done = cli("ingest", folder / "counts.csv", "--counts", "cumulative")
    assert done.exit_code == 0, done.stderr
    if pinned:
        lines = [f"{name},1,{START},{day(120)}\n{name},2,{day(121)},\n" for name in pinned]
        (folder / "pins.csv").write_text("region,wave,start,end\n" + "".join(lines))
        assert cli("ingest", folder / "pins.csv").exit_code == 0


def refit(engine, as_of=None, **settings):
    """Run both curve jobs, and count the results that they made anew."""
    options = Options(compute={"cores": 1}, **settings)
    with open_run(engine, "run", options, as_of) as run:
        curves.update(run)
        vaccine_effects.update(run)
    assert not run.tally.failed.total()
    return dict(+run.tally.computed)
