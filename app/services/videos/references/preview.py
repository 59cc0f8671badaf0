"""As much of a loaded file as a page draws over the picture at one time."""

from typing import Any

import numpy as np

from app.consensus import Tracks

_POINTS_A_WINDOW = 30_000
_SAMPLED_POINTS = 4_000


def positions_around(tracks: Tracks, frame: int) -> dict[str, Any]:
    """Named points in a window that holds `frame`, and a `sample` of all the file's positions.

    The window runs from `first` to `last`, which is None at the file's end.
    """
    known = np.isfinite(tracks.positions[..., 0])
    steps = np.flatnonzero(known.any(axis=0))
    frames, totals = tracks.frames[steps], known.sum(axis=0)[steps].cumsum()
    now = max(int(frames.searchsorted(frame, "right")) - 1, 0)
    first = int(totals.searchsorted(totals[now] - _POINTS_A_WINDOW // 4))
    end = max(int(totals.searchsorted(totals[first] + _POINTS_A_WINDOW)), now + 1)
    places = np.flatnonzero(known)[:: -(-int(totals[-1]) // _SAMPLED_POINTS)]
    return {
        "first": int(frames[first]) if first else 0,
        "last": int(frames[end]) - 1 if end < len(frames) else None,
        "frames": frames[first:end].tolist(),
        "points": [
            [
                [tracks.names[row], *tracks.positions[row, step].round(1).tolist()]
                for row in np.flatnonzero(known[:, step])
            ]
            for step in steps[first:end]
        ],
        "sample": tracks.positions[np.unravel_index(places, known.shape)].round(1).tolist(),
    }
