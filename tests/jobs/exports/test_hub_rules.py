"""An export fitted to a hub's tasks.json."""

import json
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pyarrow.parquet as parquet
import pytest

from jobs.errors import Refused, WrongCall
from jobs.exports.export import Export
from jobs.exports.hub_config import HubConfig, read_hub_config
from jobs.exports.hub_rules import find_rules
from jobs.exports.hubverse import Submission
from jobs.outbreak.snapshot import Region
from models.periods import Period
from tests.support.forecast_towns import day, load, run_steps

SATURDAYS = [day(12) + timedelta(weeks=week) for week in range(8)]


def tasks(levels=(0.1, 0.5, 0.9), value=None, **task_ids):
    dates = {"optional": list(map(str, SATURDAYS))}
    usual = {
        "origin_date": dates,
        "target": {"optional": ["wk hosp"]},
        "horizon": {"optional": [0, 1]},
        "location": {"optional": ["01", "Ash"]},
        "target_end_date": dates,
    }
    quantile = {"output_type_id": {"required": list(levels)}, "value": value or {}}
    task = {"task_ids": usual | task_ids, "output_type": {"quantile": quantile}}
    each = {"round_id_from_variable": True, "round_id": "origin_date", "model_tasks": [task]}
    return {"rounds": [each | {"submissions_due": {"end": -3}}]}


def export(config, last_day=SATURDAYS[0], reference=None, target=None):
    rules = find_rules(config, Period.WEEK, last_day, reference, target)
    ends = {h: Period.WEEK.end(rules.reference_date, h) for h in range(4)}
    names = rules.locations([Region("a", "Alabama", "Alabama", "state", code="1")])
    values = np.arange(92.0).reshape(1, 4, 23)
    return Export(
        Submission("ensemble", rules.reference_date, rules.target, names, values, ends), rules
    )


def test_flusight_takes_100_samples_beside_the_quantiles(shared, tmp_path):
    made = export(
        read_hub_config(shared / "data/contests/us-influenza/tasks.json"), date(2025, 1, 4)
    )

    def write(paths):
        submission = replace(made.submission, samples=np.ones((1, 4, paths)))
        return pd.read_csv(Export(submission, made.rules).write(tmp_path / "x.csv"), dtype=str)

    ids = write(100).groupby("output_type")["output_type_id"].unique()
    assert (ids["quantile"][0], len(ids["quantile"])) == ("0.01", 23)
    assert ids["sample"].tolist() == [str(path) for path in range(1, 101)]
    with pytest.raises(Refused, match="give --samples 100"):
        write(99)


def test_flusight_settles_the_round_the_target_and_the_types(shared, tmp_path):
    config = read_hub_config(shared / "data/contests/us-influenza/tasks.json")
    path = export(config, date(2025, 1, 4)).write_to_hub(tmp_path, "team", "parquet")
    assert path == tmp_path / "team-ensemble" / "2025-01-11-team-ensemble.parquet"
    table = parquet.read_table(path)
    assert table.slice(0, 1).to_pylist() == [
        {
            "reference_date": date(2025, 1, 11),
            "target": "wk inc flu hosp",
            "horizon": 0,
            "location": "01",
            "target_end_date": date(2025, 1, 11),
            "output_type": "quantile",
            "output_type_id": "0.01",
            "value": 0.0,
        }
    ]
    assert (len(table), table["horizon"].type, table["value"].type) == (92, "int32", "double")


@pytest.mark.parametrize(
    ("hub", "call", "words"),
    [
        ({}, {"reference": day(13)}, "nearest are 2021-01-16 and 2021-01-23"),
        ({}, {"last_day": date(2020, 1, 1)}, "no round just after the data"),
        ({}, {"target": "wk death"}, "by week are: wk hosp"),
        ({"target": {"optional": ["a", "b"]}}, {}, "--hub-target"),
        ({"location": {"optional": ["02"]}}, {}, "No region is one of"),
        ({"location": {"required": ["01", "02"]}}, {}, "requires location 02"),
        ({"horizon": {"required": [3, 4]}}, {}, "requires horizon 4"),
        ({"target_end_date": {"optional": ["2021-01-23"]}}, {}, "may not be 2021-01-30"),
        ({"age": {"optional": ["young", "old"]}}, {}, 'by "age"'),
        ({"levels": [0.5, 0.999]}, {}, "quantiles 0.999"),
        ({"value": {"maximum": 1}}, {"target": "wk hosp"}, "these are counts"),
    ],
)
def test_what_the_hub_would_refuse_is_not_written(tmp_path, hub, call, words):
    with pytest.raises(Refused, match=words):
        export(HubConfig(**tasks(**hub)), **call).write_to_hub(tmp_path / "hub", "team", "csv")
    assert not (tmp_path / "hub").exists()


@pytest.mark.parametrize("content", ["", "[]", '{"rounds": [{}]}', None])
def test_another_file_is_named_as_such(tmp_path, content):
    if content is not None:
        (tmp_path / "tasks.json").write_text(content)
    with pytest.raises(WrongCall, match="hub-config/tasks"):
        read_hub_config(tmp_path / "tasks.json")


def test_horizons_count_from_the_round(cli, engine, query, tmp_path):
    load(cli, tmp_path, {"Ash": 100 * 1.05 ** np.arange(13), "Elm": np.full(13, 50)})
    run_steps(engine)
    published = query(
        "SELECT median FROM analytics.forecasts WHERE region = 'Ash' ORDER BY horizon"
    )
    out, config = tmp_path / "out.csv", tmp_path / "tasks.json"
    config.write_text(json.dumps(tasks(age={"required": ["all"]})))

    def medians(*flags):
        assert cli("export", "--out", out, *flags).exit_code == 0
        table = pd.read_csv(out).query("location == 'Ash' and output_type_id == 0.5")
        assert set(table["target"]) == {"wk hosp"}
        assert table["target_end_date"].iloc[0] == str(SATURDAYS[1])
        return list(zip(table["horizon"], table["value"], strict=True))

    expected = list(enumerate(row.median for row in published))
    assert medians("--reference-date", SATURDAYS[1], "--hub-target", "wk hosp") == expected
    assert medians("--tasks", config) == expected[:2]
    assert out.read_text().splitlines()[1].startswith("2021-01-23,wk hosp,0,Ash,2021-01-23,all,")
    for reference, words in ((day(5), "--as-of"), (SATURDAYS[5], "Load newer data")):
        assert words in cli("export", "--out", out, "--reference-date", reference).stderr
