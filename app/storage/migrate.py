"""Brings a database to the current schema."""

from functools import cache
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select

from app.storage.database import Database

_MIGRATION_LOCK = (0, 1)  # the two-key form, which cannot collide with the videos' locks


def alembic_config(connection: Connection | None = None) -> Config:
    root = Path(__file__).resolve().parents[2]
    installed = root / "angryants_migrations"
    scripts = installed if installed.is_dir() else root / "migrations"
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(scripts).replace("%", "%%"))
    return config


@cache
def current_revision() -> str | None:
    return ScriptDirectory.from_config(alembic_config()).get_current_head()


def migrate(url: str) -> None:
    """Safe to call from several processes at once: all or nothing, one at a time."""
    database = Database(url)
    try:
        with database.engine.begin() as connection:
            connection.execute(select(func.pg_advisory_xact_lock(*_MIGRATION_LOCK)))
            command.upgrade(alembic_config(connection), "head")
    finally:
        database.close()
