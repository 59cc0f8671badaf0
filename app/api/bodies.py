"""Refuses a body that is too large, too deeply nested, or large and without credentials.

Players' large bodies are taken in turns, since the longest play fills about 100 MB once parsed.
"""

from asyncio import Lock, Semaphore
from collections.abc import Awaitable, Callable, Iterator
from contextlib import AsyncExitStack, suppress
from typing import Any, NamedTuple, TypeVar
from weakref import WeakValueDictionary

from fastapi import Request
from fastapi.dependencies.models import Dependant
from fastapi.security import HTTPBearer
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.errors import InvalidInput, TooLarge
from app.limits import (
    MAX_BODY_BYTES,
    MAX_JSON_CONTAINERS,
    MAX_JSON_DEPTH,
    MAX_JSON_VALUES,
    MAX_OPEN_BODY_BYTES,
    MAX_PLAYER_BODY_BYTES,
)
from app.services.accounts.keys import Caller

Admit = Callable[[Request], Awaitable[object]]
Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])

_PARSED_AT_ONCE = 2


class _Limit(NamedTuple):
    size: int
    admit: Admit | None


def body_limit(size: int, admit: Admit | None = None) -> Callable[[Endpoint], Endpoint]:
    """Gives a route a limit of its own, in bytes. Put it below the route's decorator.

    FastAPI reads a declared body or form before it runs any dependency. A route's role is checked
    first all the same; a page that has none passes `admit`, which raises to refuse the caller.
    """

    def mark(endpoint: Endpoint) -> Endpoint:
        endpoint.body_limit = _Limit(size, admit)  # type: ignore[attr-defined]
        return endpoint

    return mark


class _Turns:
    """A player sends one large body at a time, and waits to have it parsed only once it is whole.

    So a slow sender holds up nobody else.
    """

    def __init__(self) -> None:
        self.to_send: WeakValueDictionary[int, Lock] = WeakValueDictionary()
        self.to_parse = Semaphore(_PARSED_AT_ONCE)


class BodyLimits:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._turns = _Turns()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def end_turns_and_send(message: Message) -> None:
            await held.aclose()  # or a caller who reads no answer would keep them
            await send(message)

        async with AsyncExitStack() as held:
            body = _Body(scope, receive, self._turns, held)
            await self._app(scope, body.receive, end_turns_and_send)


class _Body:
    """One request's body. It is first asked for after routing, so its route is known by then."""

    def __init__(self, scope: Scope, receive: Receive, turns: _Turns, held: AsyncExitStack) -> None:
        self._scope, self._receive, self._turns, self._held = scope, receive, turns, held
        self._player_id: int | None = None
        self._limit: int | None = None  # looked up only for a large body
        self._size = 0
        self._json: list[bytes] | None = None

    async def receive(self) -> Message:
        if self._size == 0:
            await self._read_headers()
        message = await self._receive()
        if chunk := message.get("body"):
            self._size += len(chunk)
            await self._check_size(self._size)
            if self._json is not None:
                self._json.append(chunk)
        if self._json and message["type"] == "http.request" and not message.get("more_body"):
            if self._player_id is not None:
                await self._held.enter_async_context(self._turns.to_parse)
            check_json_shape(b"".join(self._json))
            self._json = None
        return message

    async def _read_headers(self) -> None:
        is_parsed = getattr(self._scope.get("route"), "body_field", None) is not None
        declared = 0
        for name, value in self._scope["headers"]:
            if name == b"content-length":
                with suppress(ValueError):
                    declared = int(value)
            elif name == b"content-type" and is_parsed:
                self._json = [] if b"json" in value.lower().partition(b";")[0] else self._json
        await self._check_size(declared)

    async def _check_size(self, size: int) -> None:
        if size <= MAX_OPEN_BODY_BYTES:
            return
        if self._limit is None:
            self._limit, self._player_id = await _admit(self._scope)
            if self._player_id is not None and size <= self._limit:
                turn = self._turns.to_send.setdefault(self._player_id, Lock())
                await self._held.enter_async_context(turn)
        if size > self._limit:
            raise TooLarge(f"is over this route's limit of {_in_words(self._limit)}", field="body")


async def _admit(scope: Scope) -> tuple[int, int | None]:
    """Checks the credentials. Returns how large a body the route takes, and the player, if any."""
    route = scope.get("route")
    checks = list(_roles(route.dependant)) if route and hasattr(route, "dependant") else []
    own: _Limit | None = getattr(scope.get("endpoint"), "body_limit", None)
    size, player_id = MAX_BODY_BYTES if checks else MAX_OPEN_BODY_BYTES, None
    for check in [own.admit] if own and own.admit else checks:
        caller = await check(Request(scope))
        if isinstance(caller, Caller) and caller.role == "player":
            size, player_id = MAX_PLAYER_BODY_BYTES, caller.id
    return own.size if own else size, player_id


def _roles(dependant: Dependant) -> Iterator[Admit]:
    for dependency in dependant.dependencies:
        if isinstance(dependency.call, HTTPBearer):
            yield dependency.call
        yield from _roles(dependency)


def _in_words(size: int) -> str:
    for unit, name in ((2**30, "GiB"), (2**20, "MiB"), (2**10, "KiB")):
        if size % unit == 0:
            return f"{size // unit} {name}"
    return f"{size:,} bytes"


_ONE_KIND_OF_BRACKET = bytes.maketrans(b"{}", b"[]")
_ALL_ELSE = bytes(set(range(256)) - set(b'[]{}"'))


def check_json_shape(text: bytes) -> None:
    """Measures JSON without parsing it: parsed, a few megabytes of brackets fill gigabytes."""
    # Brackets and commas in strings are counted too, but no real text holds that many.
    if len(text) > MAX_JSON_CONTAINERS and (
        text.count(b"[") + text.count(b"{") > MAX_JSON_CONTAINERS
        or text.count(b",") >= MAX_JSON_VALUES
    ):
        raise TooLarge(
            f"holds over {MAX_JSON_CONTAINERS:,} objects and lists, or {MAX_JSON_VALUES:,} values",
            field="body",
        )
    if _is_too_deep(_brackets(text)):
        raise InvalidInput(f"is nested over {MAX_JSON_DEPTH} levels deep", field="body")


def _brackets(text: bytes) -> bytes:
    """Those outside strings."""
    if b"\\" in text:
        text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = text.translate(_ONE_KIND_OF_BRACKET, _ALL_ELSE).replace(b'""', b"")
    return b"".join(marks.split(b'"')[::2])


def _is_too_deep(brackets: bytes) -> bool:
    for _ in range(MAX_JSON_DEPTH):
        outer = brackets.replace(b"[]", b"")  # takes off the innermost level
        if outer == brackets:
            return outer.count(b"[") > MAX_JSON_DEPTH  # never closed
        brackets = outer
    return b"[" in brackets
