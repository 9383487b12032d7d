"""What another count of the same regions says about this one, as cases do about deaths.

If deaths are a share of the cases d weeks before, their next change is the growth that cases had
d weeks earlier, less whatever deaths have run ahead of that share. A weighted sum of the columns
here can state that for any delay up to four weeks, so the delay is learned with the weights.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models.forecast.clues import Clue
from models.forecast.damped import FASTEST_GROWTH
from models.forecast.features import GROWTH
from models.forecast.history import Horizons, to_log
from models.forecast.panel import Cells, Panel, earlier, pool_mean, trailing_sum, weekly_growth
from models.series import Counts, Floats, Series

# The share is that of these last days: short for one that drifts fast, long for a noisy one.
SHARE_DAYS = 21, 56
# For this long past its last day, a leader repeats the week before. Then it is not used.
STALE_DAYS = 7
# Cases and admissions before deaths, and one to spare. Each costs time, and may fit by chance.
MOST_LEADERS = 3
# A count much smaller than another is a noisier view of it, and mostly a later one.
SMALLEST_SHARE = 1 / 3


def may_lead(pairs: Sequence[tuple[Counts | None, Counts | None]]) -> bool:
    """Whether the first count of each region's pair is large enough to lead the second."""
    totals = [[each.total().values[-1] for each in (a, b)] for a, b in pairs if a and b]
    return bool(totals) and sum(a - SMALLEST_SHARE * b for a, b in totals) > 0


def leader_clues(panel: Panel, others: Sequence[Sequence[Series | None]]) -> list[Clue]:
    """Those of the counts whose growth has best foreshadowed the panel's, the best first."""

    def laid_out(other: Sequence[Series | None]) -> Panel:
        new = panel.aligned(other)
        return replace(panel, new=np.where(np.isnan(new), earlier(new, STALE_DAYS), new))

    def likeness(other: Sequence[Series | None]) -> float:
        before = _growth(laid_out(other))
        before = earlier(before, 7) + earlier(before, 14)
        return float((own * before).sum() / (np.linalg.norm(before) + 1e-9))

    if len(others) > 1:
        own = _growth(panel) * panel.say
        others = sorted(others, key=likeness, reverse=True)[:MOST_LEADERS]
    return [_clue(panel, laid_out(other)) for other in others]


def _growth(panel: Panel, days: int = 7) -> Floats:
    growth = weekly_growth(panel.filled, days).clip(-FASTEST_GROWTH, FASTEST_GROWTH)
    return growth * panel.has_two_weeks


def _clue(panel: Panel, leader: Panel) -> Clue:
    """Where the leader is unknown, the clue is zero."""
    is_known = leader.has_two_weeks
    week, four_days = _growth(leader), _growth(leader, 4)
    columns = [four_days, *(earlier(week, days) for days in (0, 7, 14, 21))]
    columns.append(pool_mean(week, panel.say * is_known))
    delayed = np.mean([earlier(leader.week, days) for days in (7, 14, 21)], axis=0)
    for days in SHARE_DAYS:
        columns.append(_above_mean(panel.week, days) - _above_mean(delayed, days))

    def at(cells: Cells, _horizons: Horizons) -> Floats:
        values = np.column_stack([each[cells] * is_known[cells] for each in columns])
        return np.arcsinh(values / GROWTH)[:, None]

    return Clue(at)


def _above_mean(week: Floats, days: int) -> Floats:
    return to_log(week) - to_log(trailing_sum(week, days) / days)
