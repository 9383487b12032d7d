"""Made-up and real case series, and the faults that sources put into them."""

from datetime import date

import numpy as np
import pandas as pd

from models.series import Counts, Series

MONDAY = date(2021, 1, 4)


def new_counts(values, start=MONDAY):
    return Counts(Series(start, np.array(values, dtype=float)), is_cumulative=False)


def as_totals(values, history=0):
    """The same days as running totals, after a first report of `history`."""
    totals = history + np.cumsum([0, *values], dtype=float)
    return Counts(Series(date(2021, 1, 3), totals), is_cumulative=True)


def noisy(means, seed=0):
    return np.random.default_rng(seed).poisson(means).astype(float)


def steady(rate, days=70):
    return noisy(np.full(days, rate))


def bells(days, *peaks, floor=0.0, width=18):
    """Mean daily cases with a bell for each (day, height)."""
    time = np.arange(days)
    return floor + sum(height * np.exp(-(((time - day) / width) ** 2) / 2) for day, height in peaks)


def until(counts, day):
    return Counts(counts.reported.between(counts.reported.start, day), counts.is_cumulative)


def india_states(shared):
    table = pd.read_csv(shared / "data" / "india" / "states.csv", parse_dates=["Date"])
    totals = {
        name: rows.set_index("Date").Confirmed.asfreq("D") for name, rows in table.groupby("State")
    }
    return {
        name: Counts(Series(total.index[0].date(), total.to_numpy(float)), is_cumulative=True)
        for name, total in totals.items()
    }


def published_states(shared):
    names = pd.read_csv(shared / "data" / "india" / "published_waves.csv").state.unique()
    states = india_states(shared)
    return {name: states[name] for name in names}
