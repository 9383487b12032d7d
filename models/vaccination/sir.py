"""The paper's SIR reproduction number, and R0 as its mean from the onset."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from scipy.special import stdtrit

from models.series import Series
from models.vaccination.history import VaccinationHistory

# The paper's longest time to recovery.
R0_DAYS = 14
# R_t is close to confirmed over removed, so it starts out huge and means little until
# recoveries are counted. At 100 of them their counting error is 10%.
ONSET_MIN_RECOVERED = 100
# "Rising steeply", which the paper judges by eye: a doubling time of 24 days or less.
ONSET_GROWTH = 1.5


@dataclass(frozen=True)
class BasicReproduction:
    r0: float
    days: int
    """How many of the 14 days have an R_t."""
    first_date: date
    lower: float | None
    upper: float | None


def sir_rt(history: VaccinationHistory) -> Series | None:
    """R_t = N ln(S/N) / (I + S - N), or None without a population or recoveries.

    The denominator is minus the number removed, so R_t is NaN until someone is.
    """
    recovered, population = history.recoveries, history.population
    if recovered is None or not population:
        return None
    confirmed = history.confirmed
    removed = recovered.values + history.deceased.values
    is_defined = (removed > 0) & (removed <= confirmed) & (confirmed < population)
    share = np.where(is_defined, confirmed / population, np.nan)
    return Series(history.cases.start, -population * np.log1p(-share) / removed)


def detect_onset(history: VaccinationHistory) -> date | None:
    """The first day from which the infected grow by half in 14 days, or else grow the most."""
    recovered = history.recoveries
    if recovered is None:
        return None
    infected = history.confirmed - recovered.values - history.deceased.values
    is_eligible = (recovered.values >= ONSET_MIN_RECOVERED) & (infected > 0)
    before = np.where(is_eligible, infected, np.nan)[:-R0_DAYS]
    growth = np.nan_to_num(infected[R0_DAYS:] / before)
    if not np.any(growth > 1):
        return None
    return history.cases.day(int(np.argmax(np.minimum(growth, ONSET_GROWTH))))


def basic_reproduction(rt: Series, onset: date) -> BasicReproduction | None:
    """The mean of R_t over the 14 days from the onset, with Student's 95% interval."""
    window = rt.between(onset, onset + timedelta(days=R0_DAYS - 1))
    defined = np.flatnonzero(np.isfinite(window.values))
    if not defined.size:
        return None
    values = window.values[defined]
    mean, days, first_date = float(values.mean()), len(values), window.day(defined[0])
    if days == 1:
        return BasicReproduction(mean, days, first_date, None, None)
    margin = float(stdtrit(days - 1, 0.975) * values.std(ddof=1) / np.sqrt(days))
    return BasicReproduction(mean, days, first_date, max(mean - margin, 0.0), mean + margin)
