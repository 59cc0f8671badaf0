"""Some programs write 0,0, -1,-1 or -999,-999 where there is no position. These become gaps."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Floats, Ints, Tracks
from app.formats.source import Source

_USUAL_STEPS = 2  # an animal that really is in the corner walked there, or walks on from it
_LONG_STAY = 10  # positions; no real animal is on one exact spot for so many


def is_placeholder(points: Floats) -> NDArray[np.bool_]:
    x, y = points[..., 0], points[..., 1]
    found: NDArray[np.bool_] = (x == y) & ((x == 0) | (x == -1) | (x == -999) | (x == -9999))
    return found


def without_placeholders(source: Source, tracks: Tracks) -> Tracks:
    clear_placeholders(source, ((tracks.frames, points) for points in tracks.positions))
    return tracks


def clear_placeholders(source: Source, paths: Iterable[tuple[Ints, Floats]]) -> None:
    """Changes each path's (n, 2) points in place. Its frames may come in any order."""
    count, paths = 0, list(paths)
    if not any((np.isfinite(xy[:, 0]) & ~is_placeholder(xy)).any() for _, xy in paths):
        return  # there is no other position for them to differ from
    undecided: list[tuple[Floats, Ints]] = []  # paths with no usual step to judge a jump by
    for frames, points in paths:
        if (suspect := is_placeholder(points)).any():
            known = np.flatnonzero(np.isfinite(points[:, 0]))
            if len(known) - suspect.sum() < 2:
                undecided.append((points, np.flatnonzero(suspect)))
                continue
            known = known[np.argsort(frames[known], kind="stable")]
            absent = known[_is_absent(points[known])]
            points[absent] = np.nan
            count += len(absent)
    longest = max((len(rows) for _, rows in undecided), default=0)
    if count or longest >= _LONG_STAY:
        for points, rows in undecided:
            points[rows] = np.nan
            count += len(rows)
        source.warn(
            f"positions such as 0,0 or -1,-1 were taken to mean absence, and left out: {count:,}"
        )
    elif longest > 1:
        source.warn("an ant stays at 0,0 or -1,-1; if that means absence, leave x and y empty")


def _is_absent(points: Floats) -> NDArray[np.bool_]:
    """A run of placeholders is absence if the path jumps to it or from it."""
    suspect = is_placeholder(points)
    others = points[~suspect]
    reach = _USUAL_STEPS * np.median(np.linalg.norm(np.diff(others, axis=0), axis=1)) + 2
    is_far = np.r_[False, np.linalg.norm(others, axis=1) > reach, False]
    before = np.cumsum(~suspect)
    absent: NDArray[np.bool_] = suspect & (is_far[before] | is_far[before + 1])
    return absent
