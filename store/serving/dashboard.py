"""What the dashboard's pages read from the views."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, text

Rows = Sequence[Row[Any]]


@dataclass(frozen=True)
class Latest:
    """The present state of all regions."""

    freshness: Mapping[str, Row[Any]]
    """Of the cases, for each region that has any."""
    forecasts: Mapping[str, Rows]
    alerts: Rows


@dataclass(frozen=True)
class Details:
    """One region's rows. A series is one row of arrays, which is many times quicker to fetch."""

    daily: Rows
    waves: Rows
    outlook: Rows
    early: Rows
    fits: Rows
    curves: Rows
    rt: Rows
    growth: Rows
    coverage: Rows
    effects: Rows
    scenarios: Rows
    scenario_paths: Rows
    accuracy: Rows
    past_forecasts: Rows
    issues: Rows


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


_CHOSEN = "region_id = ANY(:ids)"
# Running totals are smooth, so a point a week draws them. A young or sparse wave keeps each report.
_DRAWN = f"""(
    (date - DATE '2000-01-01') % 7 = 0 OR observed IS NOT NULL AND (region_id, wave) IN (
        SELECT region_id, wave FROM analytics.latest_fits
        WHERE {_CHOSEN} AND model = 'gc' AND reports < greatest(60, (last_date - start_date) / 2)
    )
)"""
# A week may have been forecast by several runs. The first that was not a replay is the fair one.
_SCORED = f"""
    SELECT DISTINCT ON (region_id, horizon, origin_date) *, target_date AS date
    FROM analytics.scores WHERE {_CHOSEN} AND is_published
    ORDER BY region_id, horizon, origin_date, as_of IS NOT NULL, run_id"""

_DETAILS = {
    "daily": f"""
        SELECT {_arrays("new_cases", "first_doses", "second_doses")}
        FROM analytics.daily WHERE {_CHOSEN} GROUP BY region_id""",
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
        SELECT {_arrays("observed", "median")}
        FROM ({_SCORED}) scored WHERE horizon = 1 GROUP BY region_id""",
    "issues": f"""
        SELECT region_id, kind, metric, date, end_date, raw_value, repaired_value, detail
        FROM analytics.data_issues WHERE {_CHOSEN} ORDER BY end_date DESC, kind, metric, detail""",
}


def read_latest(connection: Connection) -> Latest:
    freshness = _all(
        connection,
        """SELECT DISTINCT ON (region_id) * FROM analytics.freshness WHERE metric = 'cases'
        ORDER BY region_id, last_date DESC, source""",
    )
    forecasts = _all(
        connection,
        "SELECT * FROM analytics.latest_forecast WHERE target = 'weekly_cases' ORDER BY horizon",
    )
    alerts = _all(
        connection,
        """SELECT * FROM analytics.alerts WHERE is_active
        ORDER BY kind, data_date DESC, value DESC, alert_id""",
    )
    return Latest({row.region_id: row for row in freshness}, _by_region(forecasts), alerts)


def read_details(connection: Connection, region_ids: Sequence[str]) -> dict[str, Details]:
    found = {
        name: _by_region(_all(connection, query, ids=list(region_ids)))
        for name, query in _DETAILS.items()
    }
    return {
        each: Details(**{name: rows.get(each, []) for name, rows in found.items()})
        for each in region_ids
    }


def read_one(connection: Connection, detail: str, region_ids: Sequence[str]) -> dict[str, Row[Any]]:
    """A field of `Details` that has one row for a region, without the other fields."""
    return {row.region_id: row for row in _all(connection, _DETAILS[detail], ids=list(region_ids))}


def read_windows(connection: Connection) -> list[SpreadWindow]:
    """National waves first, the newest at the top."""
    within = """
        WHERE (window_name, window_start, window_end) = (:window_name, :window_start, :window_end)
    """
    queries = (
        f"SELECT * FROM analytics.epicentres {within} ORDER BY trusted_rank, rank, region_id",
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
