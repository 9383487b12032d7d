import csv
import html
import json
import re

import pytest
from sqlalchemy import text

from service.home import open_home
from service.report import words
from service.report.paths import for_target, region_path
from service.report.site import write_report
from tests.support.odd_names import BOLD
from tests.support.seasonal_counts import load_months, seasonal


def reading(client, path):
    """The page's words, without its markup and its charts' data."""
    page = client.get(path).raise_for_status().text
    without_tags = re.sub(r"<script.*?</script>|<.*?>", "", page, flags=re.S)
    return " ".join(html.unescape(without_tags).split())


def first_chart(markup):
    figure = json.loads(re.search(r'application/json">(.*?)</script>', markup)[1])
    return {trace["name"]: trace for trace in figure["data"]}


@pytest.fixture(scope="module")
def patchy(patchy_home, client_of):
    with client_of(patchy_home) as client:
        yield client


def test_a_regions_sentence_and_fan_are_its_published_forecast(simulated_home, client_of):
    query = "SELECT * FROM analytics.latest_forecast WHERE region = 'Eastwick' ORDER BY horizon"
    with simulated_home.engine.connect() as connection:
        weeks = connection.execute(text(query)).all()
    first, path = weeks[0], region_path(weeks[0].region_id)
    with client_of(simulated_home) as client:
        page, markup = reading(client, path), client.get(path).text
        assert "of 1 forecast" in reading(client, for_target(path, "weekly_deaths"))
    assert (
        f"about {words.about(first.median)} cases in the week to {words.day(first.target_date)} "
        f"(95% range: {words.about(first.lower_95)} to {words.about(first.upper_95)})"
    ) in page
    traces = first_chart(markup)
    assert traces["Expected"]["y"] == [week.median for week in weeks]
    assert traces["Completed"]["x"][-1] == first.origin_date.isoformat()
    assert traces["Completed"]["y"][-1] == pytest.approx(first.last_week_cases, abs=1)
    for part in (
        "Early prediction",
        "(Rt)",
        "of 1 forecast",
        "associations",
        "not known, since",
    ):
        assert part in page


def test_the_total_the_thresholds_and_the_changes_are_those_of_the_views(simulated_home, client_of):
    own = "WHERE region = 'Eastwick' AND target = 'weekly_cases'"
    with simulated_home.engine.connect() as connection:
        total, threshold, change = (
            connection.execute(text(f"SELECT * FROM analytics.{rest}")).one()
            for rest in (
                f"forecast_totals {own} AND horizon = 4",
                f"threshold_chances {own} AND horizon = 1",
                f"forecast_changes {own} AND horizon = 1",
            )
        )
    with client_of(simulated_home) as client:
        page, overview = reading(client, region_path(total.region_id)), reading(client, "/")
    assert f"{words.about(total.lower_95)} to {words.about(total.upper_95)}" in page
    assert f"surge: over {int(threshold.threshold_count):,}" in page
    assert f"from {words.about(change.previous_median)} to {words.about(change.median)}" in overview


@pytest.mark.parametrize("path", ["/", "/regions.html", "/spread.html", region_path("daily")])
def test_late_data_are_said_on_every_page(patchy, path):
    page = reading(patchy, path)
    assert "The data are late. This rests on reports up to 13 Mar 2021" in page
    assert "SIMULATED" not in page


@pytest.mark.parametrize("region", ["daily", "weekly"])
def test_a_forecast_of_a_past_week_is_in_the_past_tense(patchy, region):
    page = reading(patchy, region_path(region))
    assert "were expected to fall" in page
    assert "in the week to 20 Mar 2021" in page
    assert "vaccinat" not in page


def test_weekly_reports_appear_beside_their_curves_whatever_their_weekday(patchy):
    charts = re.findall(
        r'application/json">(.*?)</script>', patchy.get(region_path("sundays")).text
    )
    reported, fitted, *_ = json.loads(charts[-1])["data"]
    assert fitted["name"] == "GC"
    assert len([each for each in reported["y"] if each]) >= 6


@pytest.mark.parametrize(
    ("region", "reason"),
    [
        ("stopped", "It has sent no report of cases since 11 Feb 2021"),
        ("young", "It takes at least a week of reports"),
        ("failing", "The latest attempt to make one failed"),
    ],
)
def test_a_missing_forecast_has_a_reason_and_no_number(patchy, region, reason):
    page = reading(patchy, region_path(region))
    assert f"There is no current forecast for {region.title()} {reason}" in page
    assert "in the week to 20 Mar" not in page
    assert "central estimate" not in page
    assert f"{region.title()} Not known {reason}" in reading(patchy, "/regions.html")


def test_the_overview_counts_only_regions_with_a_forecast(patchy):
    page = reading(patchy, "/")
    assert re.search(r"(among|of) 4 regions", page)
    assert "1 with few cases, 3 not known" in page
    assert "on the map" not in page


def test_a_region_that_holds_the_others_leads_the_overview(cli, home, client_of):
    rows = [
        f"2021-01-{day:02},{district},{round(size * 1.08**day)}"
        for district, size in (("", 900), ("North", 600), ("South", 300))
        for day in range(1, 31)
    ]
    lines = ["state,date,district,new_cases", *(f"Upland,{row}" for row in rows)]
    (home / "cases.csv").write_text("\n".join(lines))
    assert cli("run", home / "cases.csv").exit_code == 0
    with open_home(home) as opened, client_of(opened) as client:
        overview, north = reading(client, "/"), reading(client, region_path("upland/north"))
        listed = client.get("/regions.html").text
        parts = client.get("/api/regions?parent=Upland").json()["rows"]
    assert "Cases in Upland were expected to rise" in overview
    assert "Cases were expected to rise in 2 of 2 districts" in overview
    assert "Upland › North" in north
    assert 'data-names="North|Upland"' in listed
    assert [row["region"] for row in parts] == ["North", "South"]


def test_each_target_has_its_own_pages_and_numbers(wards_home, client_of):
    query = "SELECT target, median FROM analytics.forecasts WHERE region = 'Vale' AND horizon = 1"
    with wards_home.engine.connect() as connection:
        medians = dict(connection.execute(text(query)).all())
    with client_of(wards_home) as client:
        admissions = reading(client, region_path("vale"))
        deaths = reading(client, for_target(region_path("vale"), "weekly_deaths"))
        assert "Deaths in Moor were expected to rise" in reading(client, region_path("moor"))
        assert "Moor" in reading(client, "/index.weekly-deaths.html")
        assert "Moor" not in reading(client, "/")
    assert f"about {medians['weekly_admissions']} admissions in the week" in admissions
    assert f"about {medians['weekly_deaths']} deaths in the week" in deaths
    assert "(Rt)" in admissions and "(Rt)" not in deaths


def test_late_reports_are_drawn_apart_from_completed_counts(simulated_home, client_of):
    query = """SELECT * FROM analytics.nowcasts
        WHERE region = 'Eastwick' AND target = 'weekly_admissions' ORDER BY horizon"""
    with simulated_home.engine.connect() as connection:
        weeks = connection.execute(text(query)).all()
    path = for_target(region_path("eastwick"), "weekly_admissions")
    with client_of(simulated_home) as client:
        page, traces = reading(client, path), first_chart(client.get(path).text)
    assert traces["So far"]["y"] == [week.reported for week in weeks]
    assert traces["Completed"]["y"] == [week.median for week in weeks]
    assert traces["Reported"]["x"][-1] == weeks[0].end_date.isoformat()
    assert f"the week before ({weeks[-1].reported:,} reported so far)" in page
    assert "How complete the latest reports are" in page


def test_a_monthly_home_has_its_season_and_no_weeks(cli, home, client_of):
    epidemic = seasonal(65, 6, seed=1)
    epidemic[-1] *= 8
    load_months(cli, home, {"Ash": epidemic, "Cedar": seasonal(10, 0)})
    assert cli("run").exit_code == 0
    with open_home(home) as opened, client_of(opened) as client:
        paths = (region_path("ash"), region_path("cedar"), "/", "/regions.html", "/spread.html")
        pages = [reading(client, path) for path in paths]
    assert (
        f"Ash had {words.about(epidemic[-1])} cases in May 2025, which is above the t" in pages[0]
    )
    assert "The season in Ash" in pages[0] and "The season" not in pages[1]
    assert f"{epidemic[-1]:,.0f} cases in May 2025, against" in pages[2]
    assert not re.findall(r"(?i).{0,30}(?:week|daily|a day)", " ".join(pages))


def test_the_map_lists_what_it_cannot_show(wards_home, client_of):
    with client_of(wards_home) as client:
        page = reading(client, "/index.weekly-deaths.html")
    assert "1 region not on the map Moor (rising)" in page
    assert f"1 outline of the map matched no region {BOLD}" in page


def test_the_download_has_the_forecasts_and_no_formula(simulated_home, client_of):
    query = "SELECT median FROM analytics.latest_forecast WHERE region = '=1+1' ORDER BY horizon"
    with simulated_home.engine.connect() as connection:
        medians = connection.scalars(text(query)).all()
    with client_of(simulated_home) as client:
        content = client.get("/wavecast-forecasts.csv").content.decode("utf-8-sig")
    rows = [row for row in csv.DictReader(content.splitlines()) if row["region"] == "'=1+1"]
    assert [int(row["median"]) for row in rows] == medians
    assert {row["simulated"] for row in rows} == {"true"}


def test_published_indices_are_for_analysts(simulated_home, client_of):
    with client_of(simulated_home) as client:
        page = reading(client, region_path("eastwick")).lower()
    assert page.index("for analysts") < min(map(page.index, ("optimal cov", "early prediction")))
    assert "already met" not in page


def test_a_home_of_admissions_never_says_cases(wards_home, tmp_path):
    pages = list(write_report(wards_home, tmp_path).parent.rglob("*.html"))
    assert len(pages) >= 10
    for page in pages:
        assert not re.findall(r"(?i).{0,30}\bcases?\b", page.read_text("utf-8"))


@pytest.mark.parametrize("path", ["/regions/nowhere.html", "/other.html", "/static/pages.py"])
def test_an_unknown_page_is_404(patchy, path):
    assert patchy.get(path).status_code == 404
