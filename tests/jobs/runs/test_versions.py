from datetime import date

import numpy as np
import pytest

from jobs.options import Options
from jobs.runs.run import open_run
from jobs.runs.versions import Key, read_rows, refresh

DAY = date(2021, 1, 1)


def outlook(cases):
    row = {"wave": 1, "start_date": DAY, "origin_date": DAY, "status": "ok"}
    return {"wave_outlooks": [row | {"cases": 100 // cases, "total": np.array([cases, np.nan])}]}


@pytest.fixture
def update(engine):
    def run(as_of=None, **inputs):
        with open_run(engine, "test", Options(), as_of) as started:
            refresh(started, "test", {Key(name): n for name, n in inputs.items()}, outlook)
        return started.tally

    return run


@pytest.fixture
def latest(query):
    return lambda: query("""
        SELECT c.region_id, r.run_id, o.cases, c.error FROM store.current_results c
        LEFT JOIN store.results r USING (result_id)
        LEFT JOIN store.wave_outlooks o USING (result_id)
        ORDER BY 1
    """)


def test_only_changed_inputs_are_computed_and_old_versions_stay(update, latest, query):
    update(a=1, b=2, c=4)
    tally = update(a=1, b=5)
    assert (tally.computed["test"], tally.reused) == (1, 1)
    assert latest() == [("a", 1, 100, None), ("b", 2, 20, None)]
    assert query("SELECT count(*) FROM store.wave_outlooks") == [(4,)]


def test_a_failure_keeps_the_last_good_result_and_stops_no_other(update, latest):
    update(a=1, b=2)
    update(a=0, b=4, c=0)
    error = latest()[0].error
    assert error.startswith("ZeroDivisionError")
    assert latest() == [("a", 1, 100, error), ("b", 2, 25, None), ("c", None, None, error)]
    update(a=1, b=4)
    assert latest() == [("a", 1, 100, None), ("b", 2, 25, None)]


def test_a_replay_is_stored_and_replaces_nothing(update, latest, query):
    update(a=1)
    update(DAY, a=2)
    assert latest() == [("a", 1, 100, None)]
    assert query("SELECT run_id FROM store.results ORDER BY 1") == [(1,), (2,)]


def test_results_appear_together_or_not_at_all(engine, latest, query):
    with pytest.raises(RuntimeError), open_run(engine, "test", Options()) as run:
        refresh(run, "test", {Key("a"): 1}, outlook)
        assert read_rows(run, "test", "wave_outlooks")["total"].tolist() == [[1, None]]
        assert latest() == []
        raise RuntimeError("the disk is full")
    assert query("SELECT count(*) FROM store.results") == [(0,)]
    assert query("SELECT status, error FROM store.runs") == [
        ("failed", "RuntimeError: the disk is full")
    ]


def test_rows_that_cannot_be_stored_fail_their_own_result_alone(engine, latest):
    def with_wave(number):
        return {"wave_outlooks": [outlook(1)["wave_outlooks"][0] | {"wave": number}]}

    with open_run(engine, "test", Options(compute={"cores": 1})) as run:
        refresh(run, "test", {Key("a"): 1, Key("b"): None, Key("c"): 3}, with_wave)
    assert [row.cases for row in latest()] == [100, None, 100]
    assert latest()[1].error.startswith("NotNullViolation")
