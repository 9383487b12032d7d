"""Import the dashboard into a real Superset, and check it in a browser.

    python -m venv /tmp/superset
    /tmp/superset/bin/pip install apache-superset==6.1.0 psycopg2-binary rich cachetools \\
        flask-caching==2.3.1
    python -m benchmarks.superset /tmp/superset --home FOLDER

Superset listens on the loopback address alone, and the browser may reach nothing else. Superset's
own database and the screenshots are kept in the environment's folder `check`.
"""

import argparse
import json
import os
import secrets
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
from playwright.sync_api import Page, Response, sync_playwright
from sqlalchemy import text

from benchmarks.harness import report, wavecast
from jobs.exports.superset.charts import chart_rows
from service.home import Home, open_home
from store.serving.datasets import read_opening

PATIENCE_SECONDS = 600
SET_UP = """
from flask_migrate import upgrade
from superset.app import create_app

with create_app().app_context():
    from superset import appbuilder, security_manager as security

    upgrade()
    appbuilder.add_permissions(update_perms=True)
    security.sync_role_definitions()
    security.add_user("admin", "A", "A", "a@localhost", security.find_role("Admin"), "{secret}")
"""


def set_up(environment: Path) -> tuple[dict[str, str], str]:
    """Superset's variables, and the password of its user admin. The first call takes minutes."""
    folder = environment / "check"
    kept = folder / "secret"
    secret = kept.read_text() if kept.exists() else secrets.token_hex(24)
    variables = os.environ | {
        "PYTHONPATH": "",
        "SUPERSET_HOME": str(folder),
        "SUPERSET_SECRET_KEY": secret,
        "SCARF_ANALYTICS": "false",
    }
    if not kept.exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(mode=0o700)
        script = SET_UP.format(secret=secret)
        python = environment / "bin" / "python"
        subprocess.run([python, "-"], input=script.encode(), env=variables, cwd=folder, check=True)
        kept.write_text(secret)
    return variables, secret


@contextmanager
def serving(environment: Path, variables: dict[str, str]) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = "{}:{}".format(*probe.getsockname())
    folder = environment / "check"
    options = ["--bind", address, "--threads", "8", "--timeout", str(PATIENCE_SECONDS)]
    command = [environment / "bin" / "gunicorn", *options, "superset.app:create_app()"]
    with (
        (folder / "superset.log").open("w") as log,
        subprocess.Popen(command, env=variables, cwd=folder, stdout=log, stderr=log) as server,
    ):
        try:
            while server.poll() is None:
                with suppress(httpx.ConnectError):
                    httpx.get(f"http://{address}/health", timeout=PATIENCE_SECONDS, trust_env=False)
                    break
                time.sleep(1)
            yield f"http://{address}"
        finally:
            server.terminate()


def import_bundle(page: Page, bundle: Path, password: str) -> None:
    """Into a Superset that has been emptied, since an import keeps the charts that it has."""
    token = page.request.get("/api/v1/security/csrf_token/").json()["result"]
    headers = {"X-CSRFToken": token, "Referer": page.url, "Accept": "application/json"}
    for kind in ("dashboard", "chart", "dataset", "database"):
        for number in page.request.get(f"/api/v1/{kind}/").json()["ids"]:
            page.request.delete(f"/api/v1/{kind}/{number}", headers=headers)
    file = {"name": bundle.name, "mimeType": "application/zip", "buffer": bundle.read_bytes()}

    def send(**fields: str) -> str:
        form = {"formData": file, **fields}
        path = "/api/v1/dashboard/import/"
        return page.request.post(path, headers=headers, multipart=form).text()

    check("Superset asks for the password", "Must provide a password" in send())
    answer = send(passwords=json.dumps({"databases/wavecast.yaml": password}))
    check("the bundle is imported", json.loads(answer) == {"message": "OK"}, answer)


def check_dashboard(page: Page, home: Home, screenshot: Path) -> None:
    with home.engine.connect() as connection:
        opening = read_opening(connection)
        assert opening is not None
        query = text("""
            SELECT label FROM analytics.region_cases WHERE level = :level
            ORDER BY cases DESC LIMIT 5
        """)
        top = connection.scalars(query, {"level": opening.level}).all()
    charts = [chart for row in chart_rows(opening.metric) for chart in row]
    answers: dict[int, Response] = {}

    def note(response: Response) -> None:
        if "/chart/data" in response.url:
            form = response.request.post_data_json["form_data"]
            answers[form.get("slice_id")] = response

    page.on("response", note)
    (dashboard,) = page.request.get("/api/v1/dashboard/").json()["result"]
    ids = {c["slice_name"]: c["id"] for c in page.request.get("/api/v1/chart/").json()["result"]}
    page.goto(dashboard["url"])
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not answers.keys() >= set(ids.values()) and time.monotonic() < deadline:
        page.wait_for_timeout(1000)
    page.locator(".loading").first.wait_for(state="detached")
    page.wait_for_timeout(5000)  # the charts' animations
    page.screenshot(path=screenshot)
    for chart in charts:
        answer = answers[ids[chart.title]]
        rows = answer.json()["result"][0]["data"] if answer.ok else []
        is_shown = answer.ok and (bool(rows) or chart.key == "alerts")
        check(f"{chart.title}, {len(rows)} rows", is_shown, answer.text())
        if chart.key == "top":
            # Horizontal bars are drawn from the bottom up.
            drawn = [row["label"] for row in reversed(rows)]
            check(f"  they are {', '.join(top)}", drawn == top, str(rows))
    check("no chart shows an error", not page.locator(".ant-alert-error").count())


def check(what: str, holds: bool, detail: str = "") -> None:
    report(what, "yes" if holds else f"NO {detail}")
    if not holds:
        raise SystemExit(1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("environment", type=Path, help="a virtual environment with Superset")
    parser.add_argument("--home", type=Path, required=True, help="a home that has been run")
    arguments = parser.parse_args()
    environment = arguments.environment.absolute()
    variables, secret = set_up(environment)
    bundle, screenshot = environment / "check" / "bundle.zip", environment / "check" / "page.png"
    with (
        open_home(arguments.home) as home,
        serving(environment, variables) as url,
        sync_playwright() as playwright,
    ):
        wavecast(home, "superset", "--out", bundle, "--replace")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(base_url=url, viewport={"width": 1500, "height": 1750})
        page.context.set_default_timeout(1000 * PATIENCE_SECONDS)
        page.context.route(lambda each: not each.startswith(f"{url}/"), lambda route: route.abort())
        page.goto("/login/")
        page.fill("#username", "admin")
        page.fill("#password", secret)
        page.keyboard.press("Enter")
        page.wait_for_url("**/welcome/", wait_until="commit")
        page.goto("/health")
        import_bundle(page, bundle, home.reader_url.password or "")
        check_dashboard(page, home, screenshot)
    report("screenshot", str(screenshot))


if __name__ == "__main__":
    main()
