"""Fills an empty database and an empty media folder from a backup: both, or neither."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from alembic import command
from sqlalchemy import Connection

from app.errors import Conflict
from app.ops.backup import tables
from app.ops.backup.reading import Backup
from app.storage.database import Database
from app.storage.migrate import alembic_config

_DRAFT = "restore.part"  # inside the media folder, which may be a disk of its own
_NEVER_OVERWRITES = "a restore never overwrites anything"


def restore_backup(backup: Backup, database: Database, media_dir: Path) -> list[str]:
    """Returns the tables that were left out, because they are some other program's."""
    with database.engine.connect() as connection:
        if tables.columns_by_table(tables.driver_of(connection)):
            raise Conflict(
                f"the database has tables already, and {_NEVER_OVERWRITES}; "
                "use a new data folder, or an empty outside database"
            )
        left_out = _load_database(backup, connection)
        with _media_in_place(backup, media_dir):
            connection.commit()
    return left_out


def check_media_is_empty(media_dir: Path) -> None:
    if any(path.name not in (_DRAFT, "lost+found") for path in media_dir.glob("*")):
        raise Conflict(f"{media_dir} is not empty, and {_NEVER_OVERWRITES}; use a new data folder")


def _load_database(backup: Backup, connection: Connection) -> list[str]:
    """Builds the schema as it was, fills it, and then migrates it to this release's."""
    manifest, driver = backup.manifest, tables.driver_of(connection)
    connection.begin()  # or Alembic would commit one of its own
    command.upgrade(alembic_config(connection), manifest.revision)
    ours = tables.columns_by_table(driver).keys()
    with tables.foreign_keys_checked_last(driver):
        for name in manifest.tables.keys() & ours:
            with backup.table(name) as rows:
                tables.copy_in(driver, name, manifest.tables[name].columns, rows)
    tables.set_sequences(driver, manifest.sequences)
    command.upgrade(alembic_config(connection), "head")
    return sorted(manifest.tables.keys() - ours)


@contextmanager
def _media_in_place(backup: Backup, media_dir: Path) -> Iterator[None]:
    """Takes the files away again if the block fails."""
    check_media_is_empty(media_dir)
    draft, placed = media_dir / _DRAFT, list[Path]()
    shutil.rmtree(draft, ignore_errors=True)  # that of a restore that was killed
    draft.mkdir(parents=True)
    try:
        for name in backup.manifest.media:
            _extract(backup, name, draft / name)
        for path in list(draft.iterdir()):
            placed.append(path.rename(media_dir / path.name))
        yield
    except BaseException:
        for path in placed:
            path.rename(draft / path.name)
        raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _extract(backup: Backup, name: str, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with backup.media(name) as source, target.open("xb") as file:
        shutil.copyfileobj(source, file)
        file.flush()
        os.fsync(file.fileno())
