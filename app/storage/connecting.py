"""How every pool connects to Postgres."""

import select
from typing import Any
from urllib.parse import unquote

from sqlalchemy import Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DisconnectionError

from app.errors import InvalidInput

# A URL's own options replace these.
_DEFAULT_OPTIONS = {
    "connect_timeout": "2",
    # A server whose machine vanishes closes no socket; these notice it within seconds.
    "keepalives_idle": "10",
    "keepalives_interval": "2",
    "tcp_user_timeout": "10000",
}


def make_engine(url: str) -> Engine:
    try:
        parsed = make_url(url)
    except (ArgumentError, ValueError):
        parsed = None
    if parsed is None or parsed.get_backend_name() not in ("postgres", "postgresql"):
        raise InvalidInput("the database URL must look like postgresql://user@host/name")
    engine = create_engine(
        parsed.set(
            drivername="postgresql+psycopg",
            host=parsed.host and unquote(parsed.host),  # libpq's way to name a socket's folder
            query={**_DEFAULT_OPTIONS, **parsed.query, "client_encoding": "utf8"},
        ),
        pool_size=5,
        max_overflow=7,
        pool_timeout=20,
        hide_parameters=True,
    )
    event.listen(engine, "checkout", _replace_if_closed)
    return engine


def is_closed_by_server(connection: Any) -> bool:
    """An idle connection is readable only once the server has closed it."""
    watched = select.poll()
    watched.register(connection.fileno(), select.POLLIN)
    return bool(watched.poll(0))


def _replace_if_closed(connection: object, *_: object) -> None:
    if is_closed_by_server(connection):
        raise DisconnectionError("the server closed the connection")
