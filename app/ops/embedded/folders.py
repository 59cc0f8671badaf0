"""The data folder, its locks, and the private folders for sockets."""

import fcntl
import hashlib
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from app.errors import Conflict, InvalidInput, Unavailable

# Short enough for a socket's address (about 100 bytes with its name), and needing no quoting
# in a URL or a server's settings.
_FIT_FOR_SOCKETS = re.compile(r"[\w./-]{1,80}", re.ASCII)


@contextmanager
def claim(data_dir: Path, role: str) -> Iterator[Path]:
    """Make the data folder, keep a second `role` out of it, and yield its absolute path."""
    data_dir = data_dir.resolve()
    try:
        # Others may pass through but not list it: under root, Postgres may run as `nobody`.
        data_dir.mkdir(mode=0o711, parents=True, exist_ok=True)
        (data_dir / "logs").mkdir(mode=0o700, exist_ok=True)
        descriptor = os.open(data_dir / f"{role}.lock", os.O_RDWR | os.O_CREAT, 0o600)
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InvalidInput(f"cannot write to the data folder {data_dir}: {cause}") from error
    with os.fdopen(descriptor, "r+") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            holder = lock.read().strip()
            raise Conflict(f"the data folder {data_dir} is in use by process {holder}") from None
        lock.truncate()
        print(os.getpid(), file=lock, flush=True)
        yield data_dir


def socket_folder(data_dir: Path, server: str) -> Path:
    """Where a server of this data folder listens. It depends on nothing but the folder's path."""
    inside = data_dir.resolve() / f"{server}-socket"
    if _FIT_FOR_SOCKETS.fullmatch(str(inside)):
        return inside
    # Not $TMPDIR, which may be long too, and differs from one shell to the next.
    return Path("/tmp") / f"angryants-{hashlib.sha256(bytes(inside)).hexdigest()[:24]}"


@contextmanager
def private_folder(folder: Path, owner: int) -> Iterator[None]:
    """A folder that only `owner` can enter, removed at the end if it is empty."""
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    # The name can be foreseen, so someone else may have made it first.
    if not stat.S_ISDIR(found.st_mode) or found.st_uid not in (owner, os.geteuid()):
        raise Unavailable(f"{folder} is not a folder of ours; remove it and start again")
    os.chown(folder, owner, -1)
    folder.chmod(0o700)
    try:
        yield
    finally:
        with suppress(OSError):
            folder.rmdir()
