"""Who may call a route. Each route names its role by taking one of these parameters."""

from contextlib import suppress
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPBearer
from fastapi.security.utils import get_authorization_scheme_param

from app.api.rates import count_player_write, login_attempt
from app.errors import NotAllowed, NotAuthenticated
from app.services.accounts.keys import Caller, identify_inline


class _Role(HTTPBearer):
    def __init__(self, name: str, description: str, allowed: set[str]) -> None:
        super().__init__(scheme_name=name, description=description, auto_error=False)
        self._description = description
        self._allowed = allowed

    async def __call__(self, request: Request) -> Caller:  # type: ignore[override]
        credentials = await super().__call__(request)
        if credentials is None:
            message = f"send {self._description} as `Authorization: Bearer …`"
            raise NotAuthenticated(message, field="Authorization")
        database = request.app.state.database
        with login_attempt(request, credentials.credentials):
            caller = await identify_inline(database, credentials.credentials)
        if caller.role not in self._allowed:
            raise NotAllowed(f"this needs {self._description}", field="Authorization")
        if caller.banned:
            raise NotAllowed("this player is banned", field="Authorization")
        if caller.role == "player":
            count_player_write(request, caller.id)
        return caller


async def _caller_if_known(request: Request) -> Caller | None:
    scheme, secret = get_authorization_scheme_param(request.headers.get("Authorization"))
    if scheme.lower() != "bearer" or not secret:
        return None
    with suppress(NotAuthenticated), login_attempt(request, secret):
        return await identify_inline(request.app.state.database, secret)
    return None


Anyone = Annotated[Caller | None, Depends(_caller_if_known)]
Admin = Annotated[Caller, Depends(_Role("admin", "an admin key", {"admin"}))]
Researcher = Annotated[
    Caller, Depends(_Role("researcher", "a researcher or admin key", {"researcher", "admin"}))
]
Player = Annotated[Caller, Depends(_Role("player", "a player's token", {"player"}))]
