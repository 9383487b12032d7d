"""A made-up outbreak: regions on a map, two waves, a vaccine, mobility and late reports."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.series import Floats

DAYS_TO_OUTCOME = 14
FATAL_SHARE = 0.012
DAYS_TO_ADMISSION = 5
ADMITTED_SHARE = 0.06
DAYS_BETWEEN_DOSES = 42
# Reports from Monday to Sunday, against the week's mean.
WEEKDAY_EFFECT = np.array([0.8, 1.1, 1.15, 1.1, 1.1, 1.0, 0.75])
# Each wave's peak, as a share of the outbreak's length, and its usual height in cases a person a
# day. When the data end, the second has turned in some regions and still rises in others.
WAVES = ((0.27, 2e-4), (0.97, 4e-4))
BETWEEN_WAVES = 2e-6


@dataclass(frozen=True)
class SimulatedOutbreak:
    """Vectors by region, and matrices by region and day. Counts are cumulative."""

    population: Floats
    area_km2: Floats
    latitude: Floats
    longitude: Floats
    cases: Floats
    admissions: Floats
    deaths: Floats
    recovered: Floats
    first_doses: Floats
    second_doses: Floats
    sites: Floats
    mobility_pct: Floats


def simulate(regions: int, days: int, first_weekday: int = 0, seed: int = 0) -> SimulatedOutbreak:
    random = np.random.default_rng(seed)
    population = np.round(random.lognormal(14.5, 0.6, regions), -3)
    east, north = random.random((2, regions))
    incidence = np.full((regions, days), BETWEEN_WAVES)
    for peak, height in WAVES:
        # Each wave starts in the west and reaches the east some weeks later.
        since_peak = np.arange(days) - days * (peak + 0.14 * (east[:, None] - 0.6))
        growth, decline = random.uniform((0.06, 0.035), (0.09, 0.055), (regions, 1, 2)).T
        shape = np.exp(-np.logaddexp(-growth.T * since_peak, decline.T * since_peak))
        incidence += 2 * height * random.lognormal(0, 0.35, (regions, 1)) * shape
    incidence *= np.exp(np.cumsum(random.normal(0, 0.012, (regions, days)), axis=1))
    campaign = np.clip((np.arange(days) / days - 0.55) / 0.45, 0, None)
    coverage = random.uniform(0.3, 0.6, (regions, 1)) * campaign**1.5
    weekday = WEEKDAY_EFFECT[(first_weekday + np.arange(days)) % 7]
    expected = population[:, None] * incidence * weekday
    new_cases = random.poisson(expected * random.gamma(100, 0.01, expected.shape))
    cases = np.cumsum(new_cases, axis=1).astype(float)
    deaths = _later(np.cumsum(random.binomial(new_cases, FATAL_SHARE), axis=1), DAYS_TO_OUTCOME)
    first_doses = np.round(coverage * population[:, None])
    doses_a_day = np.diff(first_doses, prepend=0)
    caution = 45 * np.sqrt(incidence / incidence.max(axis=1, keepdims=True))
    return SimulatedOutbreak(
        population=population,
        area_km2=np.round(population / random.uniform(100, 900, regions)),
        latitude=np.round(10 + 4 * north, 3),
        longitude=np.round(-35 + 6 * east, 3),
        cases=cases,
        deaths=deaths,
        recovered=_later(cases, DAYS_TO_OUTCOME) - deaths,
        first_doses=first_doses,
        second_doses=np.round(0.85 * _later(first_doses, DAYS_BETWEEN_DOSES)),
        sites=np.ceil(doses_a_day / random.uniform(110, 130, doses_a_day.shape)),
        mobility_pct=30 * coverage - caution + random.normal(0, 2, coverage.shape),
        admissions=_later(
            np.cumsum(random.binomial(new_cases, ADMITTED_SHARE), axis=1), DAYS_TO_ADMISSION
        ),
    )


def report_late(totals: Floats, mean_days: float, last_days: Sequence[int]) -> list[Floats]:
    """The totals as known on each of the rising `last_days`, with exponential reporting delays."""
    random, days = np.random.default_rng(0), np.arange(totals.shape[1])
    waiting, known, waited = np.diff(totals, prepend=0).astype(int), [], np.zeros(len(days))
    for last in last_days:
        age = np.maximum(last + 1 - days, 0)
        waiting = random.binomial(waiting, np.exp((waited - age) / mean_days))
        known.append((totals - np.cumsum(waiting, axis=1))[:, : last + 1])
        waited = age
    return known


def _later(values: np.ndarray, days: int) -> Floats:
    return np.pad(values, ((0, 0), (days, 0)))[:, :-days].astype(float)
