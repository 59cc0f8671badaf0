"""Runs on the connection that `app.storage.migrate` passes, or else on ANGRYANTS_DATABASE_URL."""

from alembic import context
from sqlalchemy import Connection

from app.settings import load_settings
from app.storage.database import Database
from app.storage.tables.base import Base


def run_on(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=Base.metadata)
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    run_on(given)
else:
    with Database(load_settings().require("database_url")).engine.begin() as own:
        run_on(own)
