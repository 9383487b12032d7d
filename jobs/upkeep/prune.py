"""Thin old results, between runs."""

from collections import Counter

from sqlalchemy import Engine

from store.runs import runs
from store.upkeep.prune import thin


def prune_results(engine: Engine, keep_days: int, dry_run: bool = False) -> Counter[str]:
    with engine.connect() as connection:
        runs.take_lock(connection)
        removed = thin(connection, keep_days)
        if not dry_run:
            connection.commit()
    return removed
