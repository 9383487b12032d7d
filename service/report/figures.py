"""The parts that every chart is made of, as the JSON that Plotly's script takes."""

import html
from collections.abc import Sequence
from datetime import date
from typing import Any

Json = dict[str, Any]
Values = Sequence[float | None]

# The same colours and font as in wavecast.css. Red and blue stay apart for colour-blind readers.
INK, MUTED, FAINT, GRID = "#1b2733", "#5b6876", "#b4bfca", "#e8ecf0"
ACCENT, RED, BLUE, GREEN = "#5a43b5", "#b5371a", "#13659a", "#0f8a72"
FONT = "-apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif"
PALETTE = (ACCENT, GREEN, "#c77700", BLUE, RED, "#b0418c")


def label(text: str) -> str:
    """Plotly reads tags in its labels, so a name has to be escaped for it as for a page."""
    return html.escape(text, quote=False)


def tint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def line(
    name: str, x: Sequence[date], y: Values, colour: str, dash: str = "solid", **more: Any
) -> Json:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": label(name),
        "x": x,
        "y": short(y),
        "line": {"color": colour, "width": 2, "dash": dash},
        **more,
    }


def bars(name: str, x: Sequence[date], y: Values) -> Json:
    return {"type": "bar", "name": name, "x": x, "y": short(y), "marker": {"color": FAINT}}


def band(
    name: str, x: Sequence[date], lower: Values, upper: Values, opacity: float, colour: str = ACCENT
) -> Json:
    """One closed shape for each unbroken stretch, so that a gap in the data stays a gap."""
    outline: list[tuple[date | None, float | None]] = []
    stretch: list[tuple[date, float, float]] = []
    for when, low, high in [*zip(x, lower, upper, strict=True), (date.max, None, None)]:
        if low is not None and high is not None:
            stretch.append((when, low, high))
        elif stretch:
            outline += [(each[0], each[1]) for each in stretch]
            outline += [(each[0], each[2]) for each in reversed(stretch)] + [(None, None)]
            stretch = []
    return {
        "type": "scatter",
        "mode": "none",
        "name": name,
        "x": [point[0] for point in outline],
        "y": short([point[1] for point in outline]),
        "fill": "toself",
        "fillcolor": tint(colour, opacity),
        "hoverinfo": "skip",
    }


def over_time(traces: Sequence[Json], y_axis: Json | None = None, **layout: Any) -> Json:
    """Axes are fixed, so that a finger on a chart scrolls the page."""
    axis = {"fixedrange": True, "automargin": True, "zeroline": False}
    dates = {"type": "date", "showgrid": False, "hoverformat": "%-d %b %Y", "tickangle": 0}
    ticks = {"linecolor": FAINT, "ticks": "outside", "tickcolor": FAINT}
    counts = {"gridcolor": GRID, "rangemode": "tozero", "tickformat": ",~r", "hoverformat": ",.0f"}
    return figure(
        traces,
        xaxis={**axis, **dates, **ticks},
        yaxis={**axis, **counts, "ticklabelstandoff": 6, **(y_axis or {})},
        hovermode="x unified",
        **layout,
    )


def figure(traces: Sequence[Json], **layout: Any) -> Json:
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"}
    return {
        "data": traces,
        "layout": {
            "font": {"family": FONT, "color": MUTED},
            "margin": {"l": 8, "r": 16, "t": 8, "b": 8},
            "legend": legend,
            "dragmode": False,
            "hoverlabel": {"bgcolor": "white", "font": {"color": INK}, "namelength": -1},
            **layout,
        },
    }


def short(values: Values) -> list[float | None]:
    """Digits that no chart can show would double a page's size."""
    return [
        None if value is None else round(value) if abs(value) >= 100 else round(value, 3)
        for value in values
    ]
