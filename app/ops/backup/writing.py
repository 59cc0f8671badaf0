"""Makes a backup, while the service runs or not."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from alembic.migration import MigrationContext

from app.errors import Conflict, InvalidInput
from app.ops.backup import tables
from app.ops.backup.manifest import MANIFEST, CopiedTable, Manifest, media_entry, table_entry
from app.storage.database import Database


def write_backup(database: Database, media_dir: Path, path: Path) -> Manifest:
    with (
        _whole_or_not_at_all(path) as file,
        ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive,
    ):
        # The database goes first: a file is whole before any row names it, and never changes.
        manifest = _add_database(archive, database)
        manifest.media = list(_add_media(archive, media_dir))
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


def _add_database(archive: ZipFile, database: Database) -> Manifest:
    with database.snapshot() as session:
        revision = MigrationContext.configure(session.connection()).get_current_revision()
        if revision is None:
            raise InvalidInput("the database holds no AngryAnts tables")
        driver, copied = tables.driver_of(session.connection()), {}
        for name, columns in tables.columns_by_table(driver).items():
            with archive.open(table_entry(name), "w", force_zip64=True) as entry:
                rows = tables.copy_out(driver, name, columns, entry)
            copied[name] = CopiedTable(columns=columns, rows=rows)
        return Manifest(
            created_at=datetime.now(UTC),
            release=version("angryants"),
            revision=revision,
            tables=copied,
            sequences=tables.sequence_values(driver),
            media=[],
        )


def _add_media(archive: ZipFile, media_dir: Path) -> Iterator[str]:
    # Not rglob, which passes in silence over a folder that it may not read.
    for folder, _, names in os.walk(media_dir, onerror=_raise_unless_gone, followlinks=True):
        for name in sorted(names):
            path = Path(folder, name)
            if path.suffix == ".part":
                continue
            relative = path.relative_to(media_dir).as_posix()
            try:
                archive.write(path, media_entry(relative), ZIP_STORED)
            except FileNotFoundError:  # a replaced upload, cleared away just now
                continue
            yield relative


def _raise_unless_gone(error: OSError) -> None:
    if not isinstance(error, FileNotFoundError):
        raise error


@contextmanager
def _whole_or_not_at_all(path: Path) -> Iterator[IO[bytes]]:
    """Only its owner may read the file."""
    if os.path.lexists(path):
        raise Conflict(f"{path} exists already; give each backup a name of its own")
    if not path.parent.is_dir():
        raise InvalidInput(f"there is no folder {path.parent}")
    descriptor, draft = tempfile.mkstemp(".part", f"{path.name}.", path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        Path(draft).rename(path)
    finally:
        Path(draft).unlink(missing_ok=True)
