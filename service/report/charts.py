"""The charts over time. Each is None where there is nothing to draw."""

from itertools import cycle, groupby
from typing import Any

from sqlalchemy import Row

from service.report import figures
from service.report.figures import ACCENT, INK, MUTED, PALETTE, Json, band, bars, line, over_time
from service.report.history import WEEK, ReportedWeeks
from store.serving.dashboard import Details, Rows

RECENT_WEEKS = 12
RT_DAYS = 182
# An early or tiny count can put Rt's interval far above this, and would flatten the rest.
RT_AXIS_TOP = 4
_DOTS: Json = {"mode": "lines+markers", "marker": {"size": 6}}


def forecast(history: ReportedWeeks, weeks: Rows) -> Json | None:
    """The fan opens from the week that the forecast started from."""
    recent = history.last(RECENT_WEEKS)
    traces = [line("Reported", recent.ends, recent.cases, INK, **_DOTS)] if recent.ends else []
    if weeks:
        first = weeks[0]
        dates = [first.origin_date, *(row.target_date for row in weeks)]

        def opened(column: str) -> list[float | None]:
            return [first.last_week_cases, *(getattr(row, column) for row in weeks)]

        ranges = [[row.lower_95, row.upper_95] for row in weeks]
        hover = "%{y:,.0f} (%{customdata[0]:,.0f} to %{customdata[1]:,.0f})"
        traces += [
            band("95% range", dates, opened("lower_95"), opened("upper_95"), 0.14),
            band("50% range", dates, opened("lower_50"), opened("upper_50"), 0.28),
            line("", dates, opened("median"), ACCENT, "dot", hoverinfo="skip", showlegend=False),
            line("Expected", dates[1:], opened("median")[1:], ACCENT)
            | {"mode": "markers", "marker": {"size": 8, "color": ACCENT}}
            | {"customdata": ranges, "hovertemplate": hover},
        ]
    if not traces:
        return None
    figure = over_time(traces)
    figure["layout"]["xaxis"] |= {"tickformat": "%-d %b<br>%Y", "nticks": 7}
    return figure


def waves(history: ReportedWeeks, found: Rows) -> Json | None:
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
    # A bar covers the 7 days that end on its date.
    week_ms = WEEK.total_seconds() * 1000
    reported = bars("Cases in the week", history.ends, history.cases)
    reported |= {"offset": -week_ms, "width": week_ms, "marker": {"color": "#7b8a99"}}
    figure = over_time([reported], shapes=shapes, annotations=numbers)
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
    for daily in details.daily:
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


def past_forecasts(rows: Rows) -> Json | None:
    if not rows or len(rows[0].dates) < 2:
        return None
    past = rows[0]
    expected = line("Expected a week before", past.dates, past.median, ACCENT, "dot", **_DOTS)
    return over_time([line("Reported", past.dates, past.observed, INK), expected])


def reach(days: Rows) -> Json | None:
    if not days:
        return None
    dates = [row.date for row in days]
    return over_time([line("Reached", dates, [row.regions_reached for row in days], ACCENT)])


def _level(y: float) -> Json:
    span = {"xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y}
    return {"type": "line", **span, "line": {"color": MUTED, "width": 1, "dash": "dash"}}


def _joined(rows: list[Row[Any]], column: str) -> list[Any]:
    return [value for row in rows for value in [*getattr(row, column), None]]
