"""Rare diseases: imported cases start chains of infection, and most chains die out.

Each region is a branching process whose reproduction number drifts, now and then above one.
"""

import numpy as np

from models.forecast.panel import Panel
from models.forecast.simulation.chance import POPULATION, Chance

POOLS, REGIONS, DAYS = 60, 4, 280

# Introductions a day, and the mean number of cases in each, such as a household or a meal.
INTRODUCTIONS, FIRST_CASES = (0.01, 0.3), (1.2, 6)
REPRODUCTION_NUMBER, DRIFT = (0.2, 0.9), (0.1, 0.4)
GENERATION_DAYS = 4, 14
# The gamma shape of one case's infectiousness: a few cases cause most infections.
DISPERSION = 0.4
# Contacts are halved when this many people are infectious.
ALARM_CASES = 300


def simulate_clusters(weekly_share: float) -> Panel:
    chance = Chance(POOLS, REGIONS, DAYS)
    generator, shape = chance.generator, (DAYS, POOLS, REGIONS)
    sizes = generator.geometric(1 / chance.draw(FIRST_CASES), shape)
    imports = sizes * (generator.random(shape) < chance.draw(INTRODUCTIONS, 3))
    drift = chance.wander(60, REGIONS).clip(-3, 3) * chance.draw(DRIFT)
    numbers, generation = (
        chance.draw(REPRODUCTION_NUMBER) * np.exp(drift),
        chance.draw(GENERATION_DAYS),
    )
    infectious, days = np.zeros((POOLS, REGIONS)), []
    for number, imported in zip(numbers, imports, strict=True):
        ending = infectious / generation
        new = imported + generator.poisson(number * ending / (1 + infectious / ALARM_CASES))
        infectious += generator.gamma(new * DISPERSION) / DISPERSION - ending
        days.append(new)
    population = chance.draw(POPULATION, regions_differ=10) / 10
    return chance.panel(np.array(days, dtype=float), population, weekly_share)
