"""Recent data, and servers other than the embedded one, for tests of the running service."""

import os
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from shutil import which

import pytest
from sqlalchemy import URL

from benchmarks.processes import wait_for
from store.embedded.programs import Account

LOOPBACK = "127.0.0.1"


def days_ago(days):
    return datetime.now(UTC).date() - timedelta(days=days)


def write_recent(path, ages, column="total_cases"):
    """`ages` holds, for each region, how many days ago each of its reports was."""
    lines = [
        f"{days_ago(age)},{region},{10 * (400 - age)}"
        for region, region_ages in ages.items()
        for age in sorted(region_ages, reverse=True)
    ]
    path.write_text("\n".join([f"date,region,{column}", *lines, ""]))
    return path


def daily_until(age):
    return range(age, age + 20)


def program(name, *folders):
    found = which(name) or next(filter(None, (which(name, path=each) for each in folders)), None)
    if found is None:
        pytest.skip(f"{name} is not installed")
    return Path(found).resolve()


def without_proxies(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


def free_port():
    with socket.create_server((LOOPBACK, 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def _unprivileged_folder():
    with tempfile.TemporaryDirectory() as name:
        account = Account.for_folder(Path(name))
        account.take(Path(name))
        yield Path(name), account


@contextmanager
def outside_postgres():
    """The system's own PostgreSQL, with settings unlike the embedded one's."""
    programs = program("pg_ctl", *sorted(Path("/usr/lib/postgresql").glob("*/bin"))).parent
    port = free_port()
    settings = f"-p {port} -h {LOOPBACK} -k '' -F -c DateStyle=SQL,DMY -c timezone=Asia/Kolkata"
    with _unprivileged_folder() as (folder, account):
        for name, *arguments in (
            ["initdb", "--no-sync", "--username=owner", "--auth=trust", "--encoding=UTF8"],
            ["pg_ctl", "start", "--log=server.log", "-o", settings],
        ):
            succeeded, output = account.run(programs / name, *arguments, folder=folder)
            assert succeeded, output
        try:
            yield URL.create("postgresql", "owner", None, LOOPBACK, port, "postgres")
        finally:
            account.run(programs / "pg_ctl", "stop", "--mode=immediate", folder=folder)


@contextmanager
def pgbouncer(url):
    """The URL of the same database through PgBouncer in transaction mode."""
    executable, port = program("pgbouncer", "/usr/sbin"), free_port()
    with _unprivileged_folder() as (folder, account):
        (folder / "users").write_text(f'"{url.username}" "{url.password}"\n')
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host={url.host} port={url.port}\n"
            f"[pgbouncer]\nlisten_addr = {LOOPBACK}\nlisten_port = {port}\nunix_socket_dir =\n"
            "pool_mode = transaction\nserver_round_robin = 1\n"
            "auth_type = scram-sha-256\nauth_file = users\nlogfile = log\n"
        )
        user = account.user.pw_uid if account.user else None
        with subprocess.Popen([executable, "-q", "pgbouncer.ini"], cwd=folder, user=user) as pooler:
            try:
                log = folder / "log"
                wait_for(lambda: log.exists() and "process up" in log.read_text(), 60)
                yield url.set(port=port)
            finally:
                pooler.kill()
