"""Faults put into real running totals, and how far they move next week's forecast."""

import numpy as np

from jobs.backtest.replay import Wanted, replay
from jobs.options import Options
from jobs.outbreak.snapshot import Region, Snapshot
from jobs.outbreak.targets import WEEKLY_CASES, Target
from models.forecast.ensemble import ENSEMBLE
from models.quantiles import MEDIAN
from models.series import Counts, Series
from tests.support.case_series import until


def tenfold(totals, days_back):
    day = len(totals) - 1 - days_back
    return totals + 9 * (totals[day] - totals[day - 1]) * (np.arange(len(totals)) >= day)


FAULTS = {
    "tenfold last day": lambda totals: tenfold(totals, 0),
    "tenfold day, three days back": lambda totals: tenfold(totals, 3),
    "last three days absent": lambda totals: totals[:-3],
    "last three days frozen": lambda totals: np.append(totals[:-3], [totals[-4]] * 3),
}


def next_week(totals_by_name, origin, fault=lambda totals: totals):
    """Each region's median for the seven days after the origin, with the fault in all of them."""
    known = {name: until(counts, origin).reported for name, counts in totals_by_name.items()}
    cases = {
        name: Counts(Series(totals.start, fault(totals.values)), is_cumulative=True)
        for name, totals in known.items()
    }
    regions = {name: Region(name, name, name, "state") for name in cases}
    snapshot = Snapshot(origin, regions, metrics={"cases": cases})
    made = replay(Options(), Wanted({WEEKLY_CASES: Target("cases")}), snapshot).made
    weekly = next(each.by_region for each in made if each.model == ENSEMBLE)
    return np.array([weekly[name][0, MEDIAN] for name in cases])
