from datetime import date

import numpy as np
import pytest

from jobs.options import Options
from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Link, Region, Snapshot
from jobs.steps.spread.analysis import analyse
from jobs.steps.spread.nation import find_nation, national_waves
from jobs.steps.spread.study import Studies, Window
from models.series import Counts, Series

START = date(2022, 1, 1)
SPRING = Window(date(2022, 3, 1), date(2022, 3, 28))
WAVE = (10 + 900 * np.exp(-(((np.arange(120) - 60) / 15) ** 2))).round()


def counts(values=WAVE, start=START):
    return Counts(Series(start, np.asarray(values, float)), is_cumulative=False)


def snapshot(cases, facts=None, links=(), **metrics):
    """Regions are named by their paths, such as "x/a/1" for a district."""
    facts, regions = facts or {}, {}
    for path in (name.split("/") for name in [*cases, *facts]):
        for depth, level in enumerate(("country", "state", "district")[: len(path)]):
            name, parent = "/".join(path[: depth + 1]), "/".join(path[:depth]) or None
            known = {"population": 1e6} | facts.get(name, {})
            regions[name] = Region(name, name, name, level, parent, **known)
    return Snapshot(None, regions, links, metrics={"cases": cases, **metrics})


def study(known, window=SPRING):
    return Studies(known, Options().spread).of(window)


def test_a_window_uses_the_finest_level_that_reported_in_it():
    late = counts(start=date(2022, 3, 1))
    known = snapshot({"x": counts(), "x/a": counts(), "x/b": counts(), "x/a/1": late})
    assert study(known).members == ("x/a/1",)
    assert study(known, Window(START, date(2022, 2, 1))).members == ("x/a", "x/b")


def test_a_few_divided_countries_do_not_hide_the_rest_of_the_world():
    known = snapshot(dict.fromkeys(["u", "v", "w", "x/a", "x/b"], counts()))
    assert (study(known).level, study(known).members) == ("country", ("u", "v", "w", "x/a", "x/b"))
    assert find_nation(known) is None


def test_states_take_links_and_coordinates_from_their_districts():
    facts = {"x/a/1": {"latitude": 0, "longitude": 70}, "x/a/2": {"latitude": 0, "longitude": 72}}
    links = (Link("x/a/1", "x/a/2", "border"), Link("x/a/2", "x/b/3", "border"))
    found = study(snapshot({"x/a": counts(), "x/b": counts()}, facts | {"x/b/3": {}}, links))
    assert found.links.tolist() == [[0, 1]]
    assert found.coordinates.ravel() == pytest.approx([0, 71, np.nan, np.nan], nan_ok=True)


def test_a_parents_mobility_stands_in_once_for_its_districts_without_any():
    parks = {"x/a/1": counts(np.full(120, -40)), "x/a": counts(np.full(120, -10))}
    known = snapshot(dict.fromkeys(["x/a/1", "x/a/2", "x/a/3"], counts()), parks=parks)
    (median,) = (row for row in analyse(study(known))["spread_quantiles"] if row["quantile"] == 0.5)
    assert median["parks"].tolist() == [-25, -25]
    assert np.isnan(median["workplaces"]).all()


def test_without_a_country_row_the_national_waves_are_those_of_the_sum():
    parts = {"x/a": counts(), "x/a/1": counts(), "x/b/2": counts(2 * WAVE)}
    [(summed, _)], [(reported, _)] = (
        national_waves(Outbreak(snapshot(cases), Options()), Options())
        for cases in (parts, {"x": counts(3 * WAVE)})
    )
    assert (summed.start, summed.peak) == (reported.start, reported.peak)
    assert summed.cases == pytest.approx(reported.cases, rel=0.01)
    assert find_nation(snapshot(parts)).id == "x"
