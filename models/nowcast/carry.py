"""A nowcast's uncertainty, carried into what is computed from the completed counts."""

import numpy as np
from scipy.special import ndtri

from models.forecast.history import from_log, to_log
from models.nowcast.completion import Nowcast
from models.nowcast.errors import GRID
from models.nowcast.sums import covered_days, period_sums
from models.quantiles import LEVELS, MEDIAN
from models.series import Floats, Series

# An error in the last week is also one in its growth, which adds up to this much to it.
GROWTH_ERROR = 0.5
# Every fifth draw is enough for the ends of a 95% interval.
THINNING = 5


def last_period_doubt(nowcast: Nowcast) -> Floats:
    """Equally likely errors in the log of the last week's or month's completed count."""
    counts = nowcast.reported
    draws = period_sums(counts, nowcast, [counts.reported.end]).draws[:, 0]
    logs = to_log(np.maximum(np.quantile(draws, (np.arange(50) + 0.5) / 50), 0))
    return logs - np.median(logs)


def widen(quantiles: Floats, doubt: Floats | None) -> Floats:
    """A forecast, as horizons from 1 by levels, with the doubt about its start added on logs."""
    if doubt is None or not doubt.any():
        return quantiles
    logs, wider = to_log(quantiles), []
    for horizon, row in enumerate(logs, 1):
        own = np.interp(ndtri(GRID), ndtri(LEVELS), row)
        carried = (1 + GROWTH_ERROR * (1 - 0.5**horizon)) * doubt
        wider.append(np.quantile(own[:, None] + carried, LEVELS))
    # The median stays, and no level moves towards it.
    side = np.sign(np.arange(len(LEVELS)) - MEDIAN)
    return from_log(logs + side * np.maximum(side * (wider - logs), 0))


def daily_errors(nowcast: Nowcast, days: Series) -> Floats:
    """Draws by `days` of the final count less the completed one. A report's days share alike."""
    errors = nowcast.draws()[::THINNING] - nowcast.medians()
    reports, starts = covered_days(nowcast.reported)
    after = starts[reports.searchsorted(nowcast.positions)][:, None]
    last = nowcast.positions[:, None]
    each = nowcast.reported.reported.index(days.start) + np.arange(len(days))
    return errors @ (((each > after) & (each <= last)) / (last - after))
