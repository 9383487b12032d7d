"""The coupled SIR: each region's own transmission, and what it imports from its neighbours.

In fractions of the population, new(t) = beta_int I S + beta_ext I_ext S, where I_ext is the
neighbours' I weighted by population. The rates are constant in a block and not negative. They
minimise the squared errors, plus `smoothness` (lambda) times the squared steps between blocks, plus
`import_penalty` (rho) times the squared beta_ext.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from models.series import Floats
from models.spread.epicentres import evenly_by_size
from models.spread.nonnegative import solve_nonnegative
from models.spread.panel import SpreadPanel

BLOCK_DAYS = 14  # the paper's
WEEK = 7
# Candidate penalties, as powers of ten around a typical block's sum of (I S)^2. The paper's 1e-6
# suits India's incidence only: an outbreak a hundred times smaller needs 1e-10.
PENALTY_POWERS = (-6, -2, -1, 0, 1, 2)
AS_GOOD = 2 * np.log(1.05)  # penalties whose held-out RMSE is within 5% of the best are rivals
VALIDATED_REGIONS = 60  # two penalties need no more, and the cost stays the same for any country


@dataclass(frozen=True)
class Penalties:
    smoothness: float
    import_penalty: float


@dataclass(frozen=True)
class Transmission:
    """Regions by blocks. NaN where the data say nothing, as for beta_ext without neighbours."""

    penalties: Penalties
    is_validated: bool
    beta_int: Floats
    beta_ext: Floats
    imported_share: Floats
    imported_share_lower: Floats
    """With `imported_share_upper`, its range over the rho that validate about equally well."""
    imported_share_upper: Floats
    error_per_million: Floats
    """The root mean square error of daily new cases."""


@dataclass(frozen=True)
class _Regression:
    new: Floats
    """Regions by days, 0 where not `known`."""
    exposure: Floats
    """I S and I_ext S, each regions by days."""
    known: NDArray[np.bool_]
    blocks: NDArray[np.intp]

    def only(self, rows: NDArray[np.intp]) -> "_Regression":
        return _Regression(self.new[rows], self.exposure[:, rows], self.known[rows], self.blocks)

    def by_block(self, daily: np.ndarray) -> Floats:
        return np.add.reduceat(daily, self.blocks, axis=-1, dtype=float)

    @cached_property
    def normal_equations(self) -> tuple[Floats, Floats]:
        """Bands and moments without penalties. beta_int and beta_ext alternate, block by block."""
        regions = len(self.new)
        bands = np.zeros((3, regions, len(self.blocks), 2))
        bands[0] = self.by_block(self.exposure**2).transpose(1, 2, 0)
        bands[1, :, :, 0] = self.by_block(self.exposure.prod(axis=0))
        moments = self.by_block(self.exposure * self.new).transpose(1, 2, 0)
        return bands.reshape(3, regions, -1), moments.reshape(regions, -1)

    def sources(self, rates: Floats) -> Floats:
        """The internal and the imported new cases that the rates predict on each day."""
        lengths = np.diff(self.blocks, append=self.new.shape[1])
        return self.exposure * rates.repeat(lengths, axis=-1)

    def imported_share(self, rates: Floats) -> Floats:
        internal, imported = self.by_block(self.sources(rates))
        return _ratio(imported, internal + imported)


def block_starts(days: int) -> NDArray[np.intp]:
    """A rest of under a week joins the last block: alone it would measure the weekday."""
    return np.arange(0, max(days - WEEK + 1, 1), BLOCK_DAYS)


def block_means(daily: Floats) -> Floats:
    """The mean of the known days in each block of the last axis."""
    starts = block_starts(daily.shape[-1])
    sums = np.add.reduceat(np.nan_to_num(daily), starts, axis=-1)
    return _ratio(sums, np.add.reduceat(np.isfinite(daily), starts, axis=-1, dtype=float))


def fit_transmission(
    panel: SpreadPanel,
    population: Floats,
    neighbours: csr_array,
    smoothness: float | None = None,
    import_penalty: float | None = None,
) -> Transmission:
    """Fit every region that has a population. A penalty that is None is chosen by validation."""
    infectious = np.where(np.isfinite(population)[:, None], panel.infectious, np.nan)
    nearby = neighbours @ np.nan_to_num(infectious)
    nearby_people = neighbours @ np.where(np.isfinite(infectious), population[:, None], 0)
    susceptible = np.maximum(1 - panel.total / population[:, None], 0)
    prevalence = [infectious / population[:, None], np.nan_to_num(_ratio(nearby, nearby_people))]
    exposure, new = np.stack(prevalence) * susceptible, panel.new / population[:, None]
    known = np.isfinite(new) & np.isfinite(exposure[0])
    data = _Regression(
        np.where(known, new, 0), np.where(known, exposure, 0), known, block_starts(panel.days)
    )

    penalties, rivals = _choose_penalties(data, smoothness, import_penalty)
    rates = _solve(data, penalties)
    squared_errors = np.where(known, data.new - data.sources(rates).sum(axis=0), np.nan) ** 2
    share = np.where(data.by_block(nearby_people) > 0, data.imported_share(rates), np.nan)
    shares = [share if rivals and import_penalty is None else np.full_like(share, np.nan)]
    for rival in {*rivals[:1], *rivals[-1:]} - {penalties}:
        shares.append(data.imported_share(_solve(data, rival)))
    # A rate for each infectious person means nothing while there is not one such person.
    is_exposed = (block_means(np.stack([infectious, nearby])) >= 1) & (
        data.by_block(data.exposure) > 0
    )
    beta_int, beta_ext = np.where(is_exposed, rates, np.nan)
    return Transmission(
        penalties=penalties,
        is_validated=bool(rivals),
        beta_int=beta_int,
        beta_ext=beta_ext,
        imported_share=share,
        imported_share_lower=np.min(shares, axis=0),
        imported_share_upper=np.max(shares, axis=0),
        error_per_million=1e6 * np.sqrt(block_means(squared_errors)),
    )


def _choose_penalties(
    data: _Regression, smoothness: float | None, import_penalty: float | None
) -> tuple[Penalties, list[Penalties]]:
    """The pair that best predicts odd weeks from even ones and back, and its rivals.

    The rivals share its lambda, are ordered by rho and include it. Without validation there are
    none.
    """
    active = np.flatnonzero((data.new * data.exposure[0] > 0).any(axis=1))
    information = data.by_block(data.exposure[0, active] ** 2).mean(axis=1)
    typical = round(float(np.log10(np.median(information)))) if active.size else 0
    can_validate = active.size > 0 and data.new.shape[1] >= 2 * WEEK
    # With nothing to hold out, a hundredth of the data's own weight steadies a fit but spares it.
    powers = PENALTY_POWERS if can_validate else (-2,)
    grid = [float(f"1e{typical + power}") for power in powers]
    candidates = [
        Penalties(*pair)
        for pair in product(
            grid if smoothness is None else [smoothness],
            grid if import_penalty is None else [import_penalty],
        )
    ]
    if len(candidates) == 1:
        return candidates[0], []
    sample = data.only(active[evenly_by_size(information, VALIDATED_REGIONS)])
    errors = dict(zip(candidates, _held_out_errors(sample, candidates), strict=True))
    best = min(candidates, key=errors.__getitem__)
    return best, [
        rival
        for rival in candidates
        if rival.smoothness == best.smoothness and errors[rival] <= errors[best] + AS_GOOD
    ]


def _held_out_errors(data: _Regression, candidates: list[Penalties]) -> Floats:
    """The mean over regions of the log squared error, so that no region's size decides."""
    is_odd_week = np.arange(data.new.shape[1]) // WEEK % 2 == 1
    errors = np.zeros((len(candidates), len(data.new)))
    for held_out in (is_odd_week, ~is_odd_week):
        rest = _Regression(data.new, data.exposure * ~held_out, data.known, data.blocks)
        for row, penalties in zip(errors, candidates, strict=True):
            predicted = data.sources(_solve(rest, penalties)).sum(axis=0)
            row += (data.new - predicted) ** 2 @ held_out
    return np.log(errors + np.finfo(float).tiny).mean(axis=1)


def _solve(data: _Regression, penalties: Penalties) -> Floats:
    """beta_int and beta_ext, each regions by blocks."""
    bands, moments = data.normal_equations
    penalty = np.zeros((3, 1, moments.shape[1]))
    # Each step joins a rate to the one two places on.
    penalty[0, :, :-2] += penalties.smoothness
    penalty[0, :, 2:] += penalties.smoothness
    penalty[2, :, :-2] -= penalties.smoothness
    penalty[0, :, 1::2] += penalties.import_penalty
    rates = solve_nonnegative(bands + penalty, moments)
    return rates.reshape(len(moments), -1, 2).transpose(2, 0, 1)


def _ratio(numerator: Floats, denominator: Floats) -> Floats:
    unknown = np.full(numerator.shape, np.nan)
    return np.divide(numerator, denominator, out=unknown, where=denominator > 0)
