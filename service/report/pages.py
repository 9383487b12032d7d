"""Each page as HTML."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from sqlalchemy import Connection, Row

from jobs.outbreak.targets import Target
from jobs.regions.spellings import other_names
from service import health
from service.report import charts, comparison, downloads, effects, history, maps, outlines, words
from service.report.catalogue import Catalogue
from service.report.paths import COMPARE, FORECASTS, INDEX, REGIONS, SPREAD
from service.report.situation import Situation
from service.report.standing import UPWARD, RegionStanding, Trend
from service.settings import Settings
from store.serving import dashboard
from store.serving.dashboard import Details
from store.serving.health import sources

# More rows than this belong on the page of all regions.
OVERVIEW_ROWS = 80

_TEMPLATES = Environment(
    loader=PackageLoader("service.report"),
    autoescape=True,
    undefined=StrictUndefined,
    lstrip_blocks=True,
)
_TEMPLATES.policies["json.dumps_kwargs"] = {"default": date.isoformat, "separators": (",", ":")}
_TEMPLATES.globals |= {"Trend": Trend, "UPWARD": UPWARD, "FORECASTS": FORECASTS}
_TEMPLATES.globals |= {
    module.__name__.rpartition(".")[2]: module
    for module in (charts, downloads, effects, history, maps, outlines)
}
_TEMPLATES.filters |= {
    wording.__name__: wording
    for wording in (
        words.about, words.ago, words.chance, words.counted, words.day, words.decimal, words.listed,
        words.month, words.percent, words.plural, words.status, words.whole,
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
        whole, topic = situation.whole, situation.topic
        return self._about(
            situation,
            INDEX,
            "overview.html",
            listed=listed,
            seasons=dashboard.read_season(connection, topic, whole.region.id) if whole else [],
            reported=_recent(connection, situation, charted),
            changes=dashboard.read_changes(connection, topic),
            sources=sources(connection),
            problems=health.problems(connection),
            unmatched=dashboard.read_unmatched(connection),
        )

    def regions(self, _connection: Connection, situation: Situation) -> str:
        aliases = other_names(situation.regions, self.settings.regions)
        terms = {
            region_id: [
                name
                for region in (each.region, *situation.lineage(each.region))
                for name in (region.name, region.code, *sorted(aliases.get(region.id, ())))
                if name
            ]
            for region_id, each in situation.standings.items()
        }
        return self._about(situation, REGIONS, "regions.html", terms=terms)

    def compare(self, connection: Connection, situation: Situation) -> str:
        reported = _recent(connection, situation, list(situation.standings.values()))
        given = comparison.comparison(situation, reported)
        return self._about(situation, COMPARE, "compare.html", comparison=given)

    def forecasts(self, _connection: Connection, situation: Situation) -> str:
        return downloads.all_forecasts(situation, self.settings.simulated)

    def spread(self, connection: Connection, situation: Situation) -> str:
        windows = dashboard.read_windows(connection)
        return self._about(situation, SPREAD, "spread.html", windows=windows, choices=[])

    def region(self, situation: Situation, standing: RegionStanding, details: Details) -> str:
        target = situation.subject.target
        return self._about(
            situation,
            standing.path,
            "region.html",
            root="../",
            choices=situation.catalogue.choices(target, standing.path, standing.region.id),
            standing=standing,
            details=details,
            reported=_past(standing, details.reported[0] if details.reported else None),
        )

    def _about(self, situation: Situation, page: str, template: str, **values: Any) -> str:
        subject = situation.subject
        if "choices" not in values:
            values["choices"] = situation.catalogue.choices(subject.target, page)
        return self.render(template, situation=situation, subject=subject, **values)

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


def _past(standing: RegionStanding, reports: Row[Any] | None) -> history.ReportedPeriods:
    past = history.reported_periods(reports, standing.subject.period, standing.chart_end)
    return replace(past, nowcasts=standing.nowcasts)


def _recent(
    connection: Connection, situation: Situation, standings: Sequence[RegionStanding]
) -> dict[str, history.ReportedPeriods]:
    """As many periods as a chart of the latest ones can need."""
    period = situation.subject.period
    since = {
        each.region.id: period.end(each.chart_end, -charts.LONGEST_LEAD_UP) for each in standings
    }
    reports = dashboard.read_recent(connection, situation.topic, since)
    return {each.region.id: _past(each, reports.get(each.region.id)) for each in standings}


Render = Callable[[Pages, Connection, Situation], str]
TOP_PAGES: dict[str, Render] = {
    INDEX: Pages.overview,
    REGIONS: Pages.regions,
    COMPARE: Pages.compare,
    SPREAD: Pages.spread,
    FORECASTS: Pages.forecasts,
}


def top_pages(catalogue: Catalogue, target: Target) -> dict[str, Render]:
    """By path. Only the main count has a spread."""
    return {
        catalogue.path(page, target): render
        for page, render in TOP_PAGES.items()
        if page != SPREAD or target == catalogue.first
    }
