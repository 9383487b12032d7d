from datetime import date

import numpy as np
import pandas as pd
import pytest

from jobs.options import Options
from jobs.runs.run import open_run
from jobs.steps import alerts

DAYS = np.arange(200)
WAVE = (20 + 900 * np.exp(-(((DAYS - 100) / 25) ** 2))).round()
LISTED = "SELECT alert_id, is_active FROM analytics.alerts ORDER BY alert_id"


def update(engine, as_of=None):
    with open_run(engine, "run", Options(), as_of) as run:
        alerts.update(run)
    assert not run.tally.failed.total()


@pytest.fixture
def report(cli, engine, tmp_path):
    def load_and_update(new):
        days = pd.date_range("2022-01-01", periods=len(new))
        regions = [pd.DataFrame({"date": days, "region": n, "new_cases": new}) for n in "PQR"]
        pd.concat(regions).to_csv(tmp_path / "cases.csv", index=False)
        assert cli("ingest", tmp_path / "cases.csv").exit_code == 0
        update(engine)

    return load_and_update


def test_an_alert_keeps_its_identity_from_its_start_through_a_revision_to_its_end(report, query):
    report(WAVE[:30])
    assert query(LISTED) == []

    report(WAVE[:75])
    raised = query(LISTED)
    assert [active for _, active in raised] == [True] * 4
    (message,) = query("SELECT message FROM analytics.alerts WHERE region = 'P'")[0]
    assert message.startswith(
        f"New wave in P: {WAVE[68:75].sum():,.0f} cases in the week to 2022-03"
    )

    revised = WAVE.copy()
    revised[40:62] = WAVE[44:66]
    report(revised[:76])
    assert query(LISTED) == raised

    report(revised)
    assert query(LISTED) == [(alert_id, False) for alert_id, _ in raised]


def test_a_rise_short_of_a_new_wave_is_among_the_target_alerts_alone(report, query):
    report(np.interp(DAYS[:80], [60, 79], [600, 850]).round())
    assert query(LISTED) == []
    ((kind, is_active, message),) = query(
        "SELECT kind, is_active, message FROM analytics.target_alerts WHERE region = 'P'"
    )
    assert (kind, is_active) == ("rise", True)
    assert (
        message == "Rise in P: 5,674 cases in the week to 2022-03-21, from a low of 4,200 a week."
    )


def test_a_replay_knows_nothing_of_later_days_and_leaves_the_latest_alerts(report, engine, query):
    report(WAVE)
    latest = query(LISTED)
    update(engine, date(2022, 3, 20))
    assert query(LISTED) == latest
    assert query(
        "SELECT DISTINCT is_active, data_date FROM analytics.alert_history WHERE as_of IS NOT NULL"
    ) == [(True, date(2022, 3, 20))]


def test_indias_states_are_silent_in_the_winter_and_alert_by_march(shared, cli, engine, query):
    cli("ingest", shared / "data" / "india" / "states.csv")
    for day in [*pd.date_range("2020-11-01", "2021-01-31", freq="7D").date, date(2021, 3, 7)]:
        update(engine, day)
    assert query(
        "SELECT as_of, kind FROM analytics.alert_history WHERE region = 'India' AND is_active"
    ) == [(date(2021, 3, 7), "acceleration")]
