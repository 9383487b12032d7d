"""The report's pages, made afresh for each request."""

from fastapi import APIRouter, HTTPException, Request
from fastapi.responses import FileResponse, HTMLResponse

from service.http.database import reading
from service.report.pages import TOP_PAGES, Pages
from service.report.paths import ASSETS, INDEX
from service.report.situation import read_situation
from store.serving import dashboard

router = APIRouter(include_in_schema=False, default_response_class=HTMLResponse)

_NO_PAGE = "There is no such page."


def pages(request: Request) -> Pages:
    return Pages(request.app.state.home.settings, is_live=True)


@router.get("/")
def overview(request: Request) -> str:
    return top_page(request, INDEX.removesuffix(".html"))


@router.get("/{name}.html")
def top_page(request: Request, name: str) -> str:
    render = TOP_PAGES.get(f"{name}.html")
    if render is None:
        raise HTTPException(404, _NO_PAGE)
    with reading(request) as connection:
        return render(pages(request), connection, read_situation(connection))


@router.get("/regions/{name}")
def region_page(request: Request, name: str) -> str:
    with reading(request) as connection:
        situation = read_situation(connection)
        for region_id, standing in situation.standings.items():
            if standing.path == f"regions/{name}":
                details = dashboard.read_details(connection, [region_id])[region_id]
                return pages(request).region(situation, standing, details)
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
