"""Reaches the database for a backup or a restore: an outside one, or the data folder's own."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

import psycopg
from sqlalchemy import exc

from app.errors import Unavailable
from app.ops.embedded.outside import check_database
from app.ops.embedded.postgres import postgres_url, run_postgres
from app.settings import Settings
from app.storage.database import Database


@contextmanager
def open_database(settings: Settings, purpose: str) -> Iterator[Database]:
    """An embedded Postgres that is stopped runs for as long as the block lasts."""
    try:
        with ExitStack() as stack:
            yield stack.enter_context(closing(Database(_url(settings, stack))))
    except (exc.SQLAlchemyError, psycopg.Error, OSError) as error:
        cause = getattr(error, "orig", None) or error
        raise Unavailable(f"the {purpose} failed, and nothing of it was kept: {cause}") from None


def _url(settings: Settings, stack: ExitStack) -> str:
    if settings.database_url:
        check_database(settings.database_url)
        return settings.database_url
    url = postgres_url(settings.data_dir)
    try:
        psycopg.connect(url, connect_timeout=5).close()
    except psycopg.OperationalError:
        stack.enter_context(run_postgres(settings.data_dir))
    return url
