"""The paper's coupled SIR run forwards, as an outbreak whose source and rates are known."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from scipy.sparse import csr_array

from models.series import Counts, Series
from models.spread.panel import SpreadPanel, lay_out, trace_history

START = date(2022, 1, 1)


@dataclass(frozen=True)
class Network:
    population: np.ndarray
    pairs: np.ndarray
    beta_int: np.ndarray
    beta_ext: np.ndarray
    totals: np.ndarray
    imported: np.ndarray

    def panel(self) -> SpreadPanel:
        histories = [trace_history(Counts(Series(START, row), True), 13) for row in self.totals]
        return lay_out(histories, START + timedelta(days=1), date.max)


def simulate(side=4, days=154, source=0, seed=None) -> Network:
    """A square grid of regions. With a seed the cases are Poisson, without one exact."""
    regions = side * side
    design = np.random.default_rng(0)
    population = design.integers(500_000, 2_000_000, regions).astype(float)
    beta_int, beta_ext = design.uniform(0.19, 0.21, regions), design.uniform(0.02, 0.04, regions)
    grid = np.arange(regions).reshape(side, side)
    pairs = np.concatenate(
        [np.column_stack([g[:, :-1].ravel(), g[:, 1:].ravel()]) for g in (grid, grid.T)]
    )
    one_way = csr_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(regions, regions))
    adjacent = one_way + one_way.T
    people_nearby = np.maximum(adjacent @ population, 1)

    noise = np.random.default_rng(seed)
    totals, imported = np.zeros((2, regions, days))
    totals[source, 0] = 200
    infectious = totals[:, 0] * 13 / 14
    for day in range(1, days):
        susceptible = np.maximum(population - totals[:, day - 1], 0)
        imported[:, day] = beta_ext * susceptible * (adjacent @ infectious) / people_nearby
        new = beta_int * susceptible * infectious / population + imported[:, day]
        if seed is not None:
            new = noise.poisson(new)
        totals[:, day] = totals[:, day - 1] + new
        infectious = infectious * 13 / 14 + new
    return Network(population, pairs, beta_int, beta_ext, totals, imported)
