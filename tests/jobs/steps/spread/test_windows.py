import io
import json
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from jobs.options import Options
from jobs.runs.run import open_run
from jobs.steps import spread
from tests.models.spread.network import START, simulate
from tests.support.case_series import bells

NETWORK = simulate(side=3, source=0, seed=1)
NAMES = [f"Town {letter}" for letter in "ABCDEFGHI"]
WHOLE = ("--from", "2022-01-02", "--to", "2022-06-03")


def cases(totals=NETWORK.totals, names=NAMES):
    days = pd.date_range(START, periods=totals.shape[1], name="date")
    wide = pd.DataFrame(totals.T, days, pd.Index(names, name="region"))
    return wide.melt(value_name="cases", ignore_index=False).dropna().reset_index()


def people(**more):
    return pd.DataFrame({"region": NAMES, "population": NETWORK.population, **more})


@pytest.fixture
def load(cli, tmp_path):
    def write_and_ingest(table):
        table.to_csv(tmp_path / "table.csv", index=False)
        flags = ("--counts", "cumulative") if "cases" in table else ()
        done = cli("ingest", tmp_path / "table.csv", *flags)
        assert done.exit_code == 0, done.stderr

    return write_and_ingest


@pytest.fixture
def daily_run(engine):
    def run_once():
        with open_run(engine, "run", Options()) as run:
            spread.update(run)
        assert not run.tally.failed.total()
        return run.tally

    return run_once


def as_districts(table):
    return table.rename(columns={"region": "district"}).assign(state="Kerala")


def test_a_simulated_network_gives_back_its_source_and_rates(load, cli, query):
    load(as_districts(cases()))
    load(as_districts(people()))
    ends = np.array(NAMES)[NETWORK.pairs]
    links = {"state": "Kerala", "district": ends[:, 0], "other_state": "Kerala"}
    load(pd.DataFrame(links | {"other_district": ends[:, 1], "kind": "border"}))

    printed = json.loads(cli("spread", *WHOLE, "--format", "json").stdout)

    assert (len(printed), printed[0]["region"], printed[0]["rank"]) == (9, "Town A", 1)
    rates = query(
        "SELECT avg(beta_int), avg(beta_ext) FROM analytics.transmission_rates "
        "GROUP BY region ORDER BY region"
    )
    assert [row[0] for row in rates] == pytest.approx(NETWORK.beta_int, rel=0.05)
    assert [row[1] for row in rates] == pytest.approx(NETWORK.beta_ext, rel=0.25)
    assert query("SELECT neighbour_source, is_validated FROM analytics.spread_windows") == [
        ("links", True)
    ]
    leads = query("SELECT lead_days FROM analytics.spread_leads WHERE region = 'Town A'")
    assert len(leads) == 5
    assert min(leads)[0] > 0
    (blocks,) = query(
        "SELECT min(block_start)::text, max(block_end)::text, count(*) "
        "FROM analytics.transmission_quantiles WHERE quantile = 0.5"
    )
    assert blocks == ("2022-01-02", "2022-06-03", 11)


def test_coordinates_stand_in_for_links_and_a_region_without_them_keeps_its_own_rate(
    load, cli, query
):
    load(as_districts(cases()))
    latitude, longitude = np.divmod([*range(8), np.nan], 3)
    load(as_districts(people(latitude=10 + latitude, longitude=76 + longitude)))
    cli("spread", *WHOLE)
    assert query("SELECT neighbour_source FROM analytics.spread_windows") == [("distance",)]
    assert query("SELECT latitude, longitude FROM analytics.epicentres WHERE rank = 1") == [
        (10, 76)
    ]
    assert query(
        "SELECT DISTINCT region, beta_int > 0, beta_ext, imported_share "
        "FROM analytics.transmission_rates WHERE neighbours = 0 AND beta_int IS NOT NULL"
    ) == [("Town I", True, None, None)]


def test_regions_that_are_left_out_are_listed_with_the_reason(load, cli, query):
    totals = np.vstack([NETWORK.totals, NETWORK.totals[0]])
    totals[1, 50:80], totals[3] = np.nan, 0
    totals[4], totals[5] = 900, 900
    totals[4, 60:], totals[5, 60:70] = 880, 905
    load(as_districts(cases(totals, [*NAMES, "Unknown"])))
    load(as_districts(people().drop(index=2)))
    cli("spread", *WHOLE)
    assert query(
        "SELECT region, left_out_of, reason FROM analytics.spread_exclusions ORDER BY region"
    ) == [
        ("Town B", "everything", "long_gap"),
        ("Town C", "everything", "no_population"),
        ("Town D", "epicentres", "no_variation"),
        ("Town E", "everything", "total_fell"),
        ("Town F", "epicentres", "total_fell"),
        ("Unknown", "everything", "pseudo_region"),
    ]
    assert query("SELECT count(*) FROM analytics.epicentres") == [(4,)]


@pytest.mark.parametrize(
    ("regions", "last", "status", "scored"),
    [
        (9, "2022-06-03", "no_population", 9),
        (9, "2022-01-02", "too_short", 0),
        (1, "2022-06-03", "single_region", 0),
    ],
)
def test_what_cannot_be_computed_gets_a_status(load, cli, query, regions, last, status, scored):
    load(cases(NETWORK.totals[:regions], NAMES[:regions]))
    done = cli("spread", "--from", "2022-01-02", "--to", last, "--format", "csv")
    assert len(pd.read_csv(io.StringIO(done.stdout))) == regions
    assert query("SELECT status FROM analytics.spread_windows") == [(status,)]
    assert query("SELECT count(*) FROM analytics.epicentres") == [(scored,)]


def test_a_window_that_makes_no_sense_is_refused_with_the_cause(load, cli):
    assert "wavecast ingest" in cli("spread", *WHOLE).stderr
    load(cases())
    assert cli("spread", "--from", "2022-03-01", "--to", "2022-02-01").exit_code == 2
    outside = cli("spread", "--from", "2019-01-01", "--to", "2019-03-01")
    assert outside.exit_code == 1
    assert "2022-01-01 to 2022-06-03" in outside.stderr


def test_a_new_day_moves_the_open_windows_and_leaves_the_others(load, cli, query, daily_run):
    new = np.diff(NETWORK.totals, prepend=0)
    two_waves = np.hstack([new, new[:, :90]]).cumsum(axis=1)
    load(cases(two_waves[:, :-1]))
    load(people())
    cli("spread", *WHOLE)
    daily_run()
    windows = "SELECT window_name, window_start, window_end, run_id FROM analytics.spread_windows"
    before = {row[0]: row for row in query(windows)}

    load(cases(two_waves))
    tally = daily_run()

    after = {row[0]: row for row in query(windows)}
    assert len(query(windows)) == 4
    assert (tally.computed["spread"], tally.reused) == (2, 1)
    assert (after["wave 1"], after["requested"]) == (before["wave 1"], before["requested"])
    last = START + timedelta(days=243)
    assert after["recent"][1:3] == (last - timedelta(days=59), last)
    assert after["wave 2"].window_end == last


def test_a_waves_epicentre_is_where_it_rose_first_though_it_flares_up_there_last(
    load, cli, query, daily_run
):
    new = [bells(220, (80 + 5 * town, 500)) for town in range(9)]
    new[0] = bells(220, (50, 400), (150, 600))
    load(cases(np.round(new).cumsum(axis=1)))
    daily_run()
    cli("spread", "--from", "2022-01-03", "--to", "2022-08-08")
    ranks = "SELECT window_name, rank, rise_end FROM analytics.epicentres WHERE region = 'Town A'"
    found = {name: (rank, rise_end) for name, rank, rise_end in query(ranks)}
    assert found["requested"] == (9, None)
    assert found["wave 1"][0] == 1
    assert 75 < (found["wave 1"][1] - START).days <= 100


def test_asking_for_the_dates_of_a_daily_window_shows_no_region_twice(load, cli, query, daily_run):
    load(cases())
    daily_run()
    assert "Town A" in cli("spread", "--from", "2022-04-05", "--to", "2022-06-03").stdout
    assert query("SELECT count(*) FROM analytics.epicentres WHERE window_start = '2022-04-05'") == [
        (9,)
    ]


def test_the_smoothed_series_is_the_centred_mean_of_21_days(load, cli, query):
    load(cases())
    cli("spread", *WHOLE)
    around = (NETWORK.totals[:, 69] - NETWORK.totals[:, 48]) / 21
    by_region = query(
        "SELECT smoothed_cases FROM analytics.smoothed_cases WHERE date = '2022-03-01' "
        "ORDER BY region"
    )
    assert [row[0] for row in by_region] == pytest.approx(around)
    (together,) = query(
        "SELECT smoothed_cases FROM analytics.spread_daily WHERE date = '2022-03-01'"
    )
    assert together[0] == pytest.approx(around.sum())


def test_indias_districts_show_the_published_speed_and_epicentres(shared, cli, query, daily_run):
    india = shared / "data" / "india"
    cli("ingest", india / "districts.csv.gz", india / "regions.csv")

    def analysed(start, end):
        done = cli("spread", "--from", start, "--to", end, "--format", "csv")
        return pd.read_csv(io.StringIO(done.stdout))

    first, second = analysed("2020-05-01", "2020-09-15"), analysed("2021-03-01", "2021-05-08")
    assert first[["t_10_days", "t_50_days"]].median().tolist() == pytest.approx([72, 110], abs=3)
    assert second[["t_10_days", "t_50_days"]].median().tolist() == pytest.approx([41, 56], abs=3)
    assert (second["parent"][:20] == "Maharashtra").sum() >= 8
    early = analysed("2020-05-01", "2020-07-31").set_index("region")
    assert {"Delhi", "Mumbai", "Chennai"} <= set(early.index[:20])
    assert early["trusted_rank"][["Mahe", "Kargil"]].isna().all()

    daily_run()
    leaders = query(
        "SELECT region FROM analytics.epicentres WHERE window_name = 'wave 1' AND trusted_rank < 5"
    )
    assert {("Delhi",), ("Mumbai",), ("Chennai",)} <= set(leaders)
    assert query("SELECT min(cases) > 0 FROM analytics.epicentres") == [(True,)]
