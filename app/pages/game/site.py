"""Serves the game's files. All else that the game needs comes from the public API."""

from pathlib import Path

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.responses import FileResponse, RedirectResponse
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

_STATIC = Path(__file__).parent / "static"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    # Browsers must ask each time, or an upgrade would mix old modules with new.
    "Cache-Control": "no-cache",
}
_KEEP_ART = "max-age=600, stale-while-revalidate=604800"  # the offline screen has pictures too

router = APIRouter(include_in_schema=False)


@router.api_route("/", methods=["GET", "HEAD"])
async def lead_to_game(request: Request) -> Response:
    return RedirectResponse(f"/play?{request.url.query}".removesuffix("?"))


@router.api_route("/play", methods=["GET", "HEAD"])
async def game_page() -> Response:
    return FileResponse(_STATIC / "index.html", headers=_HEADERS)


class _GameFiles(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(_HEADERS)
        if path.endswith(".svg"):
            response.headers["Cache-Control"] = _KEEP_ART
        return response


def add_game(app: FastAPI) -> None:
    app.include_router(router)
    app.mount("/play/static", _GameFiles(directory=_STATIC))
