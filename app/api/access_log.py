"""Gives each request an id, a line in the log and a count in the metrics."""

import logging
import random
import re
import time
from urllib.parse import quote

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.dependencies import API_PREFIX
from app.api.metrics.requests import RequestMetrics
from app.errors import NotFound
from app.logs import request_id

logger = logging.getLogger("app.web.access")  # operators filter their logs by this name

_USABLE_ID = re.compile(rb"[\w.:-]{1,64}")
_POLLED = ("/health/live", "/health/ready", "/metrics")  # logged only when they fail
_GONE = 410
_CLIENT_LEFT = 499  # as nginx has it


class AccessLog:
    def __init__(self, app: ASGIApp, metrics: RequestMetrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        own_id, started, status = _id_for(scope), time.perf_counter(), _CLIENT_LEFT
        # Not reset: each request has a context of its own, and Uvicorn logs errors after us.
        request_id.set(own_id.decode())

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message.get("headers", ()), (b"x-request-id", own_id)]
            await send(message)

        try:
            await self._app(scope, receive, send_with_id)
        except Exception as error:
            # A download whose video was deleted under it is cut off, which is no fault of ours.
            if status < 300 and isinstance(error.__cause__, NotFound | FileNotFoundError):
                status = _GONE
                return
            status = 500
            raise
        finally:
            self._record(scope, status, time.perf_counter() - started)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        method, route = scope["method"], _route(scope)
        self._metrics.observe(method, route, status, seconds)
        level = logging.WARNING if status >= 500 else logging.INFO
        if logger.isEnabledFor(level) and (status >= 500 or route not in _POLLED):
            # No query, header or address: the first two can hold secrets, the last is personal.
            path, ms = quote(scope["path"][:200]), round(1000 * seconds, 1)
            fields = {"method": method, "route": route, "status": status, "ms": ms}
            logger.log(level, "%s %s %d %s ms", method, path, status, ms, extra={"fields": fields})


def _id_for(scope: Scope) -> bytes:
    """The proxy's or the client's, if it sent one that is fit for a log."""
    for name, value in scope["headers"]:
        if name == b"x-request-id" and _USABLE_ID.fullmatch(value):
            return bytes(value)
    return b"%016x" % random.getrandbits(64)


def _route(scope: Scope) -> str:
    """The route's pattern, which unlike the path comes from a fixed set."""
    pattern = getattr(scope.get("route"), "path_format", None)
    if pattern is None or not hasattr(scope["route"], "methods"):
        return "other"  # a static file, or no route at all
    # The pattern lacks the prefix of the router or the mounted app that holds it.
    is_api = scope["path"].startswith(API_PREFIX)
    return f"{API_PREFIX if is_api else scope.get('root_path', '')}{pattern}"
