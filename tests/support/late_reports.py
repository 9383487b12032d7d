"""Sources whose reports come late, release by release."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from models.nowcast.revisions import EPOCH, Revisions
from models.periods import Period
from models.series import Counts, Series

MONDAY = (date(2021, 1, 4) - EPOCH).days
# The shares that are reported after 0, 1, 2... days.
DAILY_DELAYS = np.diff(1 - 0.8 ** np.arange(1, 30), prepend=0, append=1)
WEEKLY_DELAYS = [0.05, 0.4, 0.3, 0.12, 0.06, 0.04, 0.02, 0.01]


def as_date(day):
    return EPOCH + timedelta(days=int(day))


def report(means, delays=DAILY_DELAYS, step=1, seed=0):
    """The final counts, and a row for each value that a period had."""
    random = np.random.default_rng(seed)
    final = random.poisson(means)
    known = random.multinomial(final, delays).cumsum(axis=1)
    period, delay = np.nonzero(np.diff(known, prepend=-1))
    day = MONDAY + step * period
    return final, Revisions(day, day + step * delay, known[period, delay].astype(float))


def loaded_on(revisions, days):
    """The same source, if its file is only fetched on these days."""
    days = np.asarray(days)
    kept = revisions.released <= days[-1]
    released = days[days.searchsorted(revisions.released[kept])]
    return Revisions(revisions.day[kept], released, revisions.value[kept])


def known_on(revisions, day, is_cumulative=False, period=Period.WEEK):
    kept = revisions.released <= day
    known = Revisions(revisions.day[kept], revisions.released[kept], revisions.value[kept])
    values = np.full(np.ptp(known.day) + 1, np.nan)
    values[known.day - known.day.min()] = known.value
    return Counts(Series(as_date(known.day.min()), values), is_cumulative, period), known


def write_releases(path, by_region, last_release):
    columns = {
        region: pd.DataFrame(
            {
                "released": each.released.astype("datetime64[D]"),
                "date": each.day.astype("datetime64[D]"),
                "new_cases": each.value.astype(int),
            }
        )[each.released <= last_release].drop_duplicates(["released", "date"], keep="last")
        for region, each in by_region.items()
    }
    pd.concat(columns, names=["region"]).droplevel(1).to_csv(path)
    return path
