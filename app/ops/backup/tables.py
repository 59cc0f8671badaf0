"""Copies tables out of Postgres and back in.

It uses COPY and not pg_dump, which must match the server's version and, as bundled, lacks TLS.
An archive thus holds rows only: the schema comes from our migrations.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import IO, Any, cast

import psycopg
from psycopg.sql import SQL, Composed, Identifier
from sqlalchemy import Connection

Driver = psycopg.Connection[Any]

_BLOCK_BYTES = 2**20
_COLUMNS = """
    SELECT relname::text, array_agg(attname::text ORDER BY attnum)
    FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
    WHERE relnamespace = to_regnamespace(quote_ident(current_schema())) AND relkind = 'r'
      AND relname <> 'alembic_version' AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
    GROUP BY relname ORDER BY relname
"""
_SEQUENCES = """
    SELECT sequencename::text, last_value FROM pg_sequences
    WHERE schemaname = current_schema() AND last_value IS NOT NULL
"""
_FOREIGN_KEYS = """
    SELECT relname, conname, pg_get_constraintdef(pg_constraint.oid)
    FROM pg_constraint JOIN pg_class ON pg_class.oid = conrelid
    WHERE contype = 'f' AND connamespace = to_regnamespace(quote_ident(current_schema()))
"""


def driver_of(connection: Connection) -> Driver:
    return cast(Driver, connection.connection.driver_connection)


def columns_by_table(driver: Driver) -> dict[str, list[str]]:
    return dict(driver.execute(_COLUMNS).fetchall())


def sequence_values(driver: Driver) -> dict[str, int]:
    return dict(driver.execute(_SEQUENCES).fetchall())


def set_sequences(driver: Driver, values: Mapping[str, int]) -> None:
    for name, value in values.items():
        driver.execute("SELECT setval(to_regclass(quote_ident(%s)), %s)", [name, value])


def copy_out(driver: Driver, table: str, columns: Sequence[str], file: IO[bytes]) -> int:
    """Returns the number of rows."""
    cursor = driver.cursor()
    with cursor.copy(_copy(table, columns, SQL("TO STDOUT"))) as rows:
        for row in rows:
            file.write(row)
    return cursor.rowcount


def copy_in(driver: Driver, table: str, columns: Sequence[str], file: IO[bytes]) -> None:
    driver.execute(SQL("DELETE FROM {}").format(Identifier(table)))  # what a migration put there
    with driver.cursor().copy(_copy(table, columns, SQL("FROM STDIN"))) as rows:
        while block := file.read(_BLOCK_BYTES):
            rows.write(block)
    driver.execute(SQL("ANALYZE {}").format(Identifier(table)))


def _copy(table: str, columns: Sequence[str], direction: SQL) -> Composed:
    names = SQL(", ").join(map(Identifier, columns))
    return SQL("COPY {} ({}) {} (FORMAT binary)").format(Identifier(table), names, direction)


@contextmanager
def foreign_keys_checked_last(driver: Driver) -> Iterator[None]:
    """Lets tables be filled in any order. After an error, the rollback brings the keys back."""
    keys = driver.execute(_FOREIGN_KEYS).fetchall()
    for table, name, _ in keys:
        drop = SQL("ALTER TABLE {} DROP CONSTRAINT {}")
        driver.execute(drop.format(Identifier(table), Identifier(name)))
    yield
    for table, name, definition in keys:
        add = SQL("ALTER TABLE {} ADD CONSTRAINT {} {}")
        driver.execute(add.format(Identifier(table), Identifier(name), SQL(definition)))
