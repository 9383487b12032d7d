"""The instantaneous reproduction number of Cori et al. (2013), and the growth rate."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import gammainc, gammaincinv

from models.series import Floats

# Cori's gamma prior on Rt, with a mean and a standard deviation of 5.
PRIOR_SHAPE = 1.0
PRIOR_RATE = 0.2
# With 12 cases in a window, the posterior's coefficient of variation is under 0.3.
MIN_CASES = 12
# Below this many infectious cases in a window, the prior or imported cases decide Rt.
MIN_INFECTIOUSNESS = 3.0
WEEK_DAYS = 7
# Overdispersion is measured over eight weekly reports, or half as many weeks of daily ones.
DISPERSION_DAYS = 56
ENDS = (0.025, 0.975)


@dataclass(frozen=True)
class SerialInterval:
    """The days between a case and one that it causes: one day plus a gamma variable."""

    mean_days: float
    sd_days: float

    @property
    def weights(self) -> Floats:
        """The chances of 0, 1, 2... days, up to the 99.99th percentile."""
        return _weights(self.mean_days, self.sd_days)

    def infectiousness(self, new: Floats) -> Floats:
        """Lambda_t, the sum over s of w_s new_(t-s)."""
        return _weighted_past(new, self.weights)


@dataclass(frozen=True)
class Reproduction:
    """Rt in the window that ends on each day, with its 95% credible interval. NaN if unknown."""

    mean: Floats
    lower: Floats
    upper: Floats


def estimate_rt(
    new: Floats,
    interval: SerialInterval,
    window_days: int,
    dispersion: Floats | float = 1.0,
    errors: Floats | None = None,
) -> Reproduction:
    """The gamma posterior of shape a + sum(new) and rate b + sum(Lambda) over each window.

    Both are divided by the `dispersion`, which keeps the mean and multiplies the variance.
    `errors` are draws by days of what late reports may yet change in `new`.
    """
    cases = _trailing_sum(new, window_days)
    infectiousness = _trailing_sum(interval.infectiousness(new), window_days)
    is_known = (cases >= MIN_CASES) & (infectiousness >= MIN_INFECTIOUSNESS)
    # A series may begin in mid-outbreak. Its first cases then have infectors that it does
    # not show, which would inflate Rt until it spans 95% of the serial intervals.
    unseen_days = int(np.searchsorted(np.cumsum(interval.weights), 0.95))
    is_known[: unseen_days + window_days - 1] = False

    shape = np.where(is_known, PRIOR_SHAPE + cases, np.nan)
    rate = PRIOR_RATE + infectiousness
    mean = shape / rate
    ends = [gammaincinv(shape / dispersion, level) * dispersion / rate for level in ENDS]
    if errors is not None:
        drawn = np.maximum(new + errors, 0)
        ratios = (PRIOR_SHAPE + _trailing_sum(drawn, window_days)) / (
            PRIOR_RATE + _trailing_sum(interval.infectiousness(drawn), window_days)
        )
        # The two errors are independent, so their logs add in squares.
        late = np.log(np.quantile(np.nan_to_num(ratios, nan=1), ENDS, axis=0) / mean)
        counting = np.log(np.maximum(ends / mean, np.finfo(float).tiny))
        ends = list(mean * np.exp([[-1], [1]] * np.hypot(counting, late)))
    return Reproduction(mean, *ends)


def overdispersion(new: Floats, cadence_days: int) -> Floats:
    """For each day, the variance of recent reports over their mean: 1 for Poisson counts, or more.

    A day is compared with the same weekday a week before, grown as the whole week has. A weekly
    report is compared with the geometric mean of the two around it.
    """
    if cadence_days == 1:
        week = np.nan_to_num(_trailing_sum(new, WEEK_DAYS))
        last_week = _a_week_before(week)
        growth = np.divide(week, last_week, out=np.ones(len(new)), where=last_week > 0)
        found, expected = new, _a_week_before(new) * growth
        # Both days are noisy, and the week's growth takes up a seventh of their difference.
        poisson, days = (found + expected * growth) * 6 / 7, DISPERSION_DAYS // 2
    else:
        reports = WEEK_DAYS * new
        found = _a_week_before(reports)
        expected = np.sqrt(reports * _a_week_before(found))
        poisson, days = found + expected / 2, DISPERSION_DAYS
    ratios = (found - expected) ** 2 / np.maximum(poisson, 1)
    is_tried = np.arange(len(new)) >= 2 * WEEK_DAYS
    total = _weighted_past(ratios * is_tried, np.ones(days))
    tried = _weighted_past(is_tried.astype(float), np.ones(days))
    return np.maximum(total / np.maximum(tried, 1), 1)


def growth_rate(new: Floats) -> Floats:
    """ln(last week's cases / the week before's) / 7, per day. NaN where either week has few."""
    week = _trailing_sum(new, WEEK_DAYS)
    log_week = np.log(np.where(week >= MIN_CASES, week, np.nan))
    rate = np.full(len(new), np.nan)
    rate[WEEK_DAYS:] = (log_week[WEEK_DAYS:] - log_week[:-WEEK_DAYS]) / WEEK_DAYS
    return rate


def memory_days(interval: SerialInterval, window_days: int) -> int:
    """How many days back a day's Rt and growth rate look."""
    return max(len(interval.weights) + window_days, DISPERSION_DAYS + 2 * WEEK_DAYS)


def _trailing_sum(values: Floats, days: int) -> Floats:
    sums = _weighted_past(values, np.ones(days))
    sums[..., : days - 1] = np.nan
    return sums


def _a_week_before(values: Floats) -> Floats:
    return np.append(np.zeros(WEEK_DAYS), values)[: len(values)]


def _weighted_past(values: Floats, weights: Floats) -> Floats:
    if values.ndim > 1:
        return np.array([_weighted_past(row, weights) for row in values])
    return np.convolve(values, weights)[: len(values)] if len(values) else np.empty(0)


@cache
def _weights(mean_days: float, sd_days: float) -> Floats:
    """Cori's discretisation, in which an interval counts towards its two nearest whole days.

    That is the second difference of the gamma distribution function's integral.
    """
    shape = ((mean_days - 1) / sd_days) ** 2
    scale = sd_days**2 / (mean_days - 1)
    longest = int(np.ceil(gammaincinv(shape, 0.9999) * scale)) + 1
    x = np.maximum(np.arange(-2, longest + 1), 0) / scale
    integral = scale * (x * gammainc(shape, x) - shape * gammainc(shape + 1, x))
    weights = np.maximum(np.diff(integral, 2), 0)
    return weights / weights.sum()
