"""An HTTP client of a running service, which raises its error responses as our errors."""

import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import httpx

from app.errors import AngryAntsError, InvalidInput, NotAuthenticated, NotFound, Unavailable

Json = dict[str, Any]

_THIS_MACHINE = {"localhost", "127.0.0.1", "::1"}
_ATTEMPTS = 5
_BUSY = {429, 503}
_LONGEST_PAUSE = 60


class Client:
    """Paths are relative to /api/v1."""

    def __init__(self, http: httpx.Client) -> None:
        self._http = http

    def get(self, path: str, **query: str) -> Json:
        return self._send(self._http.build_request("GET", path, params=query))

    def post(self, path: str, body: Json) -> Json:
        return self._send(self._http.build_request("POST", path, json=body))

    def patch(self, path: str, body: Json) -> Json:
        return self._send(self._http.build_request("PATCH", path, json=body))

    def put(
        self, path: str, content: bytes | Iterable[bytes], headers: Mapping[str, str] | None = None
    ) -> Json:
        return self._send(self._http.build_request("PUT", path, content=content, headers=headers))

    def _send(self, request: httpx.Request) -> Json:
        try:
            response = self._http.send(request)
            for _ in range(_ATTEMPTS - 1):
                if response.status_code not in _BUSY:
                    break
                pause = response.headers.get("Retry-After", "")
                time.sleep(min(int(pause), _LONGEST_PAUSE) if pause.isdecimal() else 1)
                response = self._http.send(request)
        except httpx.RequestError as error:
            raise Unavailable(
                f"no answer from {self._http.base_url} ({error}); is `angryants serve` running?"
            ) from None
        return _answer(response)


@contextmanager
def connect(url: str, key: str) -> Iterator[Client]:
    try:
        base = httpx.URL(url.rstrip("/").removesuffix("/api/v1") + "/api/v1")
    except httpx.InvalidURL as error:
        raise InvalidInput(f"{url!r} is not an address: {error}") from None
    if base.scheme not in ("http", "https") or not base.host:
        raise InvalidInput(f"{url!r} is not an address such as http://127.0.0.1:8000")
    if not (key.strip() and key.isascii() and key.strip().isprintable()):
        raise NotAuthenticated("the key is empty, or holds characters that no key has")
    with httpx.Client(
        base_url=base,
        headers={"Authorization": f"Bearer {key.strip()}"},
        timeout=httpx.Timeout(120, connect=10),
        trust_env=base.host not in _THIS_MACHINE,  # a proxy cannot reach this machine's loopback
    ) as http:
        yield Client(http)


def _answer(response: httpx.Response) -> Json:
    try:
        body = response.json()
    except ValueError:
        body = None
    if not isinstance(body, dict):
        status = f"{response.status_code} {response.reason_phrase}"
        raise Unavailable(f"{response.url} answered {status}, and not as AngryAnts does")
    if response.is_success:
        return body
    kind: type[AngryAntsError] = NotFound if response.status_code == 404 else InvalidInput
    if response.is_server_error or response.status_code in _BUSY:
        kind = Unavailable
    raise kind(f"the service answered {response.status_code}: {body.get('detail', body)}")
