"""Checks the URLs of outside servers. Error messages leave out their passwords."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import unquote

import psycopg
from kombu import Connection
from psycopg.conninfo import conninfo_to_dict

from app.errors import InvalidInput, Unavailable

_CONNECT_SECONDS = 5


def check_database(url: str) -> None:
    # SQLAlchemy's `postgresql+driver://` means nothing to libpq.
    plain_url, found = re.subn(r"^postgres(ql)?(\+\w+)?://", "postgresql://", url)
    if not found:
        raise InvalidInput("ANGRYANTS_DATABASE_URL must begin with postgresql://")
    with _reaching("ANGRYANTS_DATABASE_URL", url):
        seconds = conninfo_to_dict(plain_url).get("connect_timeout", _CONNECT_SECONDS)
        psycopg.connect(plain_url, connect_timeout=seconds).close()


def check_broker(url: str) -> None:
    if not url.startswith(("redis://", "rediss://", "redis+socket://")):
        raise InvalidInput(
            "ANGRYANTS_BROKER_URL must begin with redis://, rediss:// or redis+socket://"
        )
    timeouts = {"socket_timeout": _CONNECT_SECONDS, "socket_connect_timeout": _CONNECT_SECONDS}
    with (
        _reaching("ANGRYANTS_BROKER_URL", url),
        Connection(url, transport_options=timeouts) as broker,
    ):
        broker.ensure_connection(max_retries=0)


@contextmanager
def _reaching(variable: str, url: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # the drivers' URL parsers raise all sorts
        cause = hide_password(" ".join(str(error).split()), url)
        raise Unavailable(f"cannot connect to {variable}: {cause}") from None


def hide_password(message: str, url: str) -> str:
    """Also hides its pieces: one with an unescaped `@` or `/` gets quoted as a host or port."""
    passwords = re.findall(r"^[^/]*//[^:]*:(.*)@", url) + re.findall(r"password=([^&]*)", url)
    pieces = {
        piece
        for password in passwords
        for part in (password, *re.split(r"[@:/?#,&=\[\]\s]", password))
        for piece in (part, unquote(part))
        if piece
    }
    for piece in sorted(pieces, key=len, reverse=True):
        message = re.sub(rf"(?<!\w){re.escape(piece)}(?!\w)", "***", message, flags=re.IGNORECASE)
    return message
