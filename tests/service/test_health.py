import json

import pytest

from jobs.options import Options
from jobs.runs.run import open_run
from service.health import problems
from store.database.engine import read_only
from store.runs import runs
from tests.support.operations import daily_until, days_ago, write_recent


@pytest.fixture
def load(cli, home):
    def ingest(ages, *flags, column="total_cases"):
        path = write_recent(home / "cases.csv", ages, column)
        done = cli("ingest", path, "--source", "feed", *flags)
        assert done.exit_code == 0, done.stderr

    return ingest


@pytest.fixture
def status(cli):
    """The kinds of its problems and notes, once the exit code is seen to agree with them."""

    def kinds():
        done = cli("status", "--format", "json")
        lines = json.loads(done.stdout)
        assert done.exit_code == any(line["state"] == "problem" for line in lines)
        return [(line["state"], line["kind"]) for line in lines if line["state"] != "info"]

    return kinds


def test_lateness_follows_each_regions_own_rhythm(load, query):
    weekdays = [age for age in range(5, 30) if age % 7 not in (0, 1)]
    load(
        {
            "Daily": daily_until(4),
            "Daily late": daily_until(5),
            "Weekdays late": weekdays,
            "Weekly": range(10, 90, 7),
            "Weekly late": range(11, 90, 7),
            "Weekly of late": [8, 15, 22, *daily_until(29)],
            "Once": [2],
        }
    )
    rows = query("SELECT region, age_days, interval_days, is_late FROM analytics.freshness")
    assert {region: tuple(rest) for region, *rest in rows} == {
        "Daily": (4, 1, False),
        "Daily late": (5, 1, True),
        "Weekdays late": (5, 1, True),
        "Weekly": (10, 7, False),
        "Weekly late": (11, 7, True),
        "Weekly of late": (8, 7, False),
        "Once": (2, 1, False),
    }


def test_withdrawn_values_do_not_make_a_region_fresh(load, query):
    load({"Town": daily_until(1)})
    query(
        "INSERT INTO store.observations SELECT series_id, date, released + 1, release_id, NULL "
        "FROM store.observations WHERE date > :day",
        day=days_ago(9),
    )
    assert query("SELECT last_date, is_late FROM analytics.freshness") == [(days_ago(9), True)]


def test_fresh_deaths_do_not_hide_late_cases(load, query):
    load({"Town": daily_until(9)})
    load({"Town": daily_until(1)}, column="total_deaths")
    assert query("SELECT metric, age_days FROM analytics.freshness") == [("cases", 9)]


def test_an_old_source_is_late_until_it_is_declared_an_archive(load, status):
    load({"Town": daily_until(200), "City": daily_until(200)})
    assert status() == [("problem", "late_source")]
    load({"Town": daily_until(200), "City": daily_until(200)}, "--archive")
    assert status() == []


def test_a_source_can_set_when_it_is_late(cli, home, status):
    write_recent(home / "cases.csv", {"Town": daily_until(12)})
    (home / "wavecast.toml").write_text(
        'sources = [{location = "cases.csv", late_after_days = 12}]'
    )
    cli("ingest", home / "cases.csv")
    assert status() == []


@pytest.mark.parametrize(
    ("age", "expected"), [(30, ("problem", "late_region")), (120, ("note", "stopped_region"))]
)
def test_a_region_that_stops_is_a_problem_and_later_a_note(load, status, age, expected):
    load({"Town": daily_until(1), "City": daily_until(1), "Village": daily_until(age)})
    assert status() == [expected]


def test_one_fresh_region_does_not_excuse_a_source_that_has_stopped(load, status):
    load({"Town": daily_until(1), "City": daily_until(120), "Village": daily_until(120)})
    assert status() == [("problem", "late_source")]


def test_a_pseudo_region_that_stops_is_no_problem(load, status):
    load({"Town": daily_until(1), "Unknown": daily_until(30)})
    assert status() == []


def test_many_late_regions_are_counted(load, cli):
    load({f"Town {number}": daily_until(1 if number < 10 else 9) for number in range(18)})
    printed = cli("status").stdout
    assert printed.count("is late in source feed") == 5
    assert "3 more such regions" in printed


def test_a_refused_file_is_one_problem_until_it_loads(cli, home, status):
    (home / "wavecast.toml").write_text('sources = [{location = "cases.csv"}]')
    assert cli("run").exit_code == 1
    assert status() == [("problem", "source")]
    write_recent(home / "cases.csv", {"Town": daily_until(1)})
    assert cli("run").exit_code == 0
    assert status() == []


def test_status_says_when_loaded_data_are_not_yet_in_the_results(load, cli, engine):
    load({"Town": daily_until(2)})
    with open_run(engine, "run", Options()):
        pass
    assert "loaded since" not in cli("status").stdout
    load({"Town": range(1, 22)})
    printed = cli("status").stdout
    assert "loaded since" in printed
    assert f"feed: 1 region to {days_ago(1)}, yesterday." in printed


def test_a_failed_result_is_a_problem(query, cli):
    query("INSERT INTO store.current_results (kind, label, error) VALUES ('curves', '1', 'Oh no')")
    done = cli("status")
    assert (done.exit_code, "Oh no" in done.stdout) == (1, True)


def test_a_failed_run_is_a_problem_until_another_has_finished(engine, status):
    with pytest.raises(ZeroDivisionError), open_run(engine, "run", Options()):
        raise ZeroDivisionError
    with open_run(engine, "ingest", Options()):
        pass
    with open_run(engine, "run", Options()):
        assert status() == [("problem", "run")]
    assert status() == []


def test_a_killed_run_is_noticed_before_the_next_run_marks_it(engine, status):
    with engine.begin() as connection:
        runs.begin(connection, runs.Opening("run", "0", {}, None, None))
    assert status() == [("problem", "run")]


def test_a_run_that_finishes_during_the_check_is_not_taken_for_killed(engine):
    with read_only(engine) as reader:
        with open_run(engine, "run", Options()):
            assert problems(reader) == []
        assert problems(reader) == []
