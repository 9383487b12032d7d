"""The report's pages, made afresh for each request."""

from fastapi import APIRouter, HTTPException, Request
from fastapi.responses import FileResponse, HTMLResponse, Response

from service.http.database import reading
from service.report.catalogue import read_catalogue
from service.report.pages import Pages, top_pages
from service.report.paths import ASSETS, INDEX
from service.report.situation import read_situation
from store.serving import dashboard

router = APIRouter(include_in_schema=False, default_response_class=HTMLResponse)

_NO_PAGE = "There is no such page."


def pages(request: Request) -> Pages:
    return Pages(request.app.state.home.settings, is_live=True)


@router.get("/")
def overview(request: Request) -> str:
    return _top_file(request, INDEX)


@router.get("/{name}.html")
def top_page(request: Request, name: str) -> str:
    return _top_file(request, f"{name}.html")


@router.get("/{name}.csv")
def download(request: Request, name: str) -> Response:
    return Response(_top_file(request, f"{name}.csv"), media_type="text/csv")


def _top_file(request: Request, path: str) -> str:
    with reading(request) as connection:
        catalogue = read_catalogue(connection)
        for target in catalogue.targets():
            if render := top_pages(catalogue, target).get(path):
                situation = read_situation(connection, catalogue, target)
                return render(pages(request), connection, situation)
    raise HTTPException(404, _NO_PAGE)


@router.get("/regions/{name}")
def region_page(request: Request, name: str) -> str:
    with reading(request) as connection:
        catalogue = read_catalogue(connection)
        if found := catalogue.find(f"regions/{name}"):
            region_id, target = found
            situation = read_situation(connection, catalogue, target)
            details = dashboard.read_details(connection, situation.topic, [region_id])[region_id]
            return pages(request).region(situation, situation.standings[region_id], details)
    raise HTTPException(404, _NO_PAGE)


@router.get("/docs")
def api_page(request: Request) -> str:
    """FastAPI's own page would load its scripts from another host."""
    return pages(request).render("api.html", paths=request.app.openapi()["paths"])


@router.get("/static/{name}")
def asset(name: str) -> FileResponse:
    path = ASSETS.get(f"static/{name}")
    if path is None:
        raise HTTPException(404, _NO_PAGE)
    return FileResponse(path, headers={"Cache-Control": "private, max-age=3600"})
