"""The weeks or months up to an origin: as they stand, and as they may end up."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from models.nowcast.completion import DRAWS, Nowcast
from models.nowcast.revisions import Ints
from models.nowcast.triangle import Cadence
from models.quantiles import LEVELS
from models.series import Counts, Floats

HORIZONS = range(-4, 1)
"""Horizon 0 is the week that ends on the origin, or the last month that had ended by then."""

AS_IT_STOOD, NOWCAST = "baseline", "ensemble"
"""The models' names, which are those of a forecast's yardstick and of what is published."""

# The standard deviation of the log of a week that has no report yet, around the week before it.
UNREPORTED_CHANGE = 0.35
# A region that has been silent for more weeks or months than this gets no nowcast in a backtest.
LONGEST_LAG_PERIODS = 4


@dataclass(frozen=True)
class Sums:
    reported: Floats
    draws: Floats
    """Draws by periods. There is a single draw where all is known."""

    def quantiles(self, levels: Floats = LEVELS) -> Floats:
        """Periods by levels."""
        return np.maximum(np.quantile(self.draws, levels, axis=0).T.round(), 0)

    def by_model(self) -> dict[str, Floats]:
        return {
            AS_IT_STOOD: np.outer(self.reported, np.ones(len(LEVELS))),
            NOWCAST: self.quantiles(),
        }


@dataclass(frozen=True)
class RecentReports:
    """Each covers the days after position `after` up to `last`."""

    after: Ints
    last: Ints
    reported: Floats
    completed: Floats
    share: Floats
    draws: Floats

    def quantiles(self, levels: Floats) -> Floats:
        """Levels by reports. Every interval holds the completed count."""
        found, is_low = np.quantile(self.draws, levels, axis=0).round(), levels[:, None] < 0.5
        return np.where(
            is_low, np.minimum(found, self.completed), np.maximum(found, self.completed)
        )


def covered_days(counts: Counts) -> tuple[Ints, Ints]:
    """The position of each report of new counts, and that of the day before those it covers."""
    new = counts.new()
    reports, cadence = np.flatnonzero(np.isfinite(new.values)), Cadence.of(counts)
    if cadence is Cadence.MONTHLY:
        return reports, reports - np.array(
            [new.day(each).day for each in reports.tolist()], np.intp
        )
    return reports, np.append(reports[:1] - cadence.days, reports[:-1])


def period_sums(counts: Counts, nowcast: Nowcast | None, ends: Sequence[date]) -> Sums:
    """Days after the last report go on at the rate of the week or month before them."""
    new, (reports, starts) = counts.new(), covered_days(counts)
    if not reports.size:
        return Sums(np.zeros(len(ends)), np.zeros((1, len(ends))))
    # The last of these periods is the one that ends with the last report.
    ends = [*ends, new.day(reports[-1])]
    high = np.array([new.index(end) for end in ends])
    low = np.array([new.index(counts.period.start(end)) - 1 for end in ends])
    inside = np.minimum(high, reports[:, None]) - np.maximum(low, starts[:, None])
    parts = np.maximum(inside, 0) / (reports - starts)[:, None]
    reported = new.values[reports] @ parts
    draws = reported[None]
    if nowcast:
        draws = draws + nowcast.draws() @ parts[reports.searchsorted(nowcast.positions)]
    ahead = np.maximum(high - reports[-1], 0) / (high - low)
    if ahead.any():
        random = np.random.default_rng(0)
        change = UNREPORTED_CHANGE * np.sqrt(ahead) * random.normal(size=(DRAWS, 1))
        rate = (np.maximum(draws[:, -1:], 0) + 0.5) * np.exp(change)
        draws = draws + random.poisson(rate * np.minimum(ahead, 1))
    return Sums(np.maximum(reported[:-1].round(), 0), draws[:, :-1])


def recent_reports(nowcast: Nowcast) -> RecentReports:
    """Those of the periods in `HORIZONS`, and any earlier ones that have not settled."""
    counts = nowcast.reported
    new, (reports, starts) = counts.new(), covered_days(counts)
    first = counts.period.start(counts.period.end(new.end, HORIZONS[0]))
    is_shown = reports >= new.index(min(first, nowcast.unsettled_from or first))
    is_open = reports.searchsorted(nowcast.positions)
    reported = new.values[reports]
    completed, share = reported.copy(), np.ones(len(reports))
    completed[is_open] += nowcast.medians()
    share[is_open] = nowcast.share
    share = np.where(np.isnan(share), (reported + 1e-9) / (completed + 1e-9), share)
    draws = np.tile(reported[is_shown], (DRAWS, 1))
    both = is_shown[is_open]
    draws[:, is_open[both] - is_shown.argmax()] += nowcast.draws()[:, both]
    counted = reported[is_shown], completed[is_shown], np.minimum(share, 1)[is_shown]
    return RecentReports(starts[is_shown], reports[is_shown], *counted, draws)
