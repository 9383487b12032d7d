import math
from datetime import timedelta

import numpy as np
import pytest

from jobs.steps import reproduction
from models.reproduction import SerialInterval, estimate_rt, overdispersion
from tests.support.vaccinated_town import END, START, load_state, run_step, town


def test_the_quarters_join_into_the_estimate_of_the_whole_series(cli, home, engine, query):
    load_state(cli, home)
    settings = {"serial_interval_mean_days": 9, "serial_interval_sd_days": 6, "window_days": 14}
    run_step(engine, reproduction, reproduction=settings)

    rows = query("SELECT * FROM analytics.reproduction WHERE region = 'Northland' ORDER BY date")
    new = np.diff(town().cases.values)
    expected = estimate_rt(new, SerialInterval(9, 6), 14, overdispersion(new, 1))
    assert [row.date for row in rows] == [START + timedelta(days) for days in range(len(rows))]
    assert [row.date for row in rows if row.is_latest] == [END]
    stored = np.array([(row.rt, row.rt_lower_95) for row in rows[1:]], dtype=float).T
    np.testing.assert_allclose(stored, [expected.mean, expected.lower], rtol=1e-6)

    rising, falling = rows[50], rows[95]
    assert rising.doubling_days == pytest.approx(math.log(2) / rising.growth_rate)
    assert falling.halving_days == pytest.approx(-math.log(2) / falling.growth_rate)
    assert (rising.halving_days, falling.doubling_days, rising.status) == (None, None, "ok")
    assert rows[0].status == "too few cases or days for Rt; sir_rt is undefined"


def test_a_new_day_rewrites_only_the_last_quarter(cli, home, engine, query):
    load_state(cli, home, END - timedelta(days=1))
    run_step(engine, reproduction)
    load_state(cli, home)
    assert run_step(engine, reproduction).computed == {"reproduction": 5}

    latest = query("SELECT * FROM analytics.reproduction WHERE is_latest")
    assert all(row.rt > 0 and row.date == END for row in latest)
    assert {row.region: row.status for row in latest if row.sir_rt is None} == {
        "Uncounted": "no population, so no sir_rt",
        "Unhealed": "no recoveries, so no sir_rt",
    }


def test_a_single_report_gets_a_status(cli, home, engine, query):
    load_state(cli, home, START)
    run_step(engine, reproduction)
    rows = query("SELECT rt, status FROM analytics.reproduction WHERE is_latest")
    assert len(rows) == 5
    assert all(row.rt is None and "too few cases or days" in row.status for row in rows)


def test_cases_that_hardly_change_have_no_doubling_or_halving_time(cli, home, engine, query):
    lines = [f"{START + timedelta(day)},Flat,{10_000 + day % 2}" for day in range(30)]
    (home / "flat.csv").write_text("\n".join(["date,region,new_cases", *lines]))
    assert cli("ingest", home / "flat.csv").exit_code == 0
    run_step(engine, reproduction)
    rows = query("SELECT * FROM analytics.reproduction WHERE growth_rate <> 0")
    assert {(row.doubling_days, row.halving_days) for row in rows} == {(None, None)}
