"""What a pool knows beyond its own recent counts, and how far past errors bear it out.

A clue's hint is what a regression on the features and the clue expects, less what one on the
features alone expects. So a clue that says nothing new hints at nothing, and the simulated
examples, which have no clues, stay valid beside the pool's own.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.forecast.examples import Examples
from models.forecast.history import YEAR_DAYS, Horizons
from models.forecast.panel import Cells, joined_cells
from models.series import Floats

Folds = NDArray[np.intp]

# A fold is four weeks of the year, in all years: one year's season is a clue to another's, so
# they must be left out together.
FOLDS = 13
# More examples in a fold cost time in proportion, and are much the same days again.
FOLD_EXAMPLES = 600
# The penalty on a squared weight, for each example.
RIDGE = 0.03
# Least squares would otherwise follow a few wild weeks.
WILDEST_SURPRISE = 1.0
# A hint that shows in no more folds than this may be one coincidence, and is not used.
FEWEST_FOLDS = 2
# Standard errors by which the best share of a hint is lowered.
DOUBT = 1.0
# The ridge shrinks every hint, which a long history can show to be too much.
MOST_TRUST = 1.5


@dataclass(frozen=True)
class Clue:
    columns: Callable[[Cells, Horizons], Floats]
    """Of order one, as cells by horizons (or one for all horizons) by columns."""
    most_trust: float = MOST_TRUST


def hints(
    clues: Sequence[Clue], own: Examples, cells: Cells, asked: Floats, at: Cells, horizons: Horizons
) -> tuple[Floats, Floats]:
    """What the clues add to the expected surprises: of the examples, and of the rows `asked`."""
    count = len(own.features)
    total = np.zeros((count + len(asked), len(horizons)))
    if not clues or not count:
        return total[:count], total[count:]
    # One more fold holds what is asked, which is so foretold from all examples.
    folds = np.append(cells[-1] * FOLDS // YEAR_DAYS % FOLDS, [FOLDS] * len(asked)).astype(np.intp)
    every = joined_cells(cells, at)
    # The intercept's column is large, so that the penalty leaves it alone.
    features = np.column_stack([np.vstack([own.features, asked]), np.full(len(folds), 10)])
    surprises = np.full(total.shape, np.nan)
    surprises[:count] = own.surprises.clip(-WILDEST_SURPRISE, WILDEST_SURPRISE)
    for clue in clues:
        left = surprises - total
        plain, informed = _foretell(features, clue.columns(every, horizons), left, folds)
        hint = informed - plain
        total += np.clip(_trust(hint, left - plain, folds), 0, clue.most_trust) * hint
    return total[:count], total[count:]


def _foretell(features: Floats, clue: Floats, surprises: Floats, folds: Folds) -> Floats:
    """Ridge regressions without the clue and with it, for each fold from all the others."""
    foretold = np.zeros((2, *surprises.shape))
    rows = [np.flatnonzero(folds == fold) for fold in range(FOLDS + 1)]
    for horizon, wanted in enumerate(surprises.T):
        columns = np.hstack([features, clue[:, horizon % clue.shape[1]]])
        used = [each[np.isfinite(wanted[each])][:FOLD_EXAMPLES] for each in rows]
        squares = np.array([(part := columns[each]).T @ part for each in used])
        products = np.array([columns[each].T @ wanted[each, None] for each in used])
        penalty = RIDGE * (sum(map(len, used)) + 1) * np.eye(columns.shape[1])
        squares, products = squares.sum(axis=0) - squares + penalty, products.sum(axis=0) - products
        for result, width in zip(foretold, (features.shape[1], columns.shape[1]), strict=True):
            weights = np.linalg.solve(squares[:, :width, :width], products[:, :width])[..., 0]
            result[:, horizon] = np.einsum("ij,ij->i", columns[:, :width], weights[folds])
    return foretold


def _trust(hint: Floats, errors: Floats, folds: Folds) -> float:
    """The share of the hint that would have been best, less its standard error over the folds."""
    agreement = np.bincount(folds, np.nansum(hint * errors, axis=1))
    size = np.bincount(folds, (hint**2 * np.isfinite(errors)).sum(axis=1))
    # Kish's effective number: folds in which the hint is slight hardly count.
    tried = size.sum() ** 2 / (size**2).sum() if size.sum() > 1e-9 else 0
    if tried <= FEWEST_FOLDS:
        return 0.0
    share = agreement.sum() / size.sum()
    error = np.linalg.norm(agreement - share * size) / size.sum() * tried / (tried - FEWEST_FOLDS)
    return float(share - DOUBT * error)
