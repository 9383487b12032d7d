"""Which steps failed as a whole, and which results they have left out of date."""

from collections.abc import Collection, Mapping

from sqlalchemy import Connection, text, update

from store.database import installation
from store.runs import results
from store.runs.results import Key, Standing
from store.tables.runs import current_results

KIND = "step"
"""A failed step stands among the latest results under this kind, labelled with its name."""


def keep(
    connection: Connection,
    run_id: int,
    kinds: Mapping[str, Collection[str]],
    errors: Mapping[str, str],
) -> None:
    """Both by step. One that fails early names no kinds, so those of its last success count."""
    for step, made in kinds.items():
        fact = f"kinds of {step}"
        known = (installation.recall(connection, fact) or "").split()
        if step in errors:
            stale = update(current_results).where(current_results.c.kind.in_([*made, *known]))
            connection.execute(stale.values(error=errors[step], failed_run_id=run_id))
        elif sorted(made) != known:
            installation.remember(connection, fact, " ".join(sorted(made)))
    failed = {Key(label=step): Standing(None, None, error) for step, error in errors.items()}
    results.publish(connection, run_id, KIND, failed)


def check_transaction(connection: Connection) -> None:
    """Raises after an SQL error that was caught, which would else be met by the next step."""
    connection.execute(text("SELECT"))
