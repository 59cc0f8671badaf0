"""Opens a backup, and reports what is wrong with a damaged one."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from zipfile import BadZipFile, ZipFile

from alembic.script import ScriptDirectory
from pydantic import ValidationError

from app.errors import InvalidInput
from app.ops.backup.manifest import MANIFEST, Manifest, media_entry, table_entry
from app.storage.migrate import alembic_config

# zipfile's answer to a wrong byte depends on where it is.
_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OSError)


@dataclass(frozen=True)
class Backup:
    manifest: Manifest
    archive: ZipFile

    def table(self, name: str) -> IO[bytes]:
        return self.archive.open(table_entry(name))

    def media(self, path: str) -> IO[bytes]:
        return self.archive.open(media_entry(path))


@contextmanager
def open_backup(path: Path) -> Iterator[Backup]:
    """Reads all of it once, so that a damaged one is refused before anything is written."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise InvalidInput(f"cannot read {path}: {error.strerror}") from None
    with file:
        try:
            archive = ZipFile(file)
        except _DAMAGE:
            raise InvalidInput(f"{path} is cut off, or is not an AngryAnts backup") from None
        manifest = _read_manifest(archive, path)
        for name in (*map(table_entry, manifest.tables), *map(media_entry, manifest.media)):
            with _checked(archive, name, path) as entry:
                while entry.read(2**20):
                    pass
        yield Backup(manifest, archive)


def _read_manifest(archive: ZipFile, path: Path) -> Manifest:
    if MANIFEST not in archive.namelist():
        raise InvalidInput(f"{path} is not an AngryAnts backup: it has no {MANIFEST}")
    with _checked(archive, MANIFEST, path) as entry:
        text = entry.read()
    try:
        manifest = Manifest.model_validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        cause = ": ".join([MANIFEST, *map(str, first["loc"][:1]), first["msg"]])
        raise InvalidInput(f"{path} is not a backup that this release reads ({cause})") from None
    known = ScriptDirectory.from_config(alembic_config()).walk_revisions()
    if manifest.revision not in {script.revision for script in known}:
        raise InvalidInput(f"{path} is from a newer AngryAnts ({manifest.release}); upgrade first")
    return manifest


@contextmanager
def _checked(archive: ZipFile, name: str, path: Path) -> Iterator[IO[bytes]]:
    try:
        with archive.open(name) as entry:
            yield entry
    except _DAMAGE as error:
        raise InvalidInput(f"{path} is damaged: cannot read {name} ({error})") from None
