"""The ants' look and a part's short tracks, as they are stored between jobs."""

from collections.abc import Sequence
from dataclasses import asdict, fields

import numpy as np

from app.consensus.tracklets import Tracklet
from app.storage.arrays import pack_arrays, unpack_arrays
from app.vision.appearance import Appearance
from app.vision.contrast import Contrast


def pack_appearance(appearance: Appearance) -> bytes:
    values = asdict(appearance)
    values |= {f"contrast_{name}": value for name, value in values.pop("contrast").items()}
    return pack_arrays(**{name: np.asarray(value) for name, value in values.items()})


def unpack_appearance(packed: bytes) -> Appearance:
    arrays = unpack_arrays(packed)
    plain = {item.name: arrays.pop(f"contrast_{item.name}").tolist() for item in fields(Contrast)}
    contrast = {name: tuple(v) if isinstance(v, list) else v for name, v in plain.items()}
    return Appearance(Contrast(**contrast), **arrays)  # type: ignore[arg-type]


def pack_tracklets(tracklets: Sequence[Tracklet]) -> bytes:
    return pack_arrays(
        names=np.array([each.name for each in tracklets], str),
        lengths=np.array([len(each.frames) for each in tracklets], np.int64),
        frames=np.concatenate([np.empty(0, np.int64), *(each.frames for each in tracklets)]),
        positions=np.vstack([np.empty((0, 2)), *(each.positions for each in tracklets)]),
        suspicion=np.concatenate([np.empty(0), *(each.suspicion for each in tracklets)]),
    )


def unpack_tracklets(packed: bytes) -> list[Tracklet]:
    arrays = unpack_arrays(packed)
    ends = np.cumsum(arrays["lengths"])
    columns = (np.split(arrays[name], ends)[:-1] for name in ("frames", "positions", "suspicion"))
    return [Tracklet(*row) for row in zip(arrays["names"].tolist(), *columns, strict=True)]
