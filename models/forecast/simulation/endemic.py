"""Diseases that have long been there: SIRS epidemics that the time of year drives, much or little.

The ranges run from a steady level with slow swings to one sharp season a year. None is fitted.
"""

import numpy as np

from models.forecast.panel import Panel
from models.forecast.simulation.chance import POPULATION, Chance, delayed, report
from models.series import Floats

POOLS, REGIONS = 50, 12
# The first days let each pool find its own cycle, and are dropped.
SETTLING_DAYS, DAYS = 210, 364

REPRODUCTION_NUMBER = 1.3, 3
GENERATION_DAYS = 3, 12
IMMUNITY_DAYS = 150, 1500
# The swing of log contacts over a year, and by how many days a region's year is early or late.
FORCING, LEAD_DAYS = (0.04, 0.35), (4, 20)
SHARED_DRIFT, OWN_DRIFT = (0.03, 0.12), (0.02, 0.08)
IMPORTED, TRAVELLED = (1e-7, 1e-5), 0.01
# Routine surveillance sees admissions or sentinel tests, a small share of infections.
SHARE_REPORTED = 0.0005, 0.03
# Standard deviations of the log of that share, as holidays and lapses move it for a week or two.
SHARED_ATTENTION, OWN_ATTENTION = (0.04, 0.2), (0.05, 0.25)


def simulate_endemic(weekly_share: float) -> Panel:
    chance = Chance(POOLS, REGIONS, SETTLING_DAYS + DAYS)
    population = chance.draw(POPULATION, regions_differ=6)
    seen = chance.wander(7, 1) * chance.draw(SHARED_ATTENTION)
    seen = seen + chance.wander(14, REGIONS) * chance.draw(OWN_ATTENTION, 1.5)
    infections = _infections(chance) * population * np.exp(seen.clip(-1, 1))
    reports = report(infections, chance, SHARE_REPORTED)
    return chance.panel(reports[SETTLING_DAYS:], population, weekly_share)


def _infections(chance: Chance) -> Floats:
    generator = chance.generator
    lead = generator.normal(size=(POOLS, REGIONS)) * chance.draw(LEAD_DAYS)
    day = np.arange(chance.days)[:, None, None] + generator.uniform(0, 365, (POOLS, 1)) + lead
    drift = chance.wander(40, 1) * chance.draw(SHARED_DRIFT)
    drift = drift + chance.wander(30, REGIONS) * chance.draw(OWN_DRIFT)
    contacts = np.exp(chance.draw(FORCING, 1.2) * np.cos(2 * np.pi * day / 365) + delayed(drift))
    number, generation = chance.draw(REPRODUCTION_NUMBER), chance.draw(GENERATION_DAYS)
    immunity, imported = chance.draw(IMMUNITY_DAYS), chance.draw(IMPORTED)
    # The steady state without seasons.
    susceptible = 1 / number
    infected = (1 - susceptible) / immunity
    days = []
    for today in contacts * number:
        arrivals = imported + TRAVELLED * (infected.mean(axis=1, keepdims=True) - infected)
        infected = np.minimum(
            infected * (today * susceptible) ** (1 / generation) + arrivals,
            susceptible / generation,
        )
        susceptible = susceptible + (1 - susceptible) / immunity - infected
        days.append(infected)
    return np.array(days)
