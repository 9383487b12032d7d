"""Monthly counts, from the planner to the commands."""

from datetime import date

import pytest

from jobs.backtest.replay import Wanted, replay
from jobs.errors import Refused
from jobs.outbreak.targets import Target
from jobs.steps.forecast.monthly import MonthlyPlanner
from models.periods import Period
from models.quantiles import MEDIAN
from tests.support.seasonal_counts import monthly_counts, outbreak_of, seasonal

MONTHLY = Target("cases", Period.MONTH)
COUNTS = seasonal(60, 6)


def test_a_replay_forecasts_across_a_lag_and_ignores_the_open_month():
    spoiled = [*COUNTS[:51], 10**6]
    counts = {"open": monthly_counts(spoiled), "late": monthly_counts(COUNTS[:48])}
    outbreak = outbreak_of(counts, date(2024, 4, 10))
    done = replay(outbreak.options, Wanted({"monthly_cases": MONTHLY}, (1, 4)), outbreak.snapshot)
    made = {each.model: each for each in done.made}
    assert set(made) == {"baseline", "seasonal_baseline", "ensemble"}
    assert made["ensemble"].end_dates == {1: date(2024, 4, 30), 4: date(2024, 7, 31)}
    assert made["baseline"].by_region["open"][0, MEDIAN] == COUNTS[50]
    for quantiles in made["ensemble"].by_region.values():
        assert quantiles[:, MEDIAN] == pytest.approx(COUNTS[[51, 54]], rel=0.5)


def test_silent_and_new_regions_get_a_status():
    counts = {"ok": COUNTS, "silent": COUNTS[:50], "new": [float("nan")] * 59 + [4]}
    outbreak = outbreak_of({name: monthly_counts(each) for name, each in counts.items()})
    planner = MonthlyPlanner(outbreak, MONTHLY, 6)
    statuses = [planner.task(region).status for region in outbreak.snapshot.regions.values()]
    assert statuses == ["ok", "stopped_reporting", "too_little_data"]
    with pytest.raises(Refused, match="are monthly"):
        outbreak.snapshot.require_days("Rt")
