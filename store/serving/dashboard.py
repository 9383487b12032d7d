"""What the dashboard's pages read from the views."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from sqlalchemy import Connection, Row, text

Rows = Sequence[Row[Any]]


@dataclass(frozen=True)
class Topic:
    """The target whose rows are read."""

    metric: str
    period: str
    """That of its forecasts: week or month."""
    is_main: bool


@dataclass(frozen=True)
class Details:
    """One region's rows. A series is one row of arrays, which is many times quicker to fetch."""

    reported: Rows
    completed: Rows
    season: Rows
    channel: Rows
    accuracy: Rows
    past_forecasts: Rows
    totals: Rows
    thresholds: Rows
    issues: Rows
    # Only the main count has the rest.
    doses: Rows = ()
    waves: Rows = ()
    outlook: Rows = ()
    early: Rows = ()
    fits: Rows = ()
    curves: Rows = ()
    rt: Rows = ()
    growth: Rows = ()
    coverage: Rows = ()
    effects: Rows = ()
    scenarios: Rows = ()
    scenario_paths: Rows = ()


@dataclass(frozen=True)
class SpreadWindow:
    """The spread between regions in one period."""

    facts: Row[Any]
    epicentres: Rows
    reach: Rows
    exclusions: Rows


def _arrays(*columns: str) -> str:
    arrays = (f"array_agg({name} ORDER BY date) AS {name}" for name in columns)
    return ", ".join(["region_id", "array_agg(date ORDER BY date) AS dates", *arrays])


def _reported(chosen: str) -> str:
    """Daily data are there by week too, so the shortest period that ends on a day stands for it."""
    return f"""
        SELECT {_arrays("value")} FROM (
            SELECT DISTINCT ON (region_id, end_date) region_id, end_date AS date, value
            FROM analytics.counts
            WHERE {chosen} AND metric = :metric AND (period = 'month') = (:period = 'month')
            ORDER BY region_id, end_date, start_date DESC
        ) reports GROUP BY region_id"""


_CHOSEN = "region_id = ANY(:ids)"
_TARGET = "target = :period || 'ly_' || :metric"
# Running totals are smooth, so a point a week draws them. A young or sparse wave keeps each report.
_DRAWN = f"""(
    (date - DATE '2000-01-01') % 7 = 0 OR observed IS NOT NULL AND (region_id, wave) IN (
        SELECT region_id, wave FROM analytics.latest_fits
        WHERE {_CHOSEN} AND model = 'gc' AND reports < greatest(60, (last_date - start_date) / 2)
    )
)"""
# A week may have been forecast by several runs. The first that was not a replay is the fair one.
_SCORED = f"""
    SELECT DISTINCT ON (region_id, horizon, origin_date) *, end_date AS date
    FROM analytics.target_scores
    WHERE {_CHOSEN} AND is_published AND {_TARGET} AND horizon > 0
    ORDER BY region_id, horizon, origin_date, as_of IS NOT NULL, run_id"""

_OF_ANY_COUNT = {
    "reported": _reported(_CHOSEN),
    "completed": f"""
        SELECT {_arrays("start_date", "reported", "completed", "share_complete")} FROM (
            SELECT *, end_date AS date FROM analytics.completed_counts WHERE {_CHOSEN} AND {_TARGET}
        ) reports GROUP BY region_id""",
    "season": f"""
        SELECT * FROM analytics.season_outlook WHERE {_CHOSEN} AND {_TARGET} AND status = 'ok'""",
    "channel": f"""
        SELECT * FROM analytics.endemic_channel WHERE {_CHOSEN} AND {_TARGET} ORDER BY horizon""",
    "accuracy": f"""
        SELECT
            region_id, horizon, count(*) AS forecasts, count(as_of) AS replays,
            sum(coverage_95) AS held,
            percentile_cont(0.5) WITHIN GROUP (
                ORDER BY abs(median - observed) / nullif(observed, 0)
            ) AS typical_miss,
            sum(wis) FILTER (WHERE baseline_wis IS NOT NULL) / nullif(sum(baseline_wis), 0)
                AS relative_wis
        FROM ({_SCORED}) scored GROUP BY region_id, horizon ORDER BY horizon""",
    "past_forecasts": f"""
        SELECT {_arrays("observed", "median", "lower_50", "upper_50", "lower_95", "upper_95")},
            horizon
        FROM ({_SCORED}) scored WHERE horizon IN (1, 4)
        GROUP BY region_id, horizon ORDER BY horizon""",
    "totals": f"""
        SELECT * FROM analytics.forecast_totals WHERE {_CHOSEN} AND {_TARGET} AND horizon = 4""",
    "thresholds": f"""
        SELECT * FROM analytics.threshold_chances
        WHERE {_CHOSEN} AND {_TARGET} AND chance IS NOT NULL
        ORDER BY threshold_count, threshold, horizon""",
    # data_issues calls the main count cases, where the home has none.
    "issues": f"""
        SELECT i.region_id, kind, own.metric, date, end_date, raw_value, repaired_value, detail
        FROM analytics.data_issues i, store.conventions c, LATERAL (
            SELECT CASE i.metric WHEN 'cases' THEN c.cases_count ELSE i.metric END AS metric
        ) own
        WHERE {_CHOSEN} AND (
            own.metric IS NULL OR own.metric = :metric
            OR :is_main AND store.metric_role(own.metric) <> 'count'
        )
        ORDER BY end_date DESC, kind, metric, detail""",
}

_OF_MAIN_COUNT = {
    "doses": f"""
        SELECT {_arrays("first_doses", "second_doses")} FROM analytics.daily
        WHERE {_CHOSEN} AND coalesce(first_doses, second_doses) IS NOT NULL GROUP BY region_id""",
    "waves": f"SELECT * FROM analytics.waves WHERE {_CHOSEN} ORDER BY wave",
    "outlook": f"SELECT * FROM analytics.wave_outlook WHERE {_CHOSEN}",
    "early": f"""
        SELECT * FROM analytics.early_predictions
        WHERE {_CHOSEN} AND criterion = 'median' ORDER BY wave""",
    "fits": f"""
        SELECT region_id, wave, model, sigma, aic, asymptote, status, error
        FROM analytics.latest_fits WHERE {_CHOSEN} AND wave IS NOT NULL ORDER BY wave, model""",
    "curves": f"""
        SELECT {_arrays("observed", "fitted")}, wave, model
        FROM analytics.fitted_curves WHERE {_CHOSEN} AND {_DRAWN}
        GROUP BY region_id, model, wave ORDER BY model, wave""",
    "rt": f"""
        SELECT {_arrays("rt", "rt_lower_95", "rt_upper_95")}
        FROM analytics.reproduction WHERE {_CHOSEN} GROUP BY region_id""",
    "growth": f"""
        SELECT *, exp(7 * growth_rate) - 1 AS weekly_change
        FROM analytics.reproduction WHERE {_CHOSEN} AND is_latest""",
    "coverage": f"SELECT * FROM analytics.coverage_targets WHERE {_CHOSEN}",
    "effects": f"""
        SELECT DISTINCT ON (region_id, wave) * FROM analytics.vaccine_effects
        WHERE {_CHOSEN} AND has_effect IS NOT NULL ORDER BY region_id, wave, aic_vggc, lag_days""",
    "scenarios": f"""
        SELECT * FROM analytics.scenario_results WHERE {_CHOSEN}
        ORDER BY target_coverage IS NOT NULL, target_date DESC, scenario""",
    "scenario_paths": f"""
        SELECT {_arrays("coverage")}, scenario, bool_or(is_sites_extrapolated) AS stretches_sites
        FROM analytics.scenario_paths WHERE {_CHOSEN} AND scenario <> 'actual'
        GROUP BY region_id, scenario ORDER BY scenario""",
}

# The view freshness judges a source by one count, so each count's own last day is looked up.
_REPORTS = """
    WITH fresh AS MATERIALIZED (SELECT * FROM analytics.freshness)
    SELECT
        f.region_id, f.metric, CASE f.period WHEN 'month' THEN 'month' ELSE 'week' END AS period,
        f.metric = (SELECT main_count FROM store.conventions) AS is_main, own.last_date, aged.*,
        coalesce(fresh.is_late AND aged.age_days > fresh.late_after_days, false) AS is_late
    FROM store.current_feeds f
    CROSS JOIN LATERAL (
        SELECT max(p.end_date) AS last_date
        FROM (
            SELECT * FROM store.current_values WHERE feed_id = f.feed_id ORDER BY block DESC LIMIT 1
        ) v
        JOIN store.periods p USING (block)
        WHERE v.totals[p.place] <> 'NaN'
    ) own
    CROSS JOIN LATERAL (SELECT (now() AT TIME ZONE 'UTC')::date - own.last_date AS age_days) aged
    LEFT JOIN fresh USING (region_id, source)
    WHERE f.role = 'count' AND own.last_date IS NOT NULL
"""


def read_reports(connection: Connection) -> Rows:
    """How recent each count of each region is."""
    # Compiling the pages' queries takes longer than running them.
    connection.execute(text("SET LOCAL jit = off"))
    return _all(connection, _REPORTS)


def read_forecasts(connection: Connection, topic: Topic) -> dict[str, list[Row[Any]]]:
    """One that has failed every time so far does not know its period."""
    query = """
        SELECT * FROM analytics.forecasts
        WHERE metric = :metric AND (period = :period OR origin_date IS NULL) AND horizon > 0
        ORDER BY horizon"""
    return _by_region(_all(connection, query, **asdict(topic)))


def read_nowcasts(connection: Connection, topic: Topic) -> dict[str, list[Row[Any]]]:
    query = f"SELECT * FROM analytics.nowcasts WHERE {_TARGET} ORDER BY horizon"
    return _by_region(_all(connection, query, **asdict(topic)))


def read_alerts(connection: Connection, topic: Topic) -> Rows:
    """What has happened comes before what is likely to."""
    query = f"""
        SELECT * FROM analytics.target_alerts WHERE is_active AND {_TARGET}
        ORDER BY kind LIKE 'likely%', kind, data_date DESC, value DESC, alert_id"""
    return _all(connection, query, **asdict(topic))


def read_changes(connection: Connection, topic: Topic) -> Rows:
    """Of each region's first whole period to come, the largest first."""
    query = f"""
        SELECT * FROM (
            SELECT DISTINCT ON (region_id) * FROM analytics.forecast_changes
            WHERE {_TARGET} AND start_date > origin_date ORDER BY region_id, horizon
        ) first WHERE change <> 0 ORDER BY abs(change) DESC, region_id"""
    return _all(connection, query, **asdict(topic))


def read_season(connection: Connection, topic: Topic, region_id: str) -> Rows:
    return _all(connection, _OF_ANY_COUNT["season"], ids=[region_id], **asdict(topic))


def read_details(
    connection: Connection, topic: Topic, region_ids: Sequence[str]
) -> dict[str, Details]:
    queries = _OF_ANY_COUNT | _OF_MAIN_COUNT if topic.is_main else _OF_ANY_COUNT
    found = {
        name: _by_region(_all(connection, query, ids=list(region_ids), **asdict(topic)))
        for name, query in queries.items()
    }
    return {
        each: Details(**{name: rows.get(each, []) for name, rows in found.items()})
        for each in region_ids
    }


def read_recent(
    connection: Connection, topic: Topic, since: Mapping[str, date]
) -> dict[str, Row[Any]]:
    """Each region's reports after its own day."""
    query = f"""
        SELECT own.* FROM unnest(CAST(:ids AS text[]), CAST(:days AS date[])) AS since (id, day),
        LATERAL ({_reported("region_id = since.id AND end_date > since.day")}) own"""
    rows = _all(connection, query, ids=list(since), days=list(since.values()), **asdict(topic))
    return {row.region_id: row for row in rows}


def read_growth(connection: Connection, region_ids: Sequence[str]) -> dict[str, Row[Any]]:
    rows = _all(connection, _OF_MAIN_COUNT["growth"], ids=list(region_ids))
    return {row.region_id: row for row in rows}


def read_unmatched(connection: Connection) -> Rows:
    """The features of maps that outline no region."""
    query = "SELECT source, name, status FROM analytics.borders WHERE region_id IS NULL"
    return _all(connection, f"{query} ORDER BY source, name")


def read_windows(connection: Connection) -> list[SpreadWindow]:
    """National waves first, the newest at the top."""
    within = """
        WHERE (window_name, window_start, window_end) = (:window_name, :window_start, :window_end)
    """
    queries = (
        # A total that was corrected downward is no outbreak, however early it moved.
        f"""SELECT * FROM analytics.epicentres {within} AND cases > 0
        ORDER BY trusted_rank, rank, region_id""",
        f"SELECT * FROM analytics.spread_daily {within} ORDER BY date",
        f"""SELECT reason, count(*) AS regions FROM analytics.spread_exclusions {within}
        AND left_out_of <> 'transmission' GROUP BY reason ORDER BY regions DESC, reason""",
    )
    windows = _all(
        connection,
        """SELECT * FROM analytics.spread_windows
        ORDER BY window_name NOT LIKE 'wave %', window_start DESC, window_end, window_name""",
    )
    return [
        SpreadWindow(facts, *(_all(connection, query, **facts._asdict()) for query in queries))
        for facts in windows
    ]


def _all(connection: Connection, query: str, **parameters: Any) -> Rows:
    return connection.execute(text(query), parameters).all()


def _by_region(rows: Rows) -> dict[str, list[Row[Any]]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row.region_id].append(row)
    return dict(grouped)
