"""The dashboard's charts, in the settings that Superset's chart editor saves."""

from dataclasses import dataclass
from json import dumps
from typing import Any

Config = dict[str, Any]

RECENT_PERIODS = 12
# Superset's default cuts a chart off at fewer rows than a long history has.
MOST_ROWS = 10_000
OF_ONE_REGION, OF_ONE_LEVEL = ("target", "label"), ("target", "level")


@dataclass(frozen=True)
class Chart:
    key: str
    title: str
    description: str
    view: str
    filtered_by: tuple[str, ...]
    """The columns whose dashboard filters apply to it."""
    params: Config


def chart_rows(main_count: str) -> list[list[Chart]]:
    estimate = {"Estimate": "estimate", "95% low": "lower_95", "95% high": "upper_95"}
    recent = Chart(
        "recent",
        "Reports and forecast",
        "The estimate completes recent reports where they are late, and then forecasts.",
        "timeline",
        OF_ONE_REGION,
        _lines({"Reported": "reported"} | estimate, f"horizon > -{RECENT_PERIODS}"),
    )
    ahead = Chart(
        "ahead",
        "The periods ahead",
        "The forecast's median and 95% interval, for calendar weeks or months.",
        "timeline",
        OF_ONE_REGION,
        _table("end_date estimate lower_95 upper_95", "horizon > 0", "end_date", is_ascending=True),
    )
    history = Chart(
        "history",
        "All reports",
        "As reported, with any backlogs and corrections.",
        "timeline",
        OF_ONE_REGION,
        _lines({"Reported": "reported"}, "horizon <= 0"),
    )
    top = Chart(
        "top",
        f"Top 5 by {main_count} so far",
        "Of the main count, whichever target is chosen.",
        "region_cases",
        ("level",),
        _bars("label", {main_count: "SUM(cases)"}, 5),
    )
    largest = Chart(
        "largest",
        "The next period in each region",
        "The week or month after the region's last report, the largest forecast first.",
        "forecasts",
        OF_ONE_LEVEL,
        _table(
            "region parent end_date last_count median lower_95 upper_95 chance_of_rise status",
            "horizon = 1 AND median IS NOT NULL",
            "median",
        ),
    )
    alerts = Chart(
        "alerts",
        "Active alerts",
        "In every region.",
        "target_alerts",
        ("target",),
        _table("start_date message", "is_active", "start_date"),
    )
    age = Chart(
        "age",
        "How old the data are",
        "Forecasts start from the last report, however long ago that was.",
        "freshness",
        (),
        {
            "viz_type": "table",
            "query_mode": "aggregate",
            "groupby": ["source", "status"],
            "metrics": _metrics({"Days old": "MIN(age_days)", "Regions": "COUNT(*)"}),
            "show_cell_bars": False,
        },
    )
    return [[recent, ahead], [history, top], [largest], [alerts, age]]


def _lines(columns: dict[str, str], where: str) -> Config:
    return {
        "viz_type": "echarts_timeseries_line",
        "x_axis": "end_date",
        "time_grain_sqla": "P1D",
        "metrics": _metrics({label: f"MAX({column})" for label, column in columns.items()}),
        # Opened without the dashboard's filters, it must not pass many regions off as one.
        "adhoc_filters": [_condition("WHERE", where), _condition("HAVING", "COUNT(*) = 1")],
        "row_limit": MOST_ROWS,
        "rich_tooltip": True,
        "showTooltipTotal": False,
        "showTooltipPercentage": False,
        "show_legend": len(columns) > 1,
        "y_axis_format": ",d",
    }


def _bars(column: str, metrics: dict[str, str], count: int) -> Config:
    return {
        "viz_type": "echarts_timeseries_bar",
        "x_axis": column,
        "metrics": _metrics(metrics),
        "row_limit": count,
        "order_desc": True,
        "x_axis_sort": next(iter(metrics)),
        "x_axis_sort_asc": True,
        "orientation": "horizontal",
        "show_value": True,
        "show_legend": False,
        "y_axis_format": "SMART_NUMBER",
    }


def _table(columns: str, where: str, order_by: str, is_ascending: bool = False) -> Config:
    numbers = ("last_count", "estimate", "median", "lower_95", "upper_95")
    formats = dict.fromkeys(numbers, ",d") | {"chance_of_rise": ".0%"}
    return {
        "viz_type": "table",
        "query_mode": "raw",
        "all_columns": columns.split(),
        "adhoc_filters": [_condition("WHERE", where)],
        "order_by_cols": [dumps([order_by, is_ascending])],
        "row_limit": MOST_ROWS,
        "table_timestamp_format": "%Y-%m-%d",
        "show_cell_bars": False,
        "column_config": {name: {"d3NumberFormat": each} for name, each in formats.items()},
    }


def _metrics(expressions: dict[str, str]) -> list[Config]:
    return [
        {"expressionType": "SQL", "sqlExpression": each, "label": label, "hasCustomLabel": True}
        for label, each in expressions.items()
    ]


def _condition(clause: str, expression: str) -> Config:
    return {"expressionType": "SQL", "clause": clause, "sqlExpression": expression}
