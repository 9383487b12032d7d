"""A monthly home, from its file to its views and commands."""

from datetime import date

import numpy as np
import pandas as pd

from tests.support.seasonal_counts import load_months, seasonal


def test_a_monthly_home(cli, query, tmp_path):
    epidemic = seasonal(65, 6, seed=1)
    epidemic[-2:] *= 8
    young = np.concatenate([np.full(55, np.nan), seasonal(10, 0)])
    towns = {"Ash": epidemic, "Birch": seasonal(65, 0, swing=0, seed=2), "Cedar": young}
    load_months(cli, tmp_path, towns)
    assert cli("run").exit_code == 0
    assert query("SELECT * FROM store.current_results WHERE error IS NOT NULL") == []

    ahead = query("SELECT * FROM analytics.forecasts WHERE region = 'Ash' ORDER BY horizon")
    assert (len(ahead), ahead[0].end_date, ahead[0].model) == (6, date(2025, 6, 30), "ensemble")
    outlooks = query("SELECT * FROM analytics.season_outlook ORDER BY region")
    assert [row.status for row in outlooks] == ["ok", "no_season", "too_little_history"]
    assert outlooks[0].peak_height_lower_95 >= epidemic[-1]
    assert outlooks[0].peak_date_lower_95 <= date(2025, 7, 31) <= outlooks[0].peak_date_upper_95
    now, coming = query("""
        SELECT * FROM analytics.endemic_channel
        WHERE region = 'Ash' AND horizon IN (0, 1) ORDER BY horizon
    """)
    assert (now.observed, now.is_above, now.chance_above) == (epidemic[-1], True, None)
    assert (coming.forecast_median, coming.chance_above > 0.9) == (ahead[0].median, True)

    (alert,) = query("SELECT * FROM analytics.target_alerts WHERE region = 'Ash'")
    assert (alert.alert_id, alert.target) == ("above_channel:cases:ash:2025-04-30", "monthly_cases")
    assert f"{epidemic[-1]:,.0f} cases in the month to 2025-05-31" in alert.message
    for view in ("alerts", "alert_history", "waves", "reproduction"):
        assert query(f"SELECT * FROM analytics.{view}") == []
    assert set(query("SELECT interval_days, late_after_days FROM analytics.freshness")) == {
        (31, 62)
    }

    days = ("--from", "2024-01-01", "--to", "2024-03-01")
    for call in (("spread", *days), ("coverage", "Ash")):
        assert "are monthly" in cli(*call).stderr
    assert "at most 6 months" in cli("backtest", *days, "--horizons=1..7").stderr

    cli("export", "--out", tmp_path / "out.csv", "--reference-date", "2025-07-10")
    table = pd.read_csv(tmp_path / "out.csv").query("location == 'Ash' and output_type_id == 0.5")
    assert table["horizon"].tolist() == [0, 1, 2, 3, 4, 5]
    assert table["value"].tolist() == [row.median for row in ahead]

    load_months(cli, tmp_path, towns | {"Ash": np.append(epidemic, 100)})
    cli("run")
    ended = query(
        "SELECT end_date FROM analytics.target_alerts WHERE alert_id = :id", id=alert.alert_id
    )
    assert ended == [(date(2025, 6, 30),)]
