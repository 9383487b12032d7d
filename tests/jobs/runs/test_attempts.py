from datetime import UTC, datetime, timedelta

import pytest

from jobs.daily import run_daily
from jobs.options import Options
from jobs.options.sources import Source
from jobs.runs.attempts import STOPPED, Busy, Ending, Setup, plan, record_end
from jobs.runs.run import AlreadyMade, Attempt, open_run

SLOT = datetime(2024, 1, 1, 6, tzinfo=UTC)


def planned(engine, setup=None):
    return plan(engine, SLOT, retries=2, retry_seconds=1000, setup=setup)


def test_of_two_services_with_the_same_plan_one_makes_the_run(engine, query):
    first, second = planned(engine), planned(engine)
    with open_run(engine, "run", Options(), attempt=first.attempt), pytest.raises(Busy):
        planned(engine)
    with pytest.raises(AlreadyMade), open_run(engine, "run", Options(), attempt=second.attempt):
        pass
    assert query("SELECT status, scheduled_for FROM store.runs") == [("succeeded", SLOT)]
    assert planned(engine) is None


def test_a_failed_slot_is_retried_after_growing_waits_and_then_given_up(engine):
    waits = []
    while next_try := planned(engine):
        waits.append(next_try.wait_seconds)
        record_end(engine, next_try.attempt, Ending("failed", "No."))
    assert waits == pytest.approx([0, 1000, 2000], abs=100)


def test_interruptions_use_up_no_retries_and_need_no_wait(engine):
    for _ in range(5):
        record_end(engine, planned(engine).attempt, Ending("interrupted", "Killed."))
    assert (planned(engine).attempt, planned(engine).wait_seconds) == (Attempt(SLOT, 6), 0)


def test_a_run_made_while_the_clock_was_far_ahead_holds_up_no_other(engine):
    with open_run(engine, "run", Options(), attempt=Attempt(SLOT + timedelta(days=365), 1)):
        pass
    assert planned(engine).attempt == Attempt(SLOT, 1)


def test_a_stop_just_before_or_after_a_run_leaves_no_mark(engine, query):
    record_end(engine, Attempt(SLOT, 1), STOPPED)
    with open_run(engine, "run", Options(), attempt=Attempt(SLOT, 1)):
        pass
    record_end(engine, Attempt(SLOT, 1), STOPPED)
    assert query("SELECT status FROM store.runs") == [("succeeded",)]


def test_a_start_with_a_new_source_or_setting_does_not_wait_for_the_next_slot(engine, tmp_path):
    run_daily(engine, Options(), [], attempt=Attempt(SLOT, 1))
    assert planned(engine, Setup(Options(), [])) is None
    assert planned(engine, Setup(Options(alerts={"wave_rise": 3}), [])).attempt.number == 2

    (tmp_path / "people.csv").write_text("region,population\nTown,1000\n")
    setup = Setup(Options(), [Source(location=str(tmp_path))])
    run_daily(engine, setup.options, setup.sources, attempt=planned(engine, setup).attempt)
    assert planned(engine, setup) is None


def test_that_further_run_is_made_again_if_it_is_interrupted(engine):
    run_daily(engine, Options(), [], attempt=Attempt(SLOT, 1))
    record_end(engine, Attempt(SLOT, 2), Ending("interrupted", "Killed."))
    assert planned(engine).attempt == Attempt(SLOT, 3)
