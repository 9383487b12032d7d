"""The recent counts and the forecast of every region, for compare.js to choose from."""

from collections.abc import Mapping
from datetime import date

from service.report.charts import lead_up
from service.report.figures import PALETTE, Json, label, over_time, short
from service.report.history import ReportedPeriods
from service.report.situation import Situation
from service.report.standing import RegionStanding

FIRST_CHOSEN = 3


def comparison(situation: Situation, reported: Mapping[str, ReportedPeriods]) -> Json:
    """Regions share their lists of dates, which would otherwise be most of the page."""
    calendars: dict[tuple[date, ...], int] = {}

    def series(standing: RegionStanding) -> Json:
        past, ahead = lead_up(reported[standing.region.id], standing.shown), standing.shown
        days = tuple(map(past.drawn_at, [*past.ends, *(row.end_date for row in ahead)]))
        return {
            "id": standing.region.id,
            "name": standing.region.label,
            "label": label(standing.region.label),
            "population": standing.region.population,
            "calendar": calendars.setdefault(days, len(calendars)),
            "past": short(past.completed),
            "start": ahead[0].last_count if ahead else None,
            "ahead": [[row.lower_95, row.median, row.upper_95] for row in ahead],
        }

    regions = [series(each) for each in situation.standings.values()]
    members = situation.groups[0].members if situation.groups else [*situation.standings.values()]
    largest = sorted(members, key=lambda each: -each.upcoming.median if each.upcoming else 1)
    layout = over_time([], showlegend=False)["layout"]
    if situation.subject.period == "month":
        layout["xaxis"]["hoverformat"] = "%B %Y"
    return {
        "regions": regions,
        "calendars": list(calendars),
        "chosen": [each.region.id for each in largest[:FIRST_CHOSEN]],
        "colours": PALETTE,
        "layout": layout,
    }
