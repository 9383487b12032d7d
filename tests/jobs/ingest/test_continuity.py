"""A file follows its source's earlier files, and is never mixed with them in another dating."""

import pytest

WEEKS = "week_start,region,new_cases\n2021-03-01,A,5\n2021-03-08,A,7\n"


def test_two_datings_are_not_mixed_and_each_way_out_works(ingest, cli, counts, query, suggested):
    ingest(WEEKS, "--dates", "end")
    query("UPDATE store.series SET period = NULL")
    refused = ingest(WEEKS + "2021-03-15,A,9\n", exit_code=1)
    assert "wavecast retract 1" in refused.stderr
    afresh, as_before = suggested(refused)
    assert cli(*as_before).exit_code == 0
    assert sorted(day for _, day in counts()) == ["2021-03-01", "2021-03-08", "2021-03-15"]
    assert cli(*afresh).exit_code == 0
    assert sorted(day for _, day in counts()) == ["2021-03-07", "2021-03-14", "2021-03-21"]


@pytest.mark.parametrize(
    ("header", "first", "flags", "second", "day"),
    [
        ("year,week", "2021,5", ("--weeks", "mmwr"), "2021,6", "2021-02-13"),
        ("date", "2021-01-01", ("--period", "month"), "2021-02-01", "2021-02-28"),
    ],
)
def test_a_short_file_has_its_sources_periods(ingest, counts, header, first, flags, second, day):
    ingest(f"{header},region,new_cases\n{first},A,5\n", *flags)
    ingest(f"{header},region,new_cases\n{second},A,7\n")
    assert counts()["A", day] == 7


def test_an_inherited_source_keeps_its_unnamed_place(ingest, counts, query):
    ingest("date,new_cases\n2021-03-01,5\n")
    query("DELETE FROM store.mentions")
    ingest("date,orgunit,new_cases\n2021-03-02,Ashmere,7\n")
    assert counts() == {("Whole area", "2021-03-01"): 5, ("Whole area", "2021-03-02"): 7}


def test_a_switch_between_totals_and_new_counts_is_warned_of(ingest):
    ingest("date,cases\n2021-03-01,5\n", "--counts", "new")
    told = ingest("date,cases\n2021-03-02,9\n", "--counts", "cumulative").stderr
    assert "are running totals, and its source's last were new counts" in told


def test_an_absurd_number_of_sites_is_set_aside(ingest, query):
    sites = [1724, 1650, 4333205, 1460, 1500]
    ingest("date,sites\n" + "".join(f"2021-08-0{d},{n}\n" for d, n in enumerate(sites, 1)))
    assert query("SELECT kind, raw_value FROM analytics.data_issues") == [("implausible", 4333205)]
