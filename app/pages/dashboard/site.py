"""Puts the dashboard together, as an application of its own whose errors are pages."""

from pathlib import Path

from fastapi import FastAPI, Response
from fastapi.responses import RedirectResponse
from fastapi.staticfiles import StaticFiles
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.pages.dashboard.addresses import HOME, ROOT
from app.pages.dashboard.failures import show_errors_as_pages
from app.pages.dashboard.views import (
    access,
    ants,
    bans,
    checking,
    files,
    keys,
    login,
    players,
    results,
    setup,
    versions,
    videos,
    watching,
)

ROUTERS = (
    access.router,
    ants.router,
    bans.router,
    checking.router,
    files.router,
    keys.router,
    login.router,
    players.router,
    results.router,
    setup.router,
    versions.router,
    videos.router,
    watching.router,
)
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "media-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def mount_dashboard(app: FastAPI) -> None:
    dashboard = FastAPI(openapi_url=None)
    dashboard.state = app.state
    show_errors_as_pages(dashboard)
    for router in ROUTERS:
        dashboard.include_router(router)
    dashboard.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app.add_api_route(ROOT, _go_home, include_in_schema=False)
    app.mount(ROOT, _with_headers(dashboard))


async def _go_home() -> Response:
    return RedirectResponse(HOME)  # relative, so that it holds behind any proxy


def _with_headers(app: ASGIApp) -> ASGIApp:
    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                cache = "private, no-cache" if "etag" in headers else "no-store"
                headers.setdefault("Cache-Control", cache)
            await send(message)

        await app(scope, receive, send_with_headers)

    return guarded
