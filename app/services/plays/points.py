"""A play's points between JSON and arrays."""

from collections.abc import Sequence
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from app.consensus.model import Floats
from app.limits import MAX_FRAMES
from app.services.plays.schemas import Point, PointOut
from app.storage.plays import unpack_points

_VALUES = itemgetter("frame", "x", "y")


class Extent(NamedTuple):
    first: int
    last: int
    right: float
    bottom: float


def point_arrays(points: Sequence[Point]) -> tuple[Floats, Floats]:
    """The (n,) frames and (n, 2) positions, unchecked."""
    values = np.array([*chain.from_iterable(map(_VALUES, points))], float).reshape(-1, 3)
    return values[:, 0], values[:, 1:]


def measure_points(frames: Floats, positions: Floats) -> Extent | None:
    """None unless frames are whole, nothing is negative, and x and y are hidden together."""
    first, last, hidden = frames.min(), frames.max(), np.isnan(positions)
    if first < 0 or last >= MAX_FRAMES or (frames % 1).any():
        return None
    if (positions < 0).any() or (hidden[:, 0] != hidden[:, 1]).any():
        return None
    return Extent(int(first), int(last), *np.fmax.reduce(positions, initial=0).tolist())


def points_for_json(packed: bytes) -> list[PointOut]:
    frames, positions = unpack_points(packed)
    known = np.where(np.isnan(positions), np.array(None), positions).tolist()
    return [PointOut(frame=f, x=x, y=y) for f, (x, y) in zip(frames.tolist(), known, strict=True)]
