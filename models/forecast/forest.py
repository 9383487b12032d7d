"""A quantile forest (Meinshausen): what followed the past situations most like this one."""

import numpy as np
from sklearn.ensemble import ExtraTreesRegressor

from models.forecast.examples import Examples
from models.quantiles import LEVELS
from models.series import Floats

TREES, LEAF_EXAMPLES, FEATURE_SHARE = 30, 15, 0.4
# More examples cost time in proportion, and gain little.
EXAMPLES = 10_000
# Splits are chosen by squared error, which a few wild weeks would otherwise decide.
WILDEST_SURPRISE = 1.5


def forest(examples: Examples, features: Floats, size: int = TREES, most: int = EXAMPLES) -> Floats:
    complete = np.flatnonzero(np.isfinite(examples.surprises).all(axis=1))[:most]
    # The trees would convert to single precision at every call.
    past = examples.features[complete].astype(np.float32)
    surprises = examples.surprises[complete]
    trees = ExtraTreesRegressor(
        size, min_samples_leaf=LEAF_EXAMPLES, max_features=FEATURE_SHARE, random_state=0
    ).fit(past, surprises.clip(-WILDEST_SURPRISE, WILDEST_SURPRISE))
    alike = []
    for past_leaves, leaves in zip(trees.apply(past).T, trees.apply(features).T, strict=True):
        # The same number of examples from each leaf gives every tree the same say.
        by_leaf = np.argsort(past_leaves, kind="stable")
        first = np.searchsorted(past_leaves[by_leaf], leaves)
        alike.append(by_leaf[first[:, None] + np.arange(LEAF_EXAMPLES)])
    # One sort is several times faster than np.quantile's selection of each level.
    ranked = np.sort(surprises.T.take(np.hstack(alike), axis=1))
    return np.quantile(ranked, LEVELS, axis=-1, overwrite_input=True).T
