"""Regions as dots at their centres, which needs no borders."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from service.report import words
from service.report.figures import BLUE, FAINT, GRID, RED, Json, figure, label
from service.report.situation import Situation
from service.report.standing import RegionStanding, Trend
from store.outbreak.regions import Region
from store.serving.dashboard import Rows

EPICENTRES = 10
# More names than this would cover one another.
NAMED_DOTS = 12


@dataclass(frozen=True)
class Dot:
    region: Region
    size: float
    """Its diameter in pixels."""
    note: str
    page: str | None
    mark: str = ""


def trends(situation: Situation) -> Json | None:
    """The level that has most regions with coordinates. A dot's area follows its count."""
    groups, subject = situation.groups, situation.subject
    placed = ([each for each in group.members if _is_placed(each.region)] for group in groups)
    standings: list[RegionStanding] = max(placed, key=len, default=[])
    expected = {each.region.id: each.upcoming.median for each in standings if each.upcoming}
    most = max([1, *expected.values()])

    def dots(*shown: Trend) -> list[Dot]:
        return [
            Dot(
                each.region,
                4 + 20 * math.sqrt((count or 0) / most),
                "No forecast" if count is None else f"{label(subject.amount(count))} expected",
                each.path,
            )
            for each in standings
            if each.trend in shown
            for count in [expected.get(each.region.id)]
        ]

    return _map(
        _layer("No forecast", dots(Trend.UNKNOWN), FAINT, "circle-open"),
        _layer(label(subject.few), dots(Trend.FEW), FAINT),
        _layer("Unclear or level", dots(Trend.UNCLEAR, Trend.LEVEL), "#8794a1"),
        _layer("May fall", dots(Trend.MAY_FALL), "#7fb2d6"),
        _layer("Falling", dots(Trend.FALLING), BLUE),
        _layer("May rise", dots(Trend.MAY_RISE), "#e8963c"),
        _layer("Rising", dots(Trend.RISING), RED),
    )


def leaders(rows: Rows) -> Rows:
    """The trusted regions that ran ahead. `rows` are in the order of their trusted rank."""
    return [row for row in rows if row.is_trusted and row.lead_days > 0][:EPICENTRES]


def epicentres(rows: Rows, situation: Situation) -> Json | None:
    ranks = {row.region_id: str(rank) for rank, row in enumerate(leaders(rows), start=1)}
    first: list[Dot] = []
    ahead: list[Dot] = []
    behind: list[Dot] = []
    noisy: list[Dot] = []
    for row in reversed(rows):
        if (region := situation.regions.get(row.region_id)) is None:
            continue
        standing = situation.standings.get(region.id)
        page = standing.path if standing else None
        side = "ahead" if row.lead_days > 0 else "behind"
        note = f"{words.decimal(abs(row.lead_days))} days {side}"
        if region.id in ranks:
            first.append(Dot(region, 18, note, page, ranks[region.id]))
        elif row.is_trusted:
            (ahead if row.lead_days > 0 else behind).append(Dot(region, 7, note, page))
        else:
            noisy.append(Dot(region, 5, "Too noisy to tell", page))
    return _map(
        _layer("Too noisy to tell", noisy, FAINT),
        _layer("Behind", behind, "#6ba6cc"),
        _layer("Ahead", ahead, "#eb9c7f"),
        # A layer each, so that a dot hides the number of the one beneath it.
        *(
            _layer("Furthest ahead", [dot], RED) | {"showlegend": not place}
            for place, dot in enumerate(dot for dot in first if _is_placed(dot.region))
        ),
    )


def _is_placed(region: Region) -> bool:
    return region.latitude is not None and region.longitude is not None


def _layer(name: str, dots: Sequence[Dot], colour: str, symbol: str = "circle") -> Json:
    placed = sorted((dot for dot in dots if _is_placed(dot.region)), key=lambda dot: -dot.size)
    return {
        "type": "scatter",
        "mode": "markers+text",
        "name": name,
        "x": [dot.region.longitude for dot in placed],
        "y": [dot.region.latitude for dot in placed],
        "text": [dot.mark for dot in placed],
        "textfont": {"color": "white", "size": 11, "weight": 700},
        "hovertext": [f"{label(dot.region.label)}<br>{dot.note}" for dot in placed],
        "hoverinfo": "text",
        "meta": [label(dot.region.name) for dot in placed],
        "customdata": [dot.page for dot in placed],
        "marker": {
            "color": colour,
            "symbol": symbol,
            "size": [round(dot.size, 1) for dot in placed],
            "opacity": 1,
            "line": {"color": "white", "width": 0.7},
        },
    }


def _map(*layers: Json) -> Json | None:
    drawn = [layer for layer in layers if layer["x"]]
    latitudes = [latitude for layer in drawn for latitude in layer["y"]]
    if len(latitudes) < 2:
        return None
    names = [
        {"x": x, "y": y, "text": name, "yshift": -size / 2, "yanchor": "top", "showarrow": False}
        for layer in drawn
        for x, y, name, size in zip(
            layer["x"], layer["y"], layer["meta"], layer["marker"]["size"], strict=True
        )
    ]
    # A degree of longitude shrinks with the cosine of the latitude.
    stretch = 1 / max(math.cos(math.radians((min(latitudes) + max(latitudes)) / 2)), 0.2)
    axis = {"fixedrange": True, "automargin": True, "zeroline": False, "gridcolor": GRID}
    axis_labels = {"ticksuffix": "°", "tickfont": {"size": 10}, "nticks": 7}
    drawing = figure(
        drawn,
        xaxis={**axis, **axis_labels},
        yaxis={**axis, **axis_labels, "scaleanchor": "x", "scaleratio": stretch},
        hovermode="closest",
        showlegend=True,
        annotations=names if len(names) <= NAMED_DOTS else [],
    )
    drawing["layout"]["legend"] |= {"traceorder": "reversed", "itemsizing": "constant"}
    return drawing
