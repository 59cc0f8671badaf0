"""Zip archives, and the NumPy arrays in an `.npz`, which is one. Nothing is unpickled."""

import io
import math
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from app.consensus.model import Floats
from app.errors import InvalidInput
from app.formats.source import Source, quoted
from app.limits import MAX_TRACKER_FILES, MAX_TRACKS_BYTES

_SIGNATURE = b"PK\x03\x04"
_OFFICE_MEMBERS = {"[Content_Types].xml", "mimetype"}
_MOST_COMPRESSION = 200  # of a folder of tracks; a file of zeros reaches 1,000 to 1


def is_npz(source: Source) -> bool:
    names = _names(source)
    return bool(names) and all(name.endswith(".npy") and "/" not in name for name in names)


def unpacked(source: Source) -> list[Source]:
    """The files in a zipped folder. Any other file stands for itself."""
    if not (names := _names(source)) or is_npz(source) or _OFFICE_MEMBERS.intersection(names):
        return [source]
    with _opened(source) as archive:
        members = [item for item in archive.infolist() if _is_content(item)]
        if not 0 < len(members) <= MAX_TRACKER_FILES:
            raise source.error(f"an archive must hold 1 to {MAX_TRACKER_FILES:,} files")
        most = min(MAX_TRACKS_BYTES, _MOST_COMPRESSION * len(source.data) + 2**24)
        _check_size(source, sum(item.file_size for item in members), most)
        return [
            replace(source, name=f"{source.name}/{_shown(item)}", data=_read(source, archive, item))
            for item in members
        ]


def npz_arrays(source: Source, wanted: set[str]) -> dict[str, Floats]:
    """Those of the `wanted` arrays, named in lower case, that the file has; each flattened."""
    with _opened(source) as archive:
        named = {item.filename.removesuffix(".npy").lower(): item for item in archive.infolist()}
        members = {name: item for name, item in named.items() if name in wanted}
        _check_size(source, sum(item.file_size for item in members.values()), MAX_TRACKS_BYTES)
        return {
            name: _array(source, name, _read(source, archive, item))
            for name, item in members.items()
        }


def _array(source: Source, name: str, data: bytes) -> Floats:
    file, layout = io.BytesIO(data), np.lib.format
    is_first_version = layout.read_magic(file) == (1, 0)
    read_header = layout.read_array_header_1_0 if is_first_version else layout.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.kind not in "biuf":
        raise source.error(f"{quoted(name)} does not hold numbers, and pickles are never loaded")
    if math.prod(shape) * dtype.itemsize != len(data) - file.tell():
        raise source.error(f"{quoted(name)} claims the shape {shape}, which it does not hold")
    with np.errstate(all="ignore"):
        return np.frombuffer(data, dtype, offset=file.tell()).astype(float)


def _names(source: Source) -> list[str]:
    if not source.data.startswith(_SIGNATURE):
        return []
    with _opened(source) as archive:
        return archive.namelist()


@contextmanager
def _opened(source: Source) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            yield archive
    except (InvalidInput, MemoryError):
        raise
    except Exception:  # zipfile, zlib and NumPy's header parser raise errors of a dozen kinds
        cause = "this workbook, zip or npz file is damaged, encrypted or was not copied whole"
        raise source.error(cause) from None


def _is_content(item: zipfile.ZipInfo) -> bool:
    parts = PurePosixPath(item.filename).parts
    return not item.is_dir() and not any(part.startswith((".", "__MACOSX")) for part in parts)


def _shown(item: zipfile.ZipInfo) -> str:
    return "".join(filter(str.isprintable, item.filename))[-200:]


def _check_size(source: Source, size: int, most: int) -> None:
    if size > most:
        raise source.error(f"it claims to unpack to {size:,} bytes, and the limit is {most:,}")


def _read(source: Source, archive: zipfile.ZipFile, item: zipfile.ZipInfo) -> bytes:
    # The other methods unpack without bound, whatever size is asked for.
    if item.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise source.error("its compression is not read; unpack it, or zip it in the usual way")
    with archive.open(item) as member:
        return member.read(item.file_size + 1)
