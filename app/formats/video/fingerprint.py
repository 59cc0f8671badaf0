"""Tells one video file from another without reading all of it."""

import hashlib
from pathlib import Path

_SAMPLES, _SAMPLE_BYTES = 16, 2**16


def fingerprint(path: Path) -> str:
    """A hash of the size, and of pieces spread evenly from the file's start to its end."""
    size = path.stat().st_size
    digest, last = hashlib.sha256(str(size).encode()), max(size - _SAMPLE_BYTES, 0)
    with path.open("rb") as file:
        for index in range(_SAMPLES):
            file.seek(last * index // (_SAMPLES - 1))
            digest.update(file.read(_SAMPLE_BYTES))
    return digest.hexdigest()
