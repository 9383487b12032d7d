"""Simulated outbreaks, from which the models know a peak before the real data have shown one.

Each pool is an SIRS epidemic in a few regions. Contacts drift at random, and fall as people react
to recent cases. Every range below is drawn from on the log scale, and is meant to be wide enough
for respiratory outbreaks in general; none is fitted to data.
"""

import numpy as np

from models.forecast.panel import Panel
from models.forecast.simulation.chance import POPULATION, Chance, delayed, report
from models.series import Floats

POOLS, REGIONS, DAYS = 120, 6, 280

REPRODUCTION_NUMBER = 1.1, 2.5
GENERATION_DAYS = 3, 7
IMMUNITY_DAYS = 100, 600
# The standard deviation of log contacts: the part that a pool shares, and a region's own.
SHARED_DRIFT, OWN_DRIFT = (0.1, 0.4), (0.08, 0.25)
# Contacts fall by (1 + remembered incidence / alarm)^-reaction.
REACTION, ALARM_INCIDENCE, MEMORY_DAYS = (0.03, 0.4), (1e-5, 1e-3), (10, 40)
FIRST_INCIDENCE = 1e-7, 1e-4
# Daily infections from outside, per head, and from the pool, per infection in it.
IMPORTED, TRAVELLED = 1e-7, 0.002


def simulate_outbreaks(weekly_share: float) -> Panel:
    chance = Chance(POOLS, REGIONS, DAYS)
    population = chance.draw(POPULATION, regions_differ=10)
    return chance.panel(report(_infections(chance) * population, chance), population, weekly_share)


def _infections(chance: Chance) -> Floats:
    """Daily infections per head, as days by pools by regions."""
    shared = chance.wander(60, 1) * chance.draw(SHARED_DRIFT)
    own = chance.wander(40, REGIONS) * chance.draw(OWN_DRIFT)
    potential = chance.draw(REPRODUCTION_NUMBER, 1.1) * np.exp(delayed(shared + own))
    generation, immunity = chance.draw(GENERATION_DAYS), chance.draw(IMMUNITY_DAYS)
    reaction, memory = chance.draw(REACTION), chance.draw(MEMORY_DAYS)
    alarm, infected = chance.draw(ALARM_INCIDENCE, 2), chance.draw(FIRST_INCIDENCE, 10)
    susceptible, remembered = np.ones_like(infected), np.zeros_like(infected)
    days = []
    for today in potential:
        reproduction = today * susceptible * (1 + remembered / alarm) ** -reaction
        arrivals = IMPORTED + TRAVELLED * infected.mean(axis=1, keepdims=True)
        infected = np.minimum(
            infected * reproduction ** (1 / generation) + arrivals, susceptible / generation
        )
        susceptible = susceptible + (1 - susceptible) / immunity - infected
        remembered = remembered + (infected - remembered) / memory
        days.append(infected)
    return np.array(days)
