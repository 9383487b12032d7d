"""After a retraction, all is as if the release had never been loaded."""

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from jobs.ingest.load import load_sources
from jobs.ingest.retraction import take_out
from jobs.options import Options
from jobs.options.sources import Source
from jobs.runs.run import open_run
from tests.support.case_files import day

GOOD = "date,region,new_cases,population\n2021-03-01,North,5,100\n2021-03-02,North,7,100\n"
BAD = GOOD.replace("100", "9") + "2021-03-03,North,900,9\n2021-03-03,Nort,1,9\n"

VALUES = st.lists(st.sampled_from([1, 1, 2, None]), min_size=3, max_size=3).filter(any)


@settings(max_examples=10, phases=[Phase.generate])
@given(
    releases=st.lists(st.tuples(st.integers(10, 11), VALUES), min_size=2, max_size=3),
    is_dated=st.booleans(),
    data=st.data(),
)
def test_every_replay_is_that_of_a_source_without_it(
    engine, tmp_path, query, releases, is_dated, data
):
    name, gone = f"R{len(list(tmp_path.iterdir()))}", data.draw(st.integers(0, len(releases) - 1))
    ids = []
    with open_run(engine, "ingest", Options()) as run:
        for region in (name, f"{name} fresh"):
            for number, (released, values) in enumerate(releases):
                if region != name and number == gone:
                    continue
                rows = [
                    f"{day(d)},{region},{n},{day(released)}\n" for d, n in enumerate(values, 1) if n
                ]
                path = tmp_path / f"{region}-{number}.csv"
                last = "as_of" if is_dated else "note"
                path.write_text(f"date,region,new_cases,{last}\n" + "".join(rows) + "\n" * number)
                source = Source(location=str(path), name=region, released=day(released))
                ids.append(load_sources(run, [source], accept=True)[0].releases[0].release_id)
    with engine.begin() as connection:
        take_out(connection, Options(), [ids[gone]])
    for view in ("daily", *(f"daily_as_of('{day(number)}')" for number in (10, 11))):
        asked = f"SELECT date, new_cases FROM analytics.{view} WHERE region = :region ORDER BY 1"
        assert query(asked, region=name) == query(asked, region=f"{name} fresh")


def test_its_regions_facts_and_results_go_and_its_record_stays(
    ingest, cli, counts, query, tmp_path
):
    ingest(GOOD, name="good.csv")
    ingest(BAD)
    assert cli("retract", 2).exit_code == 0
    assert query("SELECT region, population FROM analytics.regions") == [("North", 100)]
    assert counts() == {("North", "2021-03-01"): 5, ("North", "2021-03-02"): 7}
    assert query("SELECT release_id FROM analytics.releases WHERE retracted_at < now()") == [(2,)]
    assert cli("retract", 2).exit_code == 2
    assert "was retracted" in cli("run", tmp_path / "f.csv").stderr
    assert len(counts()) == 2
    ingest(BAD)
    assert len(counts()) == 4


def test_a_release_without_mentions_keeps_the_values_that_it_repeated(
    ingest, engine, query, counts
):
    ingest(GOOD)
    ingest(GOOD.replace(",7,", ",8,"))
    query("DELETE FROM store.mentions; DELETE FROM store.spans WHERE release_id = 2")
    with engine.begin() as connection:
        take_out(connection, Options(), [1])
    assert counts() == {("North", "2021-03-01"): 5, ("North", "2021-03-02"): 8}
