"""The charts over time. Each is None where there is nothing to draw."""

from datetime import date
from itertools import cycle, groupby
from typing import Any

from sqlalchemy import Row

from models.periods import DAY, Period
from service.report import figures
from service.report.figures import (
    ACCENT,
    GREEN,
    INK,
    MUTED,
    PALETTE,
    RED,
    Json,
    Values,
    band,
    bars,
    line,
    over_time,
)
from service.report.history import ReportedPeriods
from store.serving.dashboard import Details, Rows

RECENT_PERIODS, LONGEST_LEAD_UP = 12, 24
RT_DAYS = 182
# An early or tiny count can put Rt's interval far above this, and would flatten the rest.
RT_AXIS_TOP = 4
_DOTS: Json = {"mode": "lines+markers", "marker": {"size": 6}}


def lead_up(history: ReportedPeriods, ahead: Rows) -> ReportedPeriods:
    """The past that a forecast is drawn after. Months need two years to show their season."""
    least = LONGEST_LEAD_UP if history.period is Period.MONTH else RECENT_PERIODS
    return history.last(min(max(least, 2 * len(ahead)), LONGEST_LEAD_UP))


def forecast(history: ReportedPeriods, ahead: Rows) -> Json | None:
    """The fan opens from the period that the forecast started from."""
    traces = _reports(lead_up(history, ahead))
    if ahead:
        first = ahead[0]
        dates = [first.start_date - DAY, *(row.end_date for row in ahead)]

        def opened(column: str) -> list[float | None]:
            start = getattr(history.nowcasts[-1], column) if history.nowcasts else first.last_count
            return [start, *(getattr(row, column) for row in ahead)]

        traces += [
            band("95% range", dates, opened("lower_95"), opened("upper_95"), 0.14),
            band("50% range", dates, opened("lower_50"), opened("upper_50"), 0.28),
            line("", dates, opened("median"), ACCENT, "dot", hoverinfo="skip", showlegend=False),
            line("Expected", dates[1:], opened("median")[1:], ACCENT)
            | {"mode": "markers", "marker": {"size": 8, "color": ACCENT}}
            | _with_ranges(ahead),
        ]
    if not traces:
        return None
    figure = _by_period(over_time(traces), history)
    if history.period is Period.WEEK:
        figure["layout"]["xaxis"] |= {"tickformat": "%-d %b<br>%Y", "nticks": 7}
    return figure


def _reports(recent: ReportedPeriods) -> list[Json]:
    """Where reports are still coming in, the line goes on with the completed counts."""
    late = recent.nowcasts
    if not late:
        return [line("Reported", recent.ends, recent.counts, INK, **_DOTS)] if recent.ends else []
    ends, medians = [row.end_date for row in late], [row.median for row in late]
    settled = sum(end <= ends[0] for end in recent.ends)
    lower, upper = [row.lower_95 for row in late], [row.upper_95 for row in late]
    hollow = {"mode": "lines+markers", "marker": {"size": 6, "symbol": "circle-open"}}
    return [
        line("Reported", recent.ends[:settled], recent.counts[:settled], INK, **_DOTS),
        line("So far", ends, [row.reported for row in late], MUTED, "dot", **hollow),
        band("", ends, lower, upper, 0.16, GREEN) | {"showlegend": False},
        line("Completed", ends, medians, GREEN, **_DOTS) | _with_ranges(late),
    ]


def _with_ranges(rows: Rows) -> Json:
    hover = "%{y:,.0f} (%{customdata[0]:,.0f} to %{customdata[1]:,.0f})"
    return {"customdata": [[row.lower_95, row.upper_95] for row in rows], "hovertemplate": hover}


def channel(rows: Rows, history: ReportedPeriods, ahead: Rows) -> Json | None:
    if len(rows) < 2:
        return None

    def column(name: str) -> list[Any]:
        return [getattr(row, name) for row in rows]

    ends = column("end_date")
    traces = [
        band("Usual range", ends, column("lower_quartile"), column("upper_quartile"), 0.2, MUTED),
        line("Threshold", ends, column("threshold"), RED, "dash"),
        line("Completed" if history.nowcasts else "Reported", ends, column("observed"), INK),
    ]
    if ahead:
        expected = [row.end_date for row in ahead], [row.median for row in ahead]
        traces.append(line("Expected", *expected, ACCENT, "dot", **_DOTS) | _with_ranges(ahead))
    return _by_period(over_time(traces), history)


def completeness(reports: Row[Any], history: ReportedPeriods) -> Json:
    return _by_period(
        _stacked(reports.dates, reports.reported, reports.completed, "Reported so far"), history
    )


def _stacked(ends: list[date], reported: Values, completed: Values, name: str) -> Json:
    """Bars of the reports, each topped by what is still to come."""
    missing = [
        None if so_far is None or whole is None or whole <= so_far else whole - so_far
        for so_far, whole in zip(reported, completed, strict=True)
    ]
    traces = [bars(name, ends, reported) | {"marker": {"color": "#7b8a99"}}]
    if any(missing):
        colour = figures.tint(GREEN, 0.45)
        traces.append(bars("Still to come", ends, missing) | {"marker": {"color": colour}})
    return over_time(traces, barmode="stack")


def waves(history: ReportedPeriods, found: Rows) -> Json | None:
    if not history.ends:
        return None
    spans = [(row.wave, row.start_date, row.end_date or history.ends[-1]) for row in found]
    shapes = [
        {"type": "rect", "yref": "paper", "x0": start, "x1": end, "y0": 0, "y1": 1}
        | {"fillcolor": figures.tint(ACCENT, 0.11 if wave % 2 else 0.06), "line": {"width": 0}}
        | {"layer": "below"}
        for wave, start, end in spans
    ]
    numbers = [
        {"x": start + (end - start) / 2, "y": 1, "yref": "paper", "yanchor": "bottom"}
        | {"text": f"Wave {wave}" if len(spans) < 4 else str(wave), "showarrow": False}
        for wave, start, end in spans
    ]
    figure = _by_period(
        _stacked(history.ends, history.counts, history.completed, "Reported"), history
    )
    figure["layout"] |= {"shapes": shapes, "annotations": numbers, "showlegend": False}
    if history.period is Period.WEEK:
        # A bar covers the 7 days that end on its date.
        week_ms = 7 * DAY.total_seconds() * 1000
        for trace in figure["data"]:
            trace |= {"offset": -week_ms, "width": week_ms}
    figure["layout"]["margin"]["t"] = 24
    return figure


def curves(rows: Rows) -> Json | None:
    """Each wave counts from zero, so a gap separates it from the next."""
    traces: list[Json] = []
    for colour, (model, group) in zip(cycle(PALETTE), groupby(rows, key=lambda row: row.model)):
        of_model = list(group)
        dates = _joined(of_model, "dates")
        if not traces:
            reported = line("Reported", dates, _joined(of_model, "observed"), INK)
            traces.append(reported | {"mode": "markers", "marker": {"size": 5, "color": INK}})
        traces.append(line(model.upper(), dates, _joined(of_model, "fitted"), colour))
    return over_time(traces) if traces else None


def rt(rows: Rows) -> Json | None:
    if not rows:
        return None
    dates, middle, lower, upper = (
        getattr(rows[0], name)[-RT_DAYS:] for name in ("dates", "rt", "rt_lower_95", "rt_upper_95")
    )
    if not any(middle):
        return None
    top = min(max(1.5, *filter(None, upper)) * 1.05, max(RT_AXIS_TOP, (middle[-1] or 0) * 1.2))
    return over_time(
        [line("Rt", dates, middle, ACCENT), band("95% range", dates, lower, upper, 0.18)],
        {"range": [0, top], "hoverformat": ".2f"},
        shapes=[_level(1)],
    )


def vaccination(details: Details, population: float | None) -> Json | None:
    """Shares of the population where it is known, and otherwise counts."""
    traces, colours = [], cycle(PALETTE[1:])
    for daily in details.doses:
        for name, doses, colour in (
            ("First doses", daily.first_doses, INK),
            ("Second doses", daily.second_doses, figures.FAINT),
        ):
            known = [pair for pair in zip(daily.dates, doses, strict=True) if pair[1] is not None]
            if known:
                scale = 100 / population if population else 1
                dates, given = [pair[0] for pair in known], [pair[1] * scale for pair in known]
                traces.append(line(name, dates, given, colour))
    unchanged = {row.scenario for row in details.scenarios if row.target_met_date}
    for path in (each for each in details.scenario_paths if each.scenario not in unchanged):
        shares = [share and share * 100 for share in path.coverage]
        traces.append(line(f"Scenario: {path.scenario}", path.dates, shares, next(colours), "dash"))
    if not traces:
        return None
    y_axis = {"ticksuffix": "%", "hoverformat": ".1f"} if population else {}
    return over_time(traces, y_axis, showlegend=True)


def past_forecasts(past: Row[Any], history: ReportedPeriods) -> Json | None:
    """One horizon's forecasts, each drawn on the period that it was for."""
    if len(past.dates) < 2:
        return None
    traces = [
        line("Reported", past.dates, past.observed, INK),
        band("95% range", past.dates, past.lower_95, past.upper_95, 0.14),
        band("50% range", past.dates, past.lower_50, past.upper_50, 0.28),
        line("Expected", past.dates, past.median, ACCENT, "dot", **_DOTS),
    ]
    return _by_period(over_time(traces), history)


def reach(days: Rows) -> Json | None:
    if not days:
        return None
    dates = [row.date for row in days]
    return over_time([line("Reached", dates, [row.regions_reached for row in days], ACCENT)])


def _by_period(figure: Json, history: ReportedPeriods) -> Json:
    if history.period is Period.MONTH:
        figure["layout"]["xaxis"]["hoverformat"] = "%B %Y"
        for trace in figure["data"]:
            trace["x"] = [day and history.drawn_at(day) for day in trace["x"]]
    return figure


def _level(y: float) -> Json:
    span = {"xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y}
    return {"type": "line", **span, "line": {"color": MUTED, "width": 1, "dash": "dash"}}


def _joined(rows: list[Row[Any]], column: str) -> list[Any]:
    return [value for row in rows for value in [*getattr(row, column), None]]
