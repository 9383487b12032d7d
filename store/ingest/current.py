"""Keep the current values equal to what the history gives. The caller holds the load lock."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from sqlalchemy import Connection, Row, delete, insert, select, text

from store.database.code import code_version
from store.database.copy import copy_arrays
from store.ingest.tallies import LOOKAHEAD_DAYS, Floats, tally, usual_period
from store.outbreak.values import (
    BLOCK_DAYS,
    EPOCH,
    PACKED_HISTORY,
    Days,
    read_current,
    unpack_history,
)
from store.tables import current as tables

# With years of days in each, this many feeds take under 100 MB.
FEEDS_AT_ONCE = 1000
SATURDAY = 5
EARLIEST_DAY = (date.min - EPOCH).days


@dataclass(frozen=True)
class Choices:
    """The settings that the views follow."""

    main_count: str | None = None
    last_weekday: int = SATURDAY


_RELEASES = "SELECT string_agg(r::text, ',' ORDER BY release_id) FROM store.releases r"
_VERSION = text(f"""
    SELECT md5(concat_ws('|', CAST(:choices AS text), ({_RELEASES}),
        (SELECT string_agg(name || priority, ',' ORDER BY name) FROM store.sources),
        (SELECT string_agg(concat(region_id, is_part), ',' ORDER BY place_id) FROM store.places)
    )) WHERE EXISTS (SELECT FROM store.series) OR EXISTS (SELECT FROM store.conventions)
""")
# A feed's version changes with its series, and with any release of its source.
_FEEDS = text(f"""
    WITH sources AS MATERIALIZED (
        SELECT name, md5(({_RELEASES} WHERE r.source_id = s.source_id)) AS version
        FROM store.sources s
    ), feeds AS (
        SELECT f.*, own.*, max(own.release_id) FILTER (WHERE f.metric NOT LIKE 'new\\_%') OVER (
            PARTITION BY f.region_id, regexp_replace(f.metric, '^new_(cases|deaths)$', '\\1')
        ) AS totals_release_id
        FROM store.feeds('infinity') f, LATERAL (
            SELECT max(s.period) AS period, max(s.release_id) AS release_id,
                string_agg(concat(s.series_id, p.is_part), '' ORDER BY s.series_id) AS parts
            FROM store.series s JOIN store.places p USING (place_id)
            WHERE s.series_id = ANY (f.series_ids)
        ) own
    )
    SELECT f.region_id, f.metric, store.metric_role(f.metric) AS role, f.source, f.is_cumulative,
        f.period, f.series_ids::text, concat_ws('|', left(s.version, 12), f.parts) AS version
    FROM feeds f JOIN sources s ON s.name = f.source
    WHERE f.metric NOT IN ('new_cases', 'new_deaths') OR f.release_id = f.totals_release_id
""")
_HISTORIES = text(f"""
    SELECT (
        SELECT {PACKED_HISTORY} FROM store.feed_values(f.ids::integer[], 'infinity', 'infinity')
    ) FROM unnest(CAST(:series AS text[])) WITH ORDINALITY AS f (ids, place) ORDER BY place
""")
_KEEP_FEEDS = text("""
    INSERT INTO store.current_feeds (region_id, metric, role, source, kind, period, version)
    SELECT * FROM unnest(
        CAST(:region_id AS text[]), CAST(:metric AS text[]), CAST(:role AS text[]),
        CAST(:source AS text[]), CAST(:kind AS text[]), CAST(:period AS text[]),
        CAST(:version AS text[])
    )
    ON CONFLICT (region_id, metric) DO UPDATE SET (role, source, kind, period, version) =
        (excluded.role, excluded.source, excluded.kind, excluded.period, excluded.version)
    RETURNING region_id, metric, feed_id
""")
_DROP_FEEDS = text("DELETE FROM store.current_feeds WHERE feed_id = ANY (CAST(:ids AS integer[]))")
_DROP_BLOCKS = text("""
    DELETE FROM store.current_values v
    USING unnest(CAST(:ids AS integer[]), CAST(:blocks AS integer[])) AS stale (feed_id, block)
    WHERE v.feed_id = stale.feed_id AND v.block >= stale.block
""")
_ADD_PERIODS = text(f"""
    INSERT INTO store.periods (end_date, period, start_date, block, place)
    SELECT day, period, start_date, block, place
    FROM unnest(CAST(:blocks AS integer[])) AS block,
        generate_series(1, {BLOCK_DAYS}) AS place,
        LATERAL (SELECT DATE '1970-01-01' + block * {BLOCK_DAYS} + place - 1 AS day) days,
        LATERAL (
            VALUES ('day', day), ('week', day - 6), ('month', day + 1 - extract(day FROM day)::int)
        ) AS ending (period, start_date)
    WHERE block NOT IN (SELECT block FROM store.periods)
        AND (period <> 'month' OR extract(day FROM day + 1) = 1)
""")
_ANALYZE = text("ANALYZE store.regions, store.current_feeds, store.current_values, store.periods")
_COUNTS_AS_LOADED = text("""
    SELECT metric FROM store.series WHERE metric IN (
        SELECT metric FROM store.current_feeds WHERE role = 'count'
    ) GROUP BY metric ORDER BY min(series_id)
""")


def refresh(connection: Connection, choices: Choices | None = None) -> None:
    """Without `choices`, those of the last load hold."""
    before = connection.execute(select(tables.conventions)).first()
    if choices is None:
        choices = Choices(before.chosen_main_count, before.last_weekday) if before else Choices()
    # A release's text holds a time, which must read the same in every session.
    connection.execute(text("SET LOCAL jit = off; SET LOCAL TIME ZONE 'UTC'"))
    version = connection.scalar(_VERSION, {"choices": repr(choices)})
    code = code_version(__name__)
    if version is None or (before and before.version == f"{code} {version}"):
        return
    if before and (before.last_weekday != choices.last_weekday or code not in before.version):
        connection.execute(delete(tables.current_feeds))
    _refresh_feeds(connection, choices.last_weekday)
    _record(connection, choices, f"{code} {version}")


def _refresh_feeds(connection: Connection, last_weekday: int) -> None:
    stored = {
        (row.region_id, row.metric): row for row in connection.execute(select(tables.current_feeds))
    }
    feeds = {(row.region_id, row.metric): row for row in connection.execute(_FEEDS)}
    gone = [row.feed_id for key, row in stored.items() if key not in feeds]
    connection.execute(_DROP_FEEDS, {"ids": gone})
    stale = [
        (feed, stored.get(key))
        for key, feed in sorted(feeds.items())
        if key not in stored or stored[key].version != feed.version
    ]
    for start in range(0, len(stale), FEEDS_AT_ONCE):
        _rewrite(connection, stale[start : start + FEEDS_AT_ONCE], last_weekday)
    if feeds.keys() != stored.keys():
        connection.execute(_ANALYZE)


def _rewrite(
    connection: Connection, stale: Sequence[tuple[Row[Any], Row[Any] | None]], last_weekday: int
) -> None:
    """Each feed's blocks, from the first one that its new values change."""
    packed = connection.scalars(
        _HISTORIES, {"series": [feed.series_ids for feed, _ in stale]}
    ).all()
    old_values = read_current(connection, [old.feed_id for _, old in stale if old])
    emptied, changed, rows = [], {}, []
    for (feed, old), history in zip(stale, packed, strict=True):
        if history is None:
            emptied += [old.feed_id] if old else []
            continue
        days, row = unpack_history(history), feed._asdict()
        row["kind"] = _kind(feed)
        row["period"] = feed.period or usual_period(days.values)
        rows.append(row)
        since: int | None = EARLIEST_DAY
        if old and (old.kind, old.period) == (row["kind"], row["period"]):
            since = _first_change(old_values[old.feed_id], days)
        if since is not None:
            columns = {"totals": days.values}
            if feed.role == "count" or row["kind"] == "new":
                columns = tally(days, feed.is_cumulative, row["period"], last_weekday)
            first_block = (since - LOOKAHEAD_DAYS) // BLOCK_DAYS
            changed[feed.region_id, feed.metric] = first_block, days.first, columns
    connection.execute(_DROP_FEEDS, {"ids": emptied})
    names = ("region_id", "metric", "role", "source", "kind", "period", "version")
    kept = connection.execute(_KEEP_FEEDS, {name: [row[name] for row in rows] for name in names})
    ids = {(row.region_id, row.metric): row.feed_id for row in kept}
    _replace_blocks(connection, {ids[key]: change for key, change in changed.items()})


def _kind(feed: Row[Any]) -> str:
    if feed.role not in ("count", "tally"):
        return "level"
    return "cumulative" if feed.is_cumulative else "new"


def _first_change(old: Days, new: Days) -> int | None:
    if old.first != new.first:
        return min(old.first, new.first)
    shared = min(len(old.values), len(new.values))
    was, now = old.values[:shared], new.values[:shared]
    differs = np.flatnonzero((was != now) & ~(np.isnan(was) & np.isnan(now)))
    if differs.size:
        return new.first + int(differs[0])
    return None if len(old.values) == len(new.values) else new.first + shared


def _replace_blocks(
    connection: Connection, changes: dict[int, tuple[int, int, dict[str, Floats]]]
) -> None:
    """By feed: the first block to replace, and the first day of its columns."""
    firsts = [block for block, _, _ in changes.values()]
    connection.execute(_DROP_BLOCKS, {"ids": list(changes), "blocks": firsts})
    by_layout = defaultdict(list)
    for feed_id, (first_block, first_day, columns) in changes.items():
        grids = {name: _in_blocks(first_day, values) for name, values in columns.items()}
        blocks = first_day // BLOCK_DAYS + np.arange(len(grids["totals"]))
        wanted = (blocks >= first_block) & ~np.isnan(grids["totals"]).all(axis=1)
        grids |= {"block": blocks, "feed_id": np.full_like(blocks, feed_id)}
        by_layout[tuple(grids)].append([grid[wanted] for grid in grids.values()])
    for names, pieces in by_layout.items():
        joined = dict(zip(names, map(np.concatenate, zip(*pieces, strict=True)), strict=True))
        copy_arrays(connection, tables.current_values, joined)
        connection.execute(_ADD_PERIODS, {"blocks": np.unique(joined["block"]).tolist()})


def _in_blocks(first_day: int, values: Floats) -> Floats:
    lead = first_day % BLOCK_DAYS
    grid = np.full((-(-(lead + len(values)) // BLOCK_DAYS), BLOCK_DAYS), np.nan)
    grid.ravel()[lead : lead + len(values)] = values
    return grid


def _record(connection: Connection, choices: Choices, version: str) -> None:
    counts = connection.scalars(_COUNTS_AS_LOADED).all()
    preferred = (choices.main_count, "cases", "admissions", *counts)
    main = next((name for name in preferred if name in counts), "cases")
    connection.execute(delete(tables.conventions))
    connection.execute(
        insert(tables.conventions).values(
            main_count=main,
            # Deaths have columns of their own.
            cases_count="cases" if "cases" in counts or main == "deaths" else main,
            chosen_main_count=choices.main_count,
            last_weekday=choices.last_weekday,
            version=version,
        )
    )
