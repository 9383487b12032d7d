"""The errors of a database or disk that is away, which a service waits out."""

import psycopg
from sqlalchemy.exc import SQLAlchemyError

from store.errors import DatabaseProblem

OUTAGES = (DatabaseProblem, SQLAlchemyError, psycopg.Error, OSError)


def describe(error: Exception) -> str:
    """One line, without the statement that met the error."""
    return " ".join(str(getattr(error, "orig", error)).split())


def is_outage(error: BaseException) -> bool:
    """Whether the server is at fault, and not what was asked of it."""
    cause = getattr(error, "orig", error)
    if isinstance(cause, psycopg.OperationalError):
        # A lost connection, a full disk, a shutdown, and a failure to read or write.
        return cause.sqlstate is None or cause.sqlstate.startswith(("08", "53100", "57P", "58"))
    return isinstance(cause, DatabaseProblem)
