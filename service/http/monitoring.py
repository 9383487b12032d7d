"""What a load balancer, Docker or Prometheus asks."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request
from fastapi.responses import JSONResponse, PlainTextResponse
from sqlalchemy import Connection

from service import health
from service.home import Home
from service.http.access import is_admitted
from service.http.database import reading
from store.serving import metrics
from store.serving.health import sources

router = APIRouter()

HEALTH_PATH = "/health"
PROMETHEUS_TEXT = "text/plain; version=0.0.4"
_LABEL_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n"})


@router.head(HEALTH_PATH, include_in_schema=False)
@router.get(HEALTH_PATH, summary="Whether all is well", operation_id="health")
def check(
    request: Request,
    strict: Annotated[bool, Query(description="true gives 503 for any problem.")] = False,
) -> JSONResponse:
    """The status is ok, attention or down. Only down gives 503: no restart cures late data."""
    try:
        with reading(request) as connection:
            problems = [
                {"kind": each.kind, "message": each.message}
                for each in health.problems(connection, request.app.state.home)
            ]
        status = "attention" if problems else "ok"
    except HTTPException as outage:
        status, problems = "down", [{"kind": "database", "message": outage.detail}]
    body = {"status": status, **({"problems": problems} if is_admitted(request) else {})}
    is_failing = status == "down" or (strict and status != "ok")
    return JSONResponse(body, 503 if is_failing else 200)


@router.get(
    "/metrics",
    summary="Gauges for Prometheus",
    operation_id="metrics",
    response_class=PlainTextResponse,
)
def scrape(request: Request) -> PlainTextResponse:
    """While the database is down there is only wavecast_database_up, which is then 0."""
    try:
        with reading(request) as connection:
            gauges = list(_gauges(connection, request.app.state.home))
    except HTTPException:
        gauges = []
    is_up = _gauge("database_up", "Whether the database answers.", int(bool(gauges)))
    return PlainTextResponse("".join([is_up, *gauges]), media_type=PROMETHEUS_TEXT)


def _gauges(connection: Connection, home: Home) -> Iterator[str]:
    problems, feeds = health.problems(connection, home), sources(connection)
    totals = metrics.read_totals(connection)
    yield _gauge("problems", "Problems that `wavecast status` lists.", len(problems))
    yield _gauge("regions_forecast", "Regions with a forecast.", totals.regions_forecast)
    yield _gauge("active_alerts", "Alerts that hold now.", totals.active_alerts)
    yield _gauge(
        "last_success_timestamp_seconds",
        "When the last daily run without a failure ended; 0 before the first.",
        totals.last_success,
    )
    yield _gauge("last_run_duration_seconds", "The last daily run's length.", totals.last_duration)
    yield _gauges_by("runs", "Runs on record.", "status", metrics.count_runs(connection))
    for name, meaning, column in (
        ("source_age_days", "Days since the source's last day of data.", "age_days"),
        ("source_late_regions", "Regions whose data are overdue.", "late_regions"),
        ("source_is_archive", "Whether the source has ended.", "is_archive"),
    ):
        values = {feed.source: int(getattr(feed, column)) for feed in feeds}
        yield _gauges_by(name, meaning, "source", values)


def _gauge(name: str, meaning: str, value: float) -> str:
    return f"{_heading(name, meaning)}wavecast_{name} {value}\n"


def _gauges_by(name: str, meaning: str, label: str, values: Mapping[str, int]) -> str:
    return _heading(name, meaning) + "".join(
        f'wavecast_{name}{{{label}="{key.translate(_LABEL_ESCAPES)}"}} {value}\n'
        for key, value in values.items()
    )


def _heading(name: str, meaning: str) -> str:
    return f"# HELP wavecast_{name} {meaning}\n# TYPE wavecast_{name} gauge\n"
