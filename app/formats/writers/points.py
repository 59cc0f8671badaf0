"""The columns of one ant's points, which JSON and tidy CSV share."""

from collections.abc import Iterator

import numpy as np

from app.analysis.recording import Recording
from app.consensus import Consensus
from app.formats.cells import (
    CONFIDENCE_DECIMALS,
    FINE_DECIMALS,
    PIXEL_DECIMALS,
    pieces,
    rounded,
)


def extra_columns(recording: Recording) -> list[str]:
    return ["time_s"] * bool(recording.fps) + ["x_mm", "y_mm"] * bool(recording.pixels_per_mm)


def point_columns(
    result: Consensus, recording: Recording, ant: int
) -> Iterator[dict[str, np.ndarray]]:
    """A stretch of steps at a time."""
    for steps in pieces(len(result.frames)):
        frames, positions = result.frames[steps], result.positions[ant, steps]
        x, y = rounded(positions, PIXEL_DECIMALS).T
        columns: dict[str, np.ndarray] = {
            "frame": frames,
            "x": x,
            "y": y,
            "confidence": rounded(result.confidence[ant, steps], CONFIDENCE_DECIMALS),
            "support": result.support[ant, steps],
        }
        if recording.fps:
            columns["time_s"] = rounded(recording.seconds(frames), FINE_DECIMALS)
        if recording.pixels_per_mm:
            millimetres = rounded(recording.millimetres(positions), FINE_DECIMALS)
            columns["x_mm"], columns["y_mm"] = millimetres.T
        yield columns
