import os
import subprocess
import sys
import zipfile
from pathlib import Path

from store.embedded.server import EmbeddedServer
from tests.conftest import discard_server

ROOT = Path(__file__).parents[2]


def test_the_wheel_runs_the_demo_outside_the_checkout(tmp_path, home, query):
    build = [
        sys.executable,
        "-m",
        "hatchling",
        "build",
        "--target=wheel",
        f"--directory={tmp_path}",
    ]
    subprocess.run(build, cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "installed")}

    def wavecast(*arguments):
        command = [sys.executable, "-m", "service", *arguments]
        done = subprocess.run(command, cwd=home, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    try:
        printed = wavecast("demo")
        del environment["WAVECAST_DATABASE_URL"]
        found = """SELECT
            (SELECT count(DISTINCT region) FROM latest_forecast WHERE median > 0),
            (SELECT count(*) FROM waves WHERE wave = 2),
            (SELECT count(DISTINCT (region, target)) FROM nowcasts WHERE status = 'late_reports'),
            (SELECT sum(results_failed) FROM runs)"""
        counts = wavecast("sql", found, "--home", "wavecast-demo", "--format", "csv")
    finally:
        discard_server(EmbeddedServer(home / "wavecast-demo" / ".wavecast"))
    assert counts.split()[1] == "8,8,16,0"
    assert "SIMULATED" in printed
    assert "psql postgresql://wavecast_reader:" in printed
    assert Path(printed.split()[-1]).is_file()
    assert query("SELECT count(*) FROM analytics.regions") == [(0,)]
