"""An HDF5 file that is read only from its own bytes, and only as far as they can hold."""

import math
from collections.abc import Iterator
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from app.formats.source import Source, quoted

_MOST_COMPRESSION = 1_100  # gzip reaches 1,032 to 1
_MOST_BYTES_AT_ONCE = 2**30
_BLOCK_BYTES = 2**25


class Hdf5File:
    """Paths are relative, such as `df/table`. `source` only names the file and takes warnings."""

    def __init__(self, source: Source, root: h5py.File, size: int) -> None:
        self.source, self._root, self._size = source, root, size

    def members(self) -> list[str]:
        return list(self._root)

    def has(self, path: str) -> bool:
        return self._find(path) is not None

    def attribute(self, path: str, name: str) -> Any:
        """None if there is none. h5py gives a pickled one as its bytes."""
        found = self._find(path)
        return None if found is None else found.attrs.get(name)

    def attribute_texts(self, path: str, name: str) -> list[str]:
        value = self.attribute(path, name)
        return [] if value is None else as_texts(value)

    def dataset(self, path: str) -> h5py.Dataset:
        found = self._find(path)
        if not isinstance(found, h5py.Dataset) or found.shape is None:
            raise self.source.error(f"it has no dataset {quoted(path)}")
        if found.is_virtual or found.external:
            raise self.source.error(f"{quoted(path)} is stored in another file, which is not read")
        chunk = math.prod(found.chunks or ()) * found.dtype.itemsize
        if _bytes_of(found) > _MOST_COMPRESSION * self._size or chunk > _MOST_BYTES_AT_ONCE:
            raise self.source.error(
                f"{quoted(path)} claims the shape {found.shape}, "
                f"which a file of {self._size:,} bytes cannot hold"
            )
        filters = found.id.get_create_plist()
        for index in range(filters.get_nfilters()):
            if not h5py.h5z.filter_avail(filters.get_filter(index)[0]):
                cause = "has a compression that is not read; export the tracks as CSV"
                raise self.source.error(f"{quoted(path)} {cause}")
        return found

    def array(self, path: str) -> NDArray[Any]:
        dataset = self.dataset(path)
        self._check_size(path, _bytes_of(dataset))
        return np.asarray(dataset[()])

    def texts(self, path: str) -> list[str]:
        return as_texts(self.array(path))

    def blocks(self, path: str, axis: int = 0) -> Iterator[tuple[slice, NDArray[Any]]]:
        """Successive parts along `axis`, each of whole chunks so that none is unpacked twice."""
        dataset = self.dataset(path)
        length, unit = dataset.shape[axis], dataset.chunks[axis] if dataset.chunks else 1
        row_bytes = max(_bytes_of(dataset) // max(length, 1), 1)
        rows = max(_BLOCK_BYTES // row_bytes // unit, 1) * unit
        rows = min(rows, max(_MOST_BYTES_AT_ONCE // 4 // row_bytes, 1))
        self._check_size(path, row_bytes)
        for start in range(0, length, rows):
            part = slice(start, start + rows)
            yield part, dataset[(slice(None),) * axis + (part,)]

    def _check_size(self, path: str, size: int) -> None:
        if size > _MOST_BYTES_AT_ONCE:
            raise self.source.error(f"{quoted(path)} is too large to read; split the file")

    def _find(self, path: str) -> Any:
        """Follows hard links only: a soft link may lead on to an external one."""
        found = self._root
        for name in filter(None, path.split("/")):
            link = found.get(name, getlink=True) if isinstance(found, h5py.Group) else None
            if link is None:
                return None
            if not isinstance(link, h5py.HardLink):
                raise self.source.error(f"{quoted(path)} is a link, and links are not followed")
            found = found[name]
        return found


def as_texts(values: Any) -> list[str]:
    """HDF5 holds text as bytes or as strings, and an empty list as floats."""
    items = np.ravel(values).tolist()
    return [
        item.decode(errors="replace") if isinstance(item, bytes) else str(item) for item in items
    ]


def _bytes_of(dataset: h5py.Dataset) -> int:
    return int(math.prod(dataset.shape) * dataset.dtype.itemsize)
