"""Runs the statements that nearly every request makes, on the event loop and in one round trip.

A thread and SQLAlchemy cost ten times what such a statement does. All else goes through those.
"""

import asyncio
from collections.abc import Mapping
from typing import Any

import psycopg
from sqlalchemy import Engine, exc

from app.storage.connecting import is_closed_by_server

Row = tuple[Any, ...]
_Connection = psycopg.AsyncConnection[Row]

_TIMEOUT_SECONDS = 20


class InlinePool:
    """Not psycopg_pool: while Postgres is down that makes callers wait, and they need a 503."""

    def __init__(self, engine: Engine, size: int) -> None:
        self._options = engine.dialect.create_connect_args(engine.url)[1]
        self._slots = asyncio.Semaphore(size)
        self._idle: list[_Connection] = []

    async def fetch(self, *statements: str, values: Mapping[str, object]) -> Row | None:
        """Runs them as one transaction, commits it, and returns the last one's first row."""
        try:
            async with asyncio.timeout(_TIMEOUT_SECONDS), self._slots:
                connection = await self._take()
                try:
                    row = await _fetch(connection, statements, values)
                except BaseException:
                    connection.pgconn.finish()
                    raise
                self._idle.append(connection)
                return row
        except (psycopg.OperationalError, TimeoutError) as error:
            raise exc.OperationalError(None, None, error) from error  # one handler serves both

    def close(self) -> None:
        while self._idle:
            self._idle.pop().pgconn.finish()

    async def _take(self) -> _Connection:
        while self._idle:
            connection = self._idle.pop()
            if not is_closed_by_server(connection):
                return connection
            connection.pgconn.finish()
        return await psycopg.AsyncConnection.connect(autocommit=True, **self._options)


async def _fetch(
    connection: _Connection, statements: tuple[str, ...], values: Mapping[str, object]
) -> Row | None:
    if len(statements) == 1:
        return await (await connection.execute(statements[0], values)).fetchone()
    # A pipeline is one transaction, in which each statement still takes its own snapshot.
    async with connection.pipeline():
        cursors = [await connection.execute(statement, values) for statement in statements]
    return await cursors[-1].fetchone()
