"""Line lists and triangles: their history, their newer copies, and their privacy."""

from collections import Counter

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jobs.ingest.load import load_sources
from jobs.options import Options
from jobs.options.sources import Source
from jobs.runs.run import open_run
from store.tables import metadata
from tests.support.case_files import day

AS_LIST = ("--counts", "rows", "--map", "date=onset", "--map", "released=reported")


def listed(cases):
    rows = (f"{region},{day(onset)},{day(onset + delay)}\n" for region, onset, delay in cases)
    return "region,onset,reported\n" + "".join(rows)


@pytest.fixture
def known(query):
    def read(as_of):
        rows = query("SELECT region, date, new_cases FROM analytics.daily_as_of(:day)", day=as_of)
        return {(region, when.day): value for region, when, value in rows}

    return read


def test_a_day_is_zero_until_its_cases_are_reported(ingest, known):
    ingest(listed([("A", 1, 0), ("A", 1, 3), ("A", 2, 2), ("A", 2, 2), ("B", 3, 1)]), *AS_LIST)
    assert known(day(3)) == {("A", 1): 1, ("A", 2): 0, ("A", 3): 0}
    assert {key: n for key, n in known(day(4)).items() if n} == {
        ("A", 1): 2,
        ("A", 2): 2,
        ("B", 3): 1,
    }
    assert len(known(day(4))) == 8


CASES = st.lists(st.tuples(st.integers(1, 6), st.integers(0, 3)), max_size=8)


@settings(max_examples=8)
@given(copies=st.lists(CASES, min_size=2, max_size=2), has_reports=st.booleans())
def test_a_newer_copy_replaces_the_counts_and_not_the_past(
    engine, tmp_path, counts, known, copies, has_reports
):
    name = f"R{len(list(tmp_path.iterdir()))}"
    roles = {"date": "onset"} | ({"released": "reported"} if has_reports else {})
    for number, copy in enumerate(copies):
        cases = [(name, 3, 0), *((name + "b" * (d % 2), d, delay) for d, delay in copy)]
        (path := tmp_path / f"{name}-{number}.csv").write_text(listed(cases))
        past, released = known(day(3)), None if has_reports else day(20 + number)
        source = Source(location=str(path), name=name, counts="rows", map=roles, released=released)
        with open_run(engine, "ingest", Options()) as run:
            assert not load_sources(run, [source])[0].problem
    own = {key: n for key, n in counts().items() if n and key[0].rstrip("b") == name}
    assert own == Counter((region, str(day(onset))) for region, onset, _ in cases)
    assert known(day(3)) == past


def test_a_copy_that_lacks_most_cases_is_held(ingest):
    cases = [("A", 1 + n % 9, 1) for n in range(40)]
    ingest(listed(cases), *AS_LIST)
    assert "lacks 31 of its source's 40" in ingest(listed(cases[:9]), *AS_LIST, exit_code=1).stderr


def test_a_list_dated_on_one_weekday_is_weekly(ingest, query):
    ingest(listed([("A", 4, 0), ("A", 11, 7), ("A", 25, 0)]), *AS_LIST, "--dates", "start")
    stored = query("SELECT period, end_date, value FROM analytics.counts ORDER BY end_date")
    assert stored == [("week", day(d), n) for d, n in ((10, 1), (17, 1), (24, 0), (31, 1))]


@pytest.mark.parametrize("header", ["name,age,onset_date,district,note", "a,b,date,region,n"])
def test_nothing_personal_is_stored_or_shown(ingest, query, suggested, cli, header):
    dates = [day(1), day(1), day(2), "", day(2), day(3), day(1)]
    text = header + "".join(f"\nSecret {n},4{n},{when},East,1" for n, when in enumerate(dates))
    first = ingest(text, exit_code=1)
    second = cli(*suggested(first)[0])
    assert second.exit_code == 0
    assert "set aside 1 as undated" in second.stderr
    tables = [query(f"SELECT t::text FROM {t.fullname} t") for t in metadata.sorted_tables]
    assert "ecret" not in repr([tables, first.output, second.output])


def test_a_list_without_a_header_is_not_quoted(ingest):
    text = "".join(f"Secret,City,{day(n)},{day(n + 1)},{day(n + 2)}\n" for n in range(1, 5))
    assert "ecret" not in ingest(text, exit_code=1).output


def test_new_yorks_list_stores_the_history_of_its_triangle(shared, cli, ingest, query):
    path = shared / "data/contests/new-york-mpox/line_list.csv.gz"
    roles = ("--map", "date=dx_date", "--map", "released=dx_report_date")
    assert cli("ingest", path, "--counts", "rows", *roles).exit_code == 0
    triangle = pd.read_csv(path).groupby(["region", "dx_date", "dx_report_date"]).size()
    ingest(triangle.to_csv(header=["count"]), *roles)
    history = (
        "SELECT date, released, value FROM store.observations WHERE release_id = {} ORDER BY 1, 2"
    )
    assert query(history.format(1)) == query(history.format(2))
    assert query("SELECT sum(value) FROM analytics.counts WHERE period = 'day'") == [(3323,)]
