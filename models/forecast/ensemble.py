"""The learned models of one pool, their average, and its calibration on past errors."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import make_interp_spline

from models.forecast.clues import Clue, hints
from models.forecast.damped import WIDENING, WIDENING_POWER, trend
from models.forecast.examples import (
    EXAMPLES,
    Examples,
    draw_cells,
    examples_at,
    own_cells,
    topped_up,
)
from models.forecast.features import describe
from models.forecast.history import (
    ALL_HORIZONS,
    FAR_HORIZONS,
    HORIZONS,
    History,
    Horizons,
    from_log,
    to_log,
)
from models.forecast.leaders import leader_clues
from models.forecast.panel import Cells, Panel, lay_out
from models.forecast.registry import LEARNED
from models.forecast.season import season_clues
from models.quantiles import MEDIAN
from models.scoring import wis
from models.series import Floats, Series

ENSEMBLE = "ensemble"

FEWEST_REGIONS = 2
# The members are trained again without these last days, and tried on them.
TRIAL_DAYS = 56
TRIALS = 1000
# A trial finds one number, for which rougher members do.
TRIAL_EXAMPLES = 6000
# The widths that are tried. Eight calm weeks are no reason to narrow the intervals much.
STRETCHES = np.geomspace(0.9, 2.5, 24)
# Eight weeks are few, so the width moves only this share of the way, on the log scale.
TRUST = 0.5


def forecast_pool(
    histories: Sequence[History],
    is_member: Sequence[bool],
    others: Sequence[Sequence[Series | None]] = (),
    weeks: int = len(HORIZONS),
) -> dict[str, Floats]:
    """By model, counts as regions by horizons by levels.

    `others` holds the regions' other counts, each in the order of `histories`. There is no
    ensemble for a lone region, or before there are past errors to calibrate it on.
    """
    panel, origins = lay_out(histories, is_member)
    clues = [*leader_clues(panel, others), *season_clues(panel, histories)]
    changes = _predict(panel, panel, origins, clues, HORIZONS)
    if weeks > len(HORIZONS):
        far = _predict(panel, panel, origins, clues, FAR_HORIZONS)
        changes = {name: _joined(near, far[name])[:, :weeks] for name, near in changes.items()}
    if sum(is_member) >= FEWEST_REGIONS and (stretch := _best_stretch(panel, clues)):
        changes[ENSEMBLE] = _stretched(_average(changes), stretch**TRUST)
    level = to_log(panel.week[origins])[:, None, None]
    return {name: from_log(level + change) for name, change in changes.items()}


def _predict(
    studied: Panel, panel: Panel, cells: Cells, clues: Sequence[Clue], horizons: Horizons
) -> dict[str, Floats]:
    """Each member's quantiles of the change in the log count, at cells of `panel`."""
    past = own_cells(studied)
    own, now = examples_at(studied, past, horizons), describe(panel, cells)
    before, hint = hints(clues, own, past, now.features, cells, horizons)
    count = EXAMPLES if studied is panel else TRIAL_EXAMPLES
    examples = topped_up(Examples(own.features, own.surprises - before), studied, horizons, count)
    expected, widening = trend(now.growth, horizons), horizons[:, None] ** WIDENING_POWER
    return {
        name: expected[..., None] + widening * (hint[..., None] + model(examples, now.features))
        for name, model in LEARNED.items()
    }


def _joined(near: Floats, far: Floats) -> Floats:
    """Every horizon: those between the far ones lie on a line."""
    line = make_interp_spline([*HORIZONS, *FAR_HORIZONS], np.hstack([near, far]), k=1, axis=1)
    return np.hstack([near, line(ALL_HORIZONS[len(HORIZONS) :])])


def _best_stretch(panel: Panel, clues: Sequence[Clue]) -> float | None:
    """The width that would have scored best in weeks that the members had not seen."""
    days = panel.teaching_days()
    if not days[:, :-TRIAL_DAYS].any():
        return None
    days[:, : -TRIAL_DAYS - 1] = False
    if not days.any():
        return 1.0
    cells = draw_cells(panel, days, TRIALS)
    forecasts = _average(_predict(panel.without_last(TRIAL_DAYS), panel, cells, clues, HORIZONS))
    truth = panel.changes(cells, HORIZONS)
    losses = [np.nanmean(wis(_stretched(forecasts, each), truth) / WIDENING) for each in STRETCHES]
    return float(STRETCHES[np.argmin(losses)])


def _average(changes: dict[str, Floats]) -> Floats:
    return np.mean(list(changes.values()), axis=0)


def _stretched(quantiles: Floats, factor: float) -> Floats:
    median = quantiles[..., MEDIAN, None]
    return median + factor * (quantiles - median)
