"""A real dask scheduler with two worker processes."""

import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from jobs.runs.cluster import ClusterWorkers
from tests.support.case_files import day, one_wave, write_totals
from tests.support.worker_tasks import die_once

distributed = pytest.importorskip("distributed")

ROOT = Path(__file__).parents[3]
RESULTS = """
    SELECT region, model, target, horizon, quantile, value FROM analytics.forecast_quantiles
    WHERE run_id = :id
    UNION ALL
    SELECT region, model, status, wave, 0, sigma FROM analytics.fit_history WHERE run_id = :id
    ORDER BY 1, 2, 3, 4, 5
"""


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address. The workers are told of no database."""
    with ExitStack() as stack:
        scheduler = stack.enter_context(
            distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None)
        )
        address = scheduler.scheduler_address
        for _ in range(2):
            command = [sys.executable, "-m", "dask", "worker", address, "--host", "127.0.0.1"]
            flags = [
                "--nthreads=1",
                "--no-nanny",
                "--no-dashboard",
                f"--local-directory={tmp_path}",
            ]
            worker = subprocess.Popen([*command, *flags], cwd=ROOT, env={"PYTHONPATH": str(ROOT)})
            stack.enter_context(worker)
            stack.callback(worker.kill)
        scheduler.wait_for_workers(2, timeout=120)
        yield address


def test_results_equal_the_local_ones(cli, cluster, query, tmp_path, monkeypatch):
    path = write_totals(tmp_path / "cases.csv", {f"R{n}": one_wave(seed=n) for n in range(4)})
    backtest = ["backtest", "--from", day(62), "--to", day(76), "--out"]
    cli("run", path)
    cli(*backtest, tmp_path / "local.csv")
    monkeypatch.setenv("WAVECAST_COMPUTE__CLUSTER", cluster)
    assert cli("run", "--as-of", day(90)).exit_code == 0
    assert cli(*backtest, tmp_path / "cluster.csv").exit_code == 0
    [(replay,)] = query("SELECT run_id FROM analytics.runs WHERE as_of IS NOT NULL")
    assert query(RESULTS, id=replay) == query(RESULTS, id=1) != []
    assert (tmp_path / "cluster.csv").read_text() == (tmp_path / "local.csv").read_text()


def test_a_worker_killed_midway_loses_nothing(cluster, tmp_path):
    with closing(ClusterWorkers(cluster)) as workers:
        squares = workers.map(die_once, [(tmp_path / "died", number) for number in range(40)])
    assert (tmp_path / "died").exists()
    assert squares == [number**2 for number in range(40)]
