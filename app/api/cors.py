"""Lets games on other sites call the API. The pages, which use cookies, stay closed to them."""

from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api.dependencies import API_PREFIX


class ApiCors:
    def __init__(self, app: ASGIApp, origins: list[str]) -> None:
        self._app = app
        self._with_cors = CORSMiddleware(
            app,
            allow_origins=origins,
            allow_methods=["*"],
            allow_headers=[
                "Authorization",
                "Idempotency-Key",
                "If-None-Match",
                "Range",
                "X-Request-ID",
            ],
            expose_headers=[
                "AngryAnts-Video",
                "Content-Disposition",
                "Content-Range",
                "ETag",
                "Retry-After",
                "X-Request-ID",
            ],
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_api = scope.get("path", "").startswith(f"{API_PREFIX}/")
        await (self._with_cors if is_api else self._app)(scope, receive, send)
