"""Where an ant is between two steps: on the straight line, and only if both ends are known."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Consensus, Floats, Ints, Tracks

Flags = NDArray[np.bool_]

_LONGEST_BRIDGE = 2.5  # times the usual pause between steps
_BLOCK_POINTS = 20_000


class Block(NamedTuple):
    """`positions` is (ants, frames, 2) and `confidence` (ants, frames), NaN where unknown."""

    frames: Ints
    positions: Floats
    confidence: Floats


def links(tracks: Tracks) -> Flags:
    """(ants, steps): whether the ant is known at this step and the next, with no gap between.

    Frames that a file lacks for all its ants are a gap too.
    """
    known = np.isfinite(tracks.positions[..., 0])
    linked = np.zeros_like(known)
    if len(pauses := np.diff(tracks.frames)):
        usual = (
            pauses.max()
            if _is_short_part(tracks.frames)
            else np.quantile(pauses, 0.9, method="lower")
        )
        linked[:, :-1] = known[:, :-1] & known[:, 1:] & (pauses <= _LONGEST_BRIDGE * usual)
    return linked


def _is_short_part(frames: Ints) -> bool:
    """Whether they are the steps of a part so short that its uneven ends are most of its moves."""
    if len(frames) not in (3, 4):
        return False
    step = int(frames[2] - frames[1] if len(frames) == 4 else frames[1])
    return bool(frames[1] % step == 0 and np.diff(frames).max() <= step)


def every_frame(result: Consensus, frames: range) -> Iterator[Block]:
    """A point between two steps has the lower of their confidences."""
    linked = links(result)
    size = max(_BLOCK_POINTS // max(len(result.names), 1), 1)
    for start in frames[::size]:
        yield _block(result, linked, np.arange(start, min(start + size, frames.stop)))


def _block(result: Consensus, linked: Flags, frames: Ints) -> Block:
    steps = result.frames
    if not len(steps):
        nothing = np.full((len(result.names), len(frames), 2), np.nan)
        return Block(frames, nothing, nothing[..., 0])
    before = np.maximum(steps.searchsorted(frames, "right") - 1, 0)
    since = frames - steps[before]
    after = np.minimum(before + (since > 0), len(steps) - 1)
    share = since / np.maximum(steps[after] - steps[before], 1)
    start = result.positions[:, before]
    positions = start + share[:, None] * (result.positions[:, after] - start)
    confidence = np.minimum(result.confidence[:, before], result.confidence[:, after])
    unknown = ~((since == 0) | ((since > 0) & linked[:, before])) | np.isnan(start[..., 0])
    positions[unknown] = confidence[unknown] = np.nan
    return Block(frames, positions, confidence)
