"""Rate limits. Each API process counts in its own memory, so no play ever waits for Redis."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from ipaddress import IPv6Address

from fastapi import Request
from limits import RateLimitItem, RateLimitItemPerHour, RateLimitItemPerMinute
from limits.storage import MemoryStorage
from limits.strategies import FixedWindowRateLimiter

from app.errors import NotAuthenticated, TooManyRequests
from app.limits import (
    ADDRESS_POINTS_PER_HOUR,
    ADDRESS_WRITES_PER_MINUTE,
    LONG_PLAY_POINTS,
    NEW_PLAYERS_PER_TEN_MINUTES,
    PLAYER_POINTS_PER_HOUR,
    PLAYER_WRITES_PER_MINUTE,
    WRONG_SECRETS_PER_MINUTE,
)
from app.services.accounts.keys import hash_secret

_NEW_PLAYERS = RateLimitItemPerMinute(NEW_PLAYERS_PER_TEN_MINUTES, 10, "new players")
_PLAYER_WRITES = RateLimitItemPerMinute(PLAYER_WRITES_PER_MINUTE, 1, "requests by this player")
_ADDRESS_WRITES = RateLimitItemPerMinute(ADDRESS_WRITES_PER_MINUTE, 1, "requests from this address")
_PLAYER_POINTS = RateLimitItemPerHour(PLAYER_POINTS_PER_HOUR, 1, "points from this player")
_ADDRESS_POINTS = RateLimitItemPerHour(ADDRESS_POINTS_PER_HOUR, 1, "points from this address")
_WRONG_SECRETS = RateLimitItemPerMinute(WRONG_SECRETS_PER_MINUTE, 1, "wrong keys from this address")
_FIRST_SIGHT = RateLimitItemPerMinute(1)


class Rates(FixedWindowRateLimiter):
    """The counters. `app.state.rates` holds them, or None when rate limits are off."""

    def __init__(self) -> None:
        super().__init__(MemoryStorage())

    def count(self, rate: RateLimitItem, *who: str, cost: int = 1) -> None:
        if not self.hit(rate, *who, cost=cost):
            raise self.refusal(rate, *who)

    def refusal(self, rate: RateLimitItem, *who: str) -> TooManyRequests:
        wait = max(math.ceil(self.get_window_stats(rate, *who).reset_time - time.time()), 1)
        minutes = rate.get_expiry() // 60
        period = "a minute" if minutes == 1 else f"in {minutes} minutes"
        message = f"over {rate.amount} {rate.namespace} {period}; try again in {wait} s"
        return TooManyRequests(message, retry_after=wait)


async def count_new_player(request: Request) -> None:
    if rates := _rates(request):
        rates.count(_NEW_PLAYERS, _address(request))


def count_player_write(request: Request, player_id: int) -> None:
    """Each route is counted apart, so that asking for work too often never costs a play."""
    rates, scope = _rates(request), request.scope
    # A large body has its caller checked twice.
    if rates and request.method not in ("GET", "HEAD") and not scope.get("is_counted"):
        scope["is_counted"] = True
        route = scope["route"].name
        # In this order, one player's flood does not use up the class's share.
        rates.count(_PLAYER_WRITES, route, str(player_id))
        rates.count(_ADDRESS_WRITES, route, _address(request))


def count_points(request: Request, player_id: int, points: int) -> None:
    """Long plays would fill the disk well within the limit on requests."""
    if points > LONG_PLAY_POINTS and (rates := _rates(request)):
        rates.count(_PLAYER_POINTS, str(player_id), cost=points)
        rates.count(_ADDRESS_POINTS, _address(request), cost=points)


@contextmanager
def login_attempt(request: Request, secret: str) -> Iterator[None]:
    """Wraps the check of a key or token, and counts it if that raises NotAuthenticated.

    Past the limit even a right key is refused, or guessing could go on. Players' tokens still
    pass: they are too long to guess, and one pupil must not lock out the class.
    """
    rates = _rates(request)
    is_key = not secret.startswith("player_")
    if rates and is_key and not rates.test(_WRONG_SECRETS, _address(request)):
        raise rates.refusal(_WRONG_SECRETS, _address(request))
    try:
        yield
    except NotAuthenticated:
        if rates:
            _count_wrong_secret(rates, _address(request), secret)
        raise


def _count_wrong_secret(rates: Rates, address: str, secret: str) -> None:
    if not rates.test(_WRONG_SECRETS, address):
        raise rates.refusal(_WRONG_SECRETS, address)
    # A script that keeps trying one revoked key is not guessing.
    if rates.hit(_FIRST_SIGHT, address, hash_secret(secret).hex()):
        rates.hit(_WRONG_SECRETS, address)


def _rates(request: Request) -> Rates | None:
    rates: Rates | None = request.app.state.rates
    return rates


def _address(request: Request) -> str:
    """Uvicorn has put in the forwarded address, if the request came from a trusted proxy."""
    host = request.client.host if request.client else ""
    if ":" not in host:
        return host
    try:
        address = IPv6Address(host)
    except ValueError:
        return host
    # One household or school has a whole /64.
    return str(address.ipv4_mapped or address.packed[:8].hex())
