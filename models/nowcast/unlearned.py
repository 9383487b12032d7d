"""Nowcasts without a history of releases: of days declared incomplete, or that look it."""

from dataclasses import replace

import numpy as np

from models.nowcast.completion import Basis, Nowcast
from models.nowcast.delays import Delays
from models.nowcast.errors import GRID, smooth_errors, to_counts
from models.nowcast.level import estimate
from models.nowcast.revisions import Ints
from models.nowcast.triangle import Cadence, by_block
from models.repair.silences import STRAY_SHARE
from models.series import Counts, Floats

# A last report is suspect below this share of the lowest of the three weeks or months before it,
FAR_BELOW = 0.6
# if the drop is this many standard deviations, of counting noise and of the usual changes alike,
DEVIATIONS = 5.0
# and no drop of late came within this share of it, on the log scale.
PRECEDENT = 0.7
FEWEST_CHANGES = 3
# The days before a suspect one are suspect too while they are below this share, for up to a week.
BELOW = 0.85
# The chance that a suspect report is right as it stands.
CHANCE_COMPLETE = 0.3
# The standard deviation that the trend's filter expects of the next week's log count. A series
# that changes less, or more, gets narrower or wider intervals.
EXPECTED_CHANGE = 0.3


def declared(counts: Counts, days: int) -> Nowcast | None:
    """The reports of the last `days` are a floor, and the trend before them gives the rest."""
    new = counts.new().values
    positions = np.flatnonzero(new >= 0)
    return _from_trend(counts, positions[positions >= len(new) - days], Basis.DECLARED)


def suspected(counts: Counts) -> Nowcast | None:
    """A last report far below those before may be incomplete or right. The draws hold both."""
    cadence = Cadence.of(counts)
    by_lag = _by_lag(counts, cadence)
    block, last = cadence.block, by_lag[0]
    earlier = np.fmin.reduce([by_lag[n * block : len(by_lag) - (3 - n) * block] for n in (1, 2, 3)])
    # A decline that was under way is expected to go on.
    weeks = by_block(np.nan_to_num(by_lag), cadence)
    decline = min((weeks[1] + 1) / (weeks[2] + 1), 1)
    # The repairs take a report of next to nothing for a missing one.
    if not STRAY_SHARE * earlier[0] < last < FAR_BELOW * decline * earlier[0]:
        return None
    drops = np.log((earlier + 1) / (by_lag[: len(earlier)] + 1))
    changes = np.abs(np.log1p(by_lag[block:-block]) - np.log1p(by_lag[2 * block :]))
    changes = changes[np.isfinite(changes)]
    if len(changes) < FEWEST_CHANGES * block or (drops[block:] > PRECEDENT * drops[0]).any():
        return None
    # The median absolute value of a normal variable is 0.675 standard deviations.
    usual = np.median(changes[: 8 * block]) / 0.675
    if min(2 * (earlier[0] ** 0.5 - last**0.5), drops[0] / max(usual, 1e-9)) < DEVIATIONS:
        return None
    suspects = int(np.cumprod(drops[:block] > -np.log(BELOW)).sum())
    positions = np.flatnonzero(counts.new().values >= 0)[-suspects:]
    if (found := _from_trend(counts, positions, Basis.SUSPECTED)) is None:
        return None
    # The median stays on the trend: one between the two readings would be a decline of neither.
    levels = np.interp(GRID, [CHANCE_COMPLETE, 0.5, 1], [0, 0.5, 1])
    additions = np.array([np.interp(levels, GRID, row, left=0) for row in found.additions])
    return replace(found, additions=additions)


def _by_lag(counts: Counts, cadence: Cadence) -> Floats:
    new = counts.new().values
    reports = np.flatnonzero(new >= 0)
    lags, by_lag = cadence.lag(len(new) - 1, reports), np.full(cadence.lags, np.nan)
    by_lag[lags[lags < cadence.lags]] = new[reports[lags < cadence.lags]]
    return by_lag


def _from_trend(counts: Counts, positions: Ints, basis: Basis) -> Nowcast | None:
    cadence = Cadence.of(counts)
    by_lag, lags = _by_lag(counts, cadence), cadence.lag(len(counts.reported) - 1, positions)
    if not lags.size or not np.isfinite(by_lag[lags[0] + 1 :]).any():
        return None
    is_open = np.isin(np.arange(cadence.lags), lags)
    trusted = np.where(is_open, 0, by_lag)[None]
    shares = (~is_open[None]).astype(float)
    made = estimate(trusted, Delays(shares, *np.zeros((2, *trusted.shape))), cadence)
    reported = np.where(is_open, by_lag, 0)
    expected = np.where(is_open, np.maximum(made.expected[0], reported), 0)
    weeks = by_block(np.nan_to_num(by_lag), cadence)[lags[0] // cadence.block + 1 :]
    weeks = np.trim_zeros(weeks, "b") + 1
    changes = np.diff(np.log(weeks)) / np.sqrt(EXPECTED_CHANGE**2 + 2 / weeks[1:])
    errors = smooth_errors(changes, np.ones(len(changes)))
    finals = to_counts(by_block(expected, cadence), made.block_variance(cadence)[0], errors)
    return Nowcast(
        counts,
        basis,
        positions,
        np.full(len(lags), np.nan),
        (expected - reported)[lags],
        made.variance[0, lags],
        lags // cadence.block,
        np.maximum(finals - by_block(reported, cadence)[:, None], 0),
    )
