"""Which steps a straight line may join: only those where both ends are known."""

import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Ints, Tracks

Flags = NDArray[np.bool_]

_LONGEST_BRIDGE = 2.5  # times the usual pause between steps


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
