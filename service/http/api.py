"""Each route of the API gives the rows of one view, as JSON or CSV."""

import io
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from sqlalchemy import Connection

from jobs.errors import WrongCall
from jobs.exports.tabular import records, write_csv
from jobs.ingest.reader.cells.place_columns import LEVELS
from jobs.regions.lookup import find_region
from jobs.regions.tree import UNSTATED
from service.http import filters
from service.http.database import reading
from store.database.reader import Answer
from store.outbreak.regions import PSEUDO, TOTAL
from store.serving import listings
from store.serving.listings import Listing, Selection

USUAL_LEVELS = (*LEVELS, UNSTATED, TOTAL, PSEUDO)


@dataclass(frozen=True)
class Route:
    path: str
    listing: Listing
    filters: type[filters.Paging]
    summary: str


ROUTES = (
    Route("regions", listings.REGIONS, filters.ByRegion, "Regions and their populations"),
    Route("daily", listings.DAILY, filters.ByDate, "Reported values by day"),
    Route("counts", listings.COUNTS, filters.CountsByPeriod, "Every count by day, week or month"),
    Route("targets/forecasts", listings.FORECASTS, filters.ByTarget, "Every target's forecast"),
    Route(
        "targets/quantiles", listings.TARGET_QUANTILES, filters.PastTargets, "All their versions"
    ),
    Route("targets/scores", listings.TARGET_SCORES, filters.TargetScores, "How they did"),
    Route("nowcasts", listings.NOWCASTS, filters.ByTarget, "What the last weeks will become"),
    Route("nowcasts/counts", listings.COMPLETED, filters.ByMetric, "The same, report by report"),
    Route("forecasts/latest", listings.LATEST_FORECASTS, filters.ByHorizon, "Latest forecasts"),
    Route("forecasts", listings.PAST_FORECASTS, filters.PastForecasts, "Every forecast made"),
    Route("scores", listings.SCORES, filters.PastScores, "How past forecasts did"),
    Route("waves", listings.WAVES, filters.ByRegion, "Waves"),
    Route("waves/outlook", listings.OUTLOOKS, filters.ByRegion, "Size and peak of open waves"),
    Route("fits", listings.FITS, filters.Fits, "Latest curve fits"),
    Route("reproduction", listings.REPRODUCTION, filters.ByDate, "Rt and growth by day"),
    Route("scenarios", listings.SCENARIOS, filters.Scenarios, "Vaccination scenarios"),
    Route("scenarios/paths", listings.SCENARIO_PATHS, filters.ScenarioPaths, "Scenarios by day"),
    Route("alerts", listings.ALERTS, filters.Alerts, "Alerts, active and ended"),
    Route("targets/alerts", listings.TARGET_ALERTS, filters.TargetAlerts, "Alerts of every kind"),
    Route("seasons", listings.SEASONS, filters.Seasons, "Peak and total of the season"),
    Route("seasons/channel", listings.CHANNEL, filters.ChannelPeriods, "The endemic channel"),
    Route("freshness", listings.FRESHNESS, filters.Freshness, "How old the data are"),
    Route("dictionary", listings.DICTIONARY, filters.Dictionary, "What each column means"),
)


class Page(BaseModel, use_attribute_docstrings=True):
    rows: list[dict[str, Any]]
    """The view's rows; /api/dictionary describes their columns."""
    next: str | None
    """The path of the next page, or null on the last."""
    simulated: bool
    """True if these are not real data."""


class ErrorBody(BaseModel):
    detail: str


_RESPONSES: dict[int | str, dict[str, Any]] = {
    200: {"model": Page, "content": {"text/csv": {"schema": {"type": "string"}}}},
    404: {"model": ErrorBody, "description": "No such region, or its name is ambiguous"},
    422: {"model": ErrorBody, "description": "A parameter is unknown or wrong"},
    503: {"model": ErrorBody, "description": "The database does not answer"},
}


def router() -> APIRouter:
    api = APIRouter(prefix="/api")
    for route in ROUTES:
        _add(api, route)
    return api


def _add(api: APIRouter, route: Route) -> None:
    def endpoint(request: Request, asked: Any) -> Response:
        return _answer(request, route.listing, asked)

    # FastAPI reads a route's parameters from this annotation, which differs for each.
    endpoint.__annotations__["asked"] = Annotated[route.filters, Query()]
    description = f"Rows of analytics.{route.listing.view}, by {', '.join(route.listing.key)}."
    if issubclass(route.filters, filters.ByDate):
        description += f" since and until apply to {route.listing.date_column}."
    api.add_api_route(
        f"/{route.path}",
        endpoint,
        operation_id=route.listing.view,
        summary=route.summary,
        description=description,
        responses=_RESPONSES,
    )


def _answer(request: Request, listing: Listing, asked: filters.Paging) -> Response:
    is_csv = asked.format == "csv"
    limit = asked.limit or (filters.MAX_ROWS if is_csv else filters.JSON_ROWS)
    with reading(request) as connection:
        # One row more than is wanted tells whether there is a next page.
        found = listings.read_page(connection, listing, _selection(connection, asked, limit + 1))
    page, next_path, headers = Answer(found.columns, found.rows[:limit]), None, {}
    if len(found.rows) > limit:
        if is_csv and asked.limit is None:
            # A spreadsheet shows no headers, so its user would take the first page for the whole.
            raise HTTPException(
                422, f"That is over {limit:,} rows. Add filters, or page with limit and offset."
            )
        following = request.url.include_query_params(offset=asked.offset + limit)
        next_path = f"{following.path}?{following.query}"
        headers["Link"] = f'<{next_path}>; rel="next"'
    if is_csv:
        text = io.StringIO()
        write_csv(text, page.columns, page.rows)
        headers["Content-Disposition"] = f'attachment; filename="{listing.view}.csv"'
        return Response(text.getvalue(), media_type="text/csv", headers=headers)
    simulated = request.app.state.home.settings.simulated
    body = {"rows": records(page.columns, page.rows), "next": next_path, "simulated": simulated}
    return JSONResponse(body, headers=headers)


def _selection(connection: Connection, asked: filters.Paging, limit: int) -> Selection:
    given = asked.model_dump(exclude=set(filters.Paging.model_fields), exclude_defaults=True)
    since, until = given.pop("since", None), given.pop("until", None)
    names, parents = given.pop("region", []), given.pop("parent", [])
    allowed = {name: value if isinstance(value, list) else [value] for name, value in given.items()}
    if "level" in allowed:
        _check_levels(connection, allowed["level"])
    if names or parents:
        allowed["region_id"] = _region_ids(connection, names, parents)
    return Selection(limit, asked.offset, allowed, since, until)


def _check_levels(connection: Connection, asked: list[str]) -> None:
    """A usual level that this home lacks is no mistake: one program may serve several homes."""
    own = sorted({each.level for each in listings.read_regions(connection).values()})
    if unknown := [each for each in asked if each not in (*own, *USUAL_LEVELS)]:
        others = [each for each in USUAL_LEVELS if each not in own]
        raise HTTPException(
            422,
            f"There is no level {unknown[0]!r}. The regions here have: {', '.join(own) or 'none'}. "
            f"Other levels are: {', '.join(others)}.",
        )


def _region_ids(connection: Connection, names: list[str], parents: list[str]) -> list[str]:
    regions = listings.read_regions(connection)
    try:
        named = [find_region(regions, name) for name in names]
        parent_ids = {find_region(regions, name).id for name in parents}
    except WrongCall as error:
        raise HTTPException(404, str(error)) from None
    chosen = named or regions.values()
    return [each.id for each in chosen if not parents or each.parent_id in parent_ids]
