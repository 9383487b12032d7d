"""`wavecast export`: hubverse model output."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.support.forecast_towns import day, load, run_steps

GROWING = 100 * 1.05 ** np.arange(13)
SATURDAY = day(12)
COLUMNS = {"reference_date", "location", "target", "horizon", "target_end_date"}
COLUMNS |= {"output_type", "output_type_id", "value"}


def medians(table):
    return table.query("output_type_id == 0.5")["value"].tolist()


def test_a_hub_folder_gets_the_published_forecast_in_both_formats(cli, engine, query, tmp_path):
    load(cli, tmp_path, {"=1+1": GROWING})
    run_steps(engine)
    for format in ("csv", "parquet"):
        assert cli("export", "--out", tmp_path / "hub", "--format", format).exit_code == 0
    stem = tmp_path / "hub" / "wavecast-ensemble" / "2021-01-16-wavecast-ensemble"
    text, binary = pd.read_csv(f"{stem}.csv"), pd.read_parquet(f"{stem}.parquet")
    published = query("SELECT median FROM analytics.latest_forecast ORDER BY horizon")
    assert set(text.columns) == set(binary.columns) == COLUMNS
    assert medians(text) == medians(binary) == [row.median for row in published]
    assert (text["location"][0], binary["location"][0]) == ("'=1+1", "=1+1")
    assert binary["target_end_date"][0] == date(2021, 1, 23)


def test_weeks_end_on_saturday_when_the_data_end_on_a_wednesday(cli, engine, query, tmp_path):
    load(cli, tmp_path, {"Ash": GROWING[:10]})
    run_steps(engine)
    assert cli("export", "--out", tmp_path / "one.csv.gz").exit_code == 0
    table = pd.read_csv(tmp_path / "one.csv.gz", parse_dates=["reference_date", "target_end_date"])
    assert set(table["reference_date"].dt.date) == {SATURDAY}
    assert ((table["target_end_date"] - table["reference_date"]).dt.days == 7 * table.horizon).all()
    first, second = query("SELECT median FROM analytics.latest_forecast ORDER BY horizon LIMIT 2")
    assert first.median < medians(table)[0] < second.median


def test_one_region_that_is_a_day_ahead_is_not_left_out(cli, engine, tmp_path):
    behind = {f"Town {letter}": [np.nan, *GROWING[1:]] for letter in "ABCDEFGHIJK"}
    load(cli, tmp_path, behind | {"Ahead": [np.nan, *GROWING[1:], 190]})
    run_steps(engine)
    cli("export", "--out", tmp_path / "all.parquet")
    table = pd.read_parquet(tmp_path / "all.parquet")
    assert (table["location"].nunique(), set(table["reference_date"])) == (12, {day(19)})


def test_a_replays_forecast_can_be_exported(cli, engine, tmp_path):
    load(cli, tmp_path, {"Ash": [*GROWING, 1, 2, 3]})
    replay = run_steps(engine, as_of=SATURDAY)
    answer = cli("export", "--out", tmp_path, "--run", replay.id, "--model", "damped_growth")
    assert answer.stdout.strip().endswith("2021-01-16-wavecast-damped_growth.csv")


@pytest.mark.parametrize(
    ("flags", "code", "words"),
    [([], 1, "wavecast run"), (["--team", "../up"], 2, "letters")],
)
def test_nothing_is_written_for_a_call_that_cannot_be_met(cli, tmp_path, flags, code, words):
    answer = cli("export", "--out", tmp_path / "hub", *flags)
    assert (answer.exit_code, (tmp_path / "hub").exists()) == (code, False)
    assert words in answer.stderr
