"""Named arrays in one `bytea` column, as a compressed NumPy archive without pickles."""

import io
from typing import Any

import numpy as np
from numpy.typing import NDArray


def pack_arrays(**arrays: NDArray[Any]) -> bytes:
    buffer = io.BytesIO()
    np.savez_compressed(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def unpack_arrays(packed: bytes) -> dict[str, NDArray[Any]]:
    with np.load(io.BytesIO(packed), allow_pickle=False) as archive:
        return dict(archive)
