"""The database as a request sees it: read-only, at one moment, or plainly unavailable."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import psycopg
from fastapi import HTTPException, Request
from sqlalchemy import Connection, exc

from store.database.engine import read_only
from store.errors import DatabaseProblem

log = logging.getLogger(__name__)

_OUTAGES = (
    DatabaseProblem,
    psycopg.OperationalError,
    exc.OperationalError,
    exc.InterfaceError,
    exc.TimeoutError,
)


@contextmanager
def reading(request: Request) -> Iterator[Connection]:
    """The cause of an outage goes to the log only, since it names hosts and users."""
    try:
        with read_only(request.app.state.home.engine) as connection:
            yield connection
    except _OUTAGES as error:
        cause = getattr(error, "orig", error)
        if isinstance(cause, psycopg.errors.QueryCanceled):
            raise HTTPException(504, "The query took too long. Add filters.") from None
        log.warning("A request found no database: %s", cause)
        raise HTTPException(
            503,
            "The database does not answer. Try again shortly; wavecast's log has the cause.",
            headers={"Retry-After": "10"},
        ) from None
