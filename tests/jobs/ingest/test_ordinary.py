"""Files shaped like real surveillance files load right, as they are or as their refusal says."""

import tomllib
from pathlib import Path

import pytest

from jobs.options.sources import Source

FOLDER = Path(__file__).parent / "ordinary"
ONE = "Whole area"

# The file, a word of the suggestion to follow, a region and day with its count, and the regions.
RIGHT = [
    ("age_total_00plus", None, "Ashmere", "2026-10-04", 10, 1),
    ("day_mon_year", None, "Ashmere", "2026-11-01", 10, 1),
    ("dhis2_sunweek", None, "Ashmere", "2026-01-10", 30, 1),
    ("disease_column", "disease=Marsh fever", ONE, "2026-08-01", 156, 1),
    ("facility_rows", "--sum", "Ashmere", "2026-11-02", 10, 1),
    ("geocode_region", None, "NORTH COAST", "2026-10-03", 38, 3),
    ("imported_local", "cases=local+imported", ONE, "2026-11-01", 17, 1),
    ("linelist", "rows", "Brindle", "2026-11-01", 0, 2),
    ("linelist_count_one", "rows", "Ashmere", "2026-11-10", 9, 1),
    ("metric_per_place_columns", None, "Brindle", "2026-09-05", 30, 2),
    ("mixed_periods", "week", "Ashmere", "2026-01-10", 95, 1),
    ("month_labels", None, "Ashmere", "2025-01-31", 913, 1),
    ("monthly_first", None, "Ashmere", "2024-01-31", 939, 1),
    ("nested_totals", "--sum", "Ashmeria", "2026-10-04", 87, 1),
    ("pathogen_and_indicator", "pathogen=Virus B", "Ashmeria", "2026-09-06", 26, 1),
    ("period_and_population", None, "Ashmere", "2026-09-06", 24, 2),
    ("region_above_country", None, "Ashmeria", "2026-09-05", 84, 2),
    ("triangle_long", None, "Ashmere", "2026-11-01", 37, 1),
    ("triangle_wide", None, "Ashmere", "2026-09-06", 156, 1),
    ("two_targets", "target=ED visits", "Ashmere", "2026-09-05", 285, 1),
    ("unnamed_count_column", "cases=#4", "Ashmere", "2026-11-01", 54, 1),
    ("week_columns", "mmwr", "Brindle", "2026-01-10", 22, 2),
    ("week_ranges", None, "Ashmere", "2026-09-13", 22, 1),
    ("week_start", None, "Ashmere", "2026-12-13", 509, 1),
    ("week_start_and_code", None, "Ashmere", "2026-09-12", 138, 1),
    ("year_week_53", None, "Ashmere", "2026-02-28", 279, 1),
    ("year_week_other_language", None, "Ashmere", "2026-07-26", 150, 1),
    ("year_week_sunday", "mmwr", "Ashmere", "2026-01-10", 101, 1),
]


@pytest.mark.parametrize(("name", "word", "region", "day", "count", "regions"), RIGHT)
def test_a_file_gives_its_right_result(
    cli, counts, suggested, tmp_path, name, word, region, day, count, regions
):
    path = tmp_path / f"{name} 2026.csv"
    path.write_bytes((FOLDER / f"{name}.csv").read_bytes())
    done = cli("ingest", path)
    if word:
        assert (done.exit_code, counts()) == (1, {})
        done = cli(*next(command for command in suggested(done) if word in command))
        entry = tomllib.loads(done.stderr[done.stderr.index("[[sources]]") :])
        assert Source(**entry["sources"][0]) != Source(location=str(path))
    assert done.exit_code == 0, done.stderr
    stored = counts()
    assert (stored[region, day], len({each for each, _ in stored})) == (count, regions)


@pytest.mark.parametrize(
    ("name", "kind", "day"),
    [("typo_year", "far_date", "2016-11-20"), ("asof_partial", "partial_period", "2026-12-19")],
)
def test_a_doubtful_row_is_left_out_and_reported(cli, counts, query, name, kind, day):
    assert f"set aside 1 as {kind}" in cli("ingest", FOLDER / f"{name}.csv").stderr
    assert ("Ashmere", day) not in counts()
    assert query("SELECT kind, date::text FROM analytics.data_issues") == [(kind, day)]


def test_absent_weeks_can_be_zero_also_for_a_region_that_a_later_file_lacks(cli, ingest, counts):
    cli("ingest", FOLDER / "zero_weeks_left_out.csv", "--absent", "zero")
    assert (len(counts()), counts()["Brindle", "2026-12-12"]) == (2 * 28, 0)
    ingest("week_ending,region,new_cases\n2026-12-19,Ashmere,3\n", "--absent", "zero")
    assert counts()["Brindle", "2026-12-19"] == 0
