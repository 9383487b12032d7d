"""Each page as HTML."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from sqlalchemy import Connection

from service import health
from service.report import charts, history, maps, words
from service.report.paths import INDEX
from service.report.situation import Situation
from service.report.standing import RegionStanding, Trend
from service.settings import Settings
from store.serving import dashboard
from store.serving.dashboard import Details
from store.serving.health import sources

# More rows than this belong on the page of all regions.
OVERVIEW_ROWS = 40

_TEMPLATES = Environment(
    loader=PackageLoader("service.report"),
    autoescape=True,
    undefined=StrictUndefined,
    lstrip_blocks=True,
)
_TEMPLATES.policies["json.dumps_kwargs"] = {"default": date.isoformat, "separators": (",", ":")}
_TEMPLATES.globals |= {"Trend": Trend, "charts": charts, "maps": maps, "history": history}
_TEMPLATES.filters |= {
    wording.__name__: wording
    for wording in (
        words.about, words.ago, words.counted, words.day, words.decimal, words.listed,
        words.percent, words.plural, words.status, words.whole,
    )
}  # fmt: skip


@dataclass(frozen=True)
class Pages:
    settings: Settings
    is_live: bool
    """Served by `wavecast serve`, and so beside the API."""

    def overview(self, connection: Connection, situation: Situation) -> str:
        listed = situation.groups[0].members[:OVERVIEW_ROWS] if situation.groups else []
        charted = [each for each in (*listed, situation.whole, situation.largest) if each]
        daily = dashboard.read_one(connection, "daily", [each.region.id for each in charted])
        weeks = {
            each.region.id: history.reported_weeks(daily.get(each.region.id), each.weeks_end)
            for each in charted
        }
        return self.render(
            "overview.html",
            situation=situation,
            listed=listed,
            weeks=weeks,
            sources=sources(connection),
            problems=health.problems(connection),
        )

    def regions(self, _connection: Connection, situation: Situation) -> str:
        return self.render("regions.html", situation=situation)

    def spread(self, connection: Connection, situation: Situation) -> str:
        windows = dashboard.read_windows(connection)
        return self.render("spread.html", situation=situation, windows=windows)

    def region(self, situation: Situation, standing: RegionStanding, details: Details) -> str:
        daily = details.daily[0] if details.daily else None
        return self.render(
            "region.html",
            root="../",
            situation=situation,
            standing=standing,
            details=details,
            weeks=history.reported_weeks(daily, standing.weeks_end),
        )

    def render(self, template: str, root: str = "", **values: Any) -> str:
        """`root` leads from the page's folder to the index."""
        return _TEMPLATES.get_template(template).render(
            title=self.settings.title,
            simulated=self.settings.simulated,
            is_live=self.is_live,
            written=datetime.now(UTC),
            root=root,
            **values,
        )


TOP_PAGES = {INDEX: Pages.overview, "regions.html": Pages.regions, "spread.html": Pages.spread}
