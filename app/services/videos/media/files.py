"""Where an upload's files are. Each is written under a draft name, and renamed when it is whole."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from app.formats.video.fingerprint import fingerprint

ORIGINAL = "original"  # no extension, so that only its content says what it is
COPY = "video.mp4"
STILL = "still.jpg"
FOLDER_PATTERN = "^[0-9a-f]{32}$"

_DRAFTS = "drafts"
_ABANDONED_SECONDS = 3600
# The database may share the disk, and plays matter more than an upload.
_SPARE_BYTES = 200 * 2**20


def new_folder_name() -> str:
    """Whoever knows it can watch an open video, so it cannot be guessed."""
    return secrets.token_hex(16)


def original_fingerprint(folder: Path) -> str | None:
    try:
        return fingerprint(folder / ORIGINAL)
    except FileNotFoundError:
        return None


def check_room(folder: Path, size: int) -> None:
    if shutil.disk_usage(folder).free < size + _SPARE_BYTES:
        raise OSError(errno.ENOSPC, "its disk is full")


@contextmanager
def draft(media_dir: Path, name: str) -> Iterator[Path]:
    """A path to write to. Unless it is kept, its file is gone after the block."""
    path = media_dir / _DRAFTS / f"{name}.{secrets.token_hex(4)}.part"
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        yield path
    finally:
        path.unlink(missing_ok=True)


def keep(written: Path, target: Path) -> None:
    """Gives a draft its final name, so that it outlasts a power cut."""
    _sync(written)
    target.parent.mkdir(exist_ok=True)
    written.replace(target)
    _sync(target.parent)
    _sync(target.parent.parent)


def remove_drafts(media_dir: Path, name: str) -> None:
    for path in (media_dir / _DRAFTS).glob(f"{name}.*.part"):
        path.unlink(missing_ok=True)


def remove_abandoned_drafts(media_dir: Path) -> None:
    """Those of a process that was killed."""
    for path in (media_dir / _DRAFTS).glob("*.part"):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                path.unlink()


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
