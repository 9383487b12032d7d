"""The pages in headless Chromium. Any console error or outside request fails the test."""

import os
import shutil
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from pydantic import SecretStr

from service.home import Home
from service.http.server import serving
from service.options.http import HttpOptions
from service.report.site import write_report
from tests.support.odd_names import BOLD, LONG, SCRIPT, TITLE

PHONE = {"width": 360, "height": 740}
# Generous, since a test must not fail because the machine is busy.
PATIENCE_MS = 180_000
# The widest of the usual fonts, and the only one on a bare server.
DEJAVU = Path("/usr/share/fonts/truetype/dejavu")
ONLY_DEJAVU = """<fontconfig><dir>{}</dir><cachedir>{}</cachedir><match target="pattern">
<edit name="family" mode="append_last"><string>DejaVu Sans</string></edit></match></fontconfig>"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program = shutil.which("chromium")
    if program is None:
        pytest.skip("chromium is not on PATH")
    if not DEJAVU.is_dir():
        pytest.skip(f"the DejaVu fonts are not in {DEJAVU}")
    fonts = tmp_path_factory.mktemp("fonts") / "fonts.conf"
    fonts.write_text(ONLY_DEJAVU.format(DEJAVU, fonts.parent))
    environment = os.environ | {"FONTCONFIG_FILE": str(fonts)}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, env=environment, timeout=PATIENCE_MS
        )
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def report(simulated_home, tmp_path_factory):
    return write_report(simulated_home, tmp_path_factory.mktemp("a #report"))


@contextmanager
def visiting(browser, site, **options):
    faults = []

    def keep_inside(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    with browser.new_context(**options) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.route(lambda url: not url.startswith(site), keep_inside)
        page = context.new_page()
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        yield page
    assert faults == []


def check(page):
    """Wait for the charts, and check what must hold on every page."""
    page.wait_for_load_state()
    page.locator(".chart:not(.is-drawn)").first.wait_for(state="detached")
    assert page.title().startswith("SIMULATED") and page.title().endswith(TITLE)
    assert page.locator(".simulated").is_visible()
    assert page.locator("b, i, u, .chart tspan[style*=bold]").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name, exact=True).first.click()
    check(page)


def test_the_report_works_from_files_on_a_phone(browser, report):
    with visiting(browser, report.parent.as_uri(), viewport=PHONE) as page:
        page.goto(report.as_uri())
        check(page)
        assert not page.locator("#old-page").is_visible()
        assert {BOLD, SCRIPT} <= set(page.locator(".map .annotation-text").all_text_contents())

        follow(page, BOLD)
        assert f"Cases in {BOLD}" in page.locator("h1").inner_text()
        assert "Scenario: fast" in page.locator(".legendtext").all_text_contents()
        charts = page.locator(".chart")
        assert charts.count() == charts.filter(has_text="SIMULATED").count() == 6

        follow(page, "Spread")
        assert page.locator(".map .point").count() >= 5


def test_targets_maps_and_tables_work_from_files_with_long_names(browser, wards_home, tmp_path):
    with visiting(browser, tmp_path.as_uri(), viewport=PHONE) as page:
        page.goto(write_report(wards_home, tmp_path).as_uri())
        check(page)
        follow(page, "Deaths")
        with page.expect_navigation():
            page.locator(".borders .falling").click()
        assert "Deaths in Vale" in page.locator("h1").inner_text()
        with page.expect_download() as download:
            page.get_by_role("link", name="Download as CSV").click()
        assert "\n2021-02-14,58," in download.value.path().read_text("utf-8")

        follow(page, "Compare with other regions")
        page.select_option("#add", label=LONG)
        expect(page.locator("#chosen button")).to_have_text(["Vale ×", f"{LONG} ×"])
        check(page)
        assert page.evaluate("document.getElementById('compared').data[1].y.at(-1)") == 58

        follow(page, "Regions")
        page.get_by_role("button", name="Expected next").click()
        assert page.locator("tbody a").all_inner_texts() == [LONG, "Moor", "Vale"]
        page.get_by_role("button", name="Expected next").click()
        assert page.locator("tbody a").all_inner_texts() == ["Vale", "Moor", LONG]
        page.fill("#search", "dale")
        assert page.locator("tbody a:visible").all_inner_texts() == ["Vale"]
        follow(page, "Regions")
        follow(page, LONG)
        assert f"Deaths in {LONG}" in page.locator("h1").inner_text()
        follow(page, "Admissions")
        assert f"Admissions in {LONG}" in page.locator("h1").inner_text()


def test_the_live_dashboard_works_behind_a_token(browser, simulated_home):
    guarded = simulated_home.settings.model_copy(update={"http": HttpOptions(token=SecretStr("t"))})
    login = {"username": "anyone", "password": "t"}
    with (
        Home(simulated_home.folder, guarded) as home,
        serving(home, None, 0) as url,
        visiting(browser, url, http_credentials=login) as page,
    ):
        page.goto(url)
        check(page)
        dot = page.locator(".map .annotation-text", has_text=BOLD)
        dot.scroll_into_view_if_needed()
        name_box = dot.bounding_box()
        place = name_box["x"] + name_box["width"] / 2, name_box["y"] - 5
        page.mouse.move(*place)
        assert page.locator(".hovertext").text_content().startswith(BOLD)
        with page.expect_navigation():
            page.mouse.click(*place)
        check(page)
        assert f"Cases in {BOLD}" in page.locator("h1").inner_text()

        follow(page, "API")
        assert page.get_by_role("link", name="/api/forecasts/latest").is_visible()


def test_the_search_box_finds_a_region(browser, report):
    with visiting(browser, report.parent.as_uri()) as page:
        page.goto(report.with_name("regions.html").as_uri())
        page.fill("#search", "<B>")
        assert page.locator("tbody a:visible").all_inner_texts() == [BOLD]
        page.fill("#search", "Atlantis")
        assert page.locator("#no-match").is_visible()


def test_a_report_opened_later_says_how_old_it_is(browser, report):
    with visiting(browser, report.parent.as_uri()) as page:
        page.clock.set_fixed_time(datetime.now(UTC) + timedelta(days=9, hours=1))
        page.goto(report.with_name("regions.html").as_uri())
        assert page.locator("#old-page").is_visible()
        assert "made 9 days ago" in page.locator("#old-page").inner_text()
