from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from jobs.outbreak.snapshot import Region
from jobs.steps.joint.wholes import add_up, find_wholes
from models.periods import Period
from models.quantiles import LEVELS, mean_of
from models.series import Series
from store.steps.joint import Published

ORIGIN = date(2021, 7, 31)


class Land:
    """Regions with a steady count, by ids that are paths."""

    def __init__(self, period=Period.WEEK):
        self.period, self.regions, self.made, self.truths = period, {}, {}, {}

    def add(self, region_id, count, median=None, spread=0.3, lag=0, level="region"):
        parent_id = region_id.rpartition("/")[0] or None
        self.regions[region_id] = Region(region_id, region_id, region_id, level, parent_id)
        if count is not None:
            origin = ORIGIN - timedelta(days=lag)
            ends = [self.period.end(origin, horizon) for horizon in (1, 2, 3, 4)]
            quantiles = np.round((median or count) * np.exp(spread * norm.ppf(LEVELS)))
            self.made[region_id] = Published(0, origin, ends, np.tile(quantiles, (4, 1)))
            self.truths[region_id] = Series(origin - timedelta(days=199), np.full(200, 1.0 * count))
        return self

    def wholes(self):
        return find_wholes(self.regions, self.period, self.made, self.truths)

    def expected(self):
        return add_up(self.wholes(), self.period, self.made, self.truths)


@given(
    st.lists(
        st.tuples(st.integers(20, 9000), st.floats(0.8, 1.25), st.floats(0.3, 1.5)),
        min_size=4,
        max_size=4,
    ),
    st.sampled_from(Period),
)
def test_three_levels_add_up_within_each_regions_own_interval(districts, period):
    counts = [count for count, _, _ in districts]
    land = (
        Land(period).add("c", sum(counts)).add("c/0", sum(counts[:2])).add("c/1", sum(counts[2:]))
    )
    for at, (count, growth, spread) in enumerate(districts):
        land.add(f"c/{at // 2}/{at}", count, count * growth, spread)
    expected = land.expected()
    for whole, parts in {"c": ["0", "1"], "c/0": ["0", "1"], "c/1": ["2", "3"]}.items():
        assert sum(expected[f"{whole}/{part}"] for part in parts) == pytest.approx(expected[whole])
    for region_id, made in land.made.items():
        assert made.quantiles[0, 1] <= expected[region_id][0] <= made.quantiles[0, -2]


def test_what_the_parts_do_not_report_stays_unassigned():
    expected = Land().add("s", 1000).add("s/a", 300).add("s/b", 100).add("s/c", None).expected()
    assert expected["s/a"] + expected["s/b"] == pytest.approx(0.4 * expected["s"], rel=0.01)


def test_a_wild_whole_gives_way_to_steady_parts():
    land = Land().add("s", 1000, spread=1.5).add("s/a", 500, spread=0.1).add("s/b", 500, spread=0.1)
    assert mean_of(land.made["s"].quantiles)[0] > 2500
    assert land.expected()["s"][0] == pytest.approx(1070, abs=2)


def test_parts_that_cannot_meet_their_whole_stop_at_their_bounds():
    land = Land().add("s", 100, spread=0.01).add("s/a", 100, median=900, spread=0.01)
    assert {key: each[0] for key, each in land.expected().items()} == {"s": 102, "s/a": 883}


def test_a_part_that_lags_a_week_counts_toward_the_same_calendar_week():
    land = Land().add("s", 1000).add("s/a", 600, 660, lag=2).add("s/b", 400, 440, lag=7)
    expected = land.expected()
    assert expected["s/a"][:3] + expected["s/b"][1:] == pytest.approx(expected["s"][:3])
    assert expected["s/a"][3] == pytest.approx(0.6 * expected["s"][3], rel=0.01)


def test_a_total_holds_the_regions_beside_it_and_a_subtotal_none():
    land = Land().add("a", 60).add("b", None).add("b/x", 40).add("europe", 60, level="total")
    assert land.wholes() == {}
    assert land.add("world", 100, level="total").wholes() == {"a": "world", "b/x": "world"}


def test_a_total_inside_a_region_is_not_counted_twice():
    land = Land().add("s", 100).add("s/a", 100).add("s/total", 100, level="total")
    assert land.wholes() == {"s/a": "s"}


@pytest.mark.parametrize(("count", "wholes"), [(101, dict.fromkeys("abcd", "us")), (90, {})])
def test_a_region_that_equals_the_sum_of_the_others_is_their_total(count, wholes):
    land = Land().add("us", count)
    for name in "abcd":
        land.add(name, 25)
    assert land.wholes() == wholes
