"""Install the lowest versions that pyproject.toml allows, and use the product with them.

Needs uv. It reads a file of each kind, runs, serves, exports, and sends a message.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import httpx
import pandas as pd

from benchmarks.harness import report, scratch_home
from benchmarks.kills import release
from benchmarks.local_site import local_site
from benchmarks.processes import wait_for
from store.database.urls import url_text

ROOT = Path(__file__).parents[1]
PAGES = ("/health", "/", "/api/regions", "/metrics", "/openapi.json")


def install(folder: Path) -> Path:
    uv, python = shutil.which("uv"), folder / "bin" / "python"
    if uv is None:
        raise SystemExit("This needs uv: pip install uv")
    subprocess.run([uv, "venv", "--quiet", "--allow-existing", folder], check=True)
    lowest = ["--resolution", "lowest-direct", "--only-binary", ":all:", "--no-binary", "wavecast"]
    subprocess.run(
        [uv, "pip", "install", "--quiet", "--python", python, *lowest, "--editable", ROOT],
        check=True,
    )
    return folder / "bin" / "wavecast"


def write_files(folder: Path) -> None:
    """One outbreak, as each kind of file."""
    folder.mkdir()
    (folder / "cases.csv").write_bytes(release(2, 70))
    table = pd.read_csv(folder / "cases.csv")
    table.to_csv(folder / "zipped.zip", index=False)
    table.to_csv(folder / "packed.csv.gz", index=False)
    table.replace("Town 0", "Zürich").to_csv(folder / "latin.csv", index=False, encoding="cp1252")
    table.to_json(folder / "records.json", orient="records")
    table.to_parquet(folder / "columns.parquet")
    table.to_excel(folder / "sheet.xlsx", index=False)
    shape = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}
    feature = {"type": "Feature", "properties": {"name": "Town 1"}, "geometry": shape}
    borders = {"type": "FeatureCollection", "features": [feature]}
    (folder / "borders.geojson").write_text(json.dumps(borders))


def served(command: Path, folder: Path, variables: dict[str, str]) -> dict[str, int]:
    """The status of each page, once the service's own run has ended."""
    log = folder / "serve.log"
    arguments = [command, "serve", "--port", "0"]
    with log.open("w") as file, subprocess.Popen(arguments, env=variables, stderr=file) as service:
        try:
            wait_for(lambda: re.search(r"Run \d+|error", log.read_text()) or service.poll())
            found = re.search(r"dashboard is at (\S+)/", log.read_text())
            if found is None or "error" in log.read_text():
                raise SystemExit(log.read_text())
            with httpx.Client(base_url=found[1], trust_env=False, timeout=120) as client:
                return {page: client.get(page).status_code for page in PAGES}
        finally:
            service.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--venv", type=Path, help="Keep the environment here, for another try.")
    with tempfile.TemporaryDirectory() as scratch, local_site() as site:
        command = install(parser.parse_args().venv or Path(scratch))
        with scratch_home() as home:
            write_files(home.folder / "data")
            variables = {
                "PATH": os.defpath,
                "WAVECAST_HOME": str(home.folder),
                "WAVECAST_COMPUTE__CORES": "1",
                "WAVECAST_NOTIFY__WEBHOOK": site.url,
                "WAVECAST_NOTIFY__URLS": site.url.replace("http", "json"),
            }
            # An empty database, so that the migrations run with these versions too.
            with home.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as owner:
                owner.exec_driver_sql("CREATE DATABASE lowest")
            variables["WAVECAST_DATABASE_URL"] = url_text(home.engine.url.set(database="lowest"))
            for arguments in (["run", "data"], ["export"], ["notify"]):
                done = subprocess.run(
                    [command, *arguments], cwd=home.folder, env=variables, capture_output=True
                )
                holds = done.returncode == 0 and b"failed" not in done.stdout
                figure = "it works" if holds else done.stderr.decode()[-3000:]
                report(f"wavecast {arguments[0]}", figure, "no failure", holds)
            pages = served(command, home.folder, variables)
            report("wavecast serve", str(pages), "all 200", set(pages.values()) == {200})


if __name__ == "__main__":
    main()
