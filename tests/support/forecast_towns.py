"""A few made-up towns, and the forecasting steps run on them."""

from datetime import timedelta

import numpy as np

from jobs.options import Options
from jobs.runs.run import open_run
from jobs.steps import forecast, outlook, scores
from tests.support.case_series import MONDAY, bells, noisy

TOWNS = {
    name: noisy(bells(140, (peak, 400), floor=30), seed)
    for seed, (name, peak) in enumerate({"Ash": 70, "Birch": 85, "=1+1": 100}.items())
}


def day(index):
    return MONDAY + timedelta(days=index)


def first_days(count, towns=TOWNS):
    return {name: counts[:count] for name, counts in towns.items()}


def load(cli, folder, towns, *flags):
    """NaN stands for a day without a row."""
    lines = [
        f"{day(index)},{name},{count:.0f}"
        for name, counts in towns.items()
        for index, count in enumerate(counts)
        if np.isfinite(count)
    ]
    file = folder / "cases.csv"
    file.write_text("\n".join(["date,region,new_cases", *lines, ""]))
    loaded = cli("ingest", file, "--accept", *flags)
    assert loaded.exit_code == 0, loaded.stderr


def run_steps(engine, as_of=None):
    with open_run(engine, "run", Options(), as_of) as run:
        for step in (forecast, outlook, scores):
            step.update(run)
    return run
