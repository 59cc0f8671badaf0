"""The columns of each ant's points, which JSON and tidy CSV share."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from app.analysis.dense import SOURCES, DenseTracks
from app.analysis.every_frame import blocks
from app.analysis.recording import Recording
from app.analysis.selection import Selection
from app.consensus.model import Consensus, Floats, Ints
from app.formats.cells import (
    CONFIDENCE_DECIMALS,
    FINE_DECIMALS,
    PIXEL_DECIMALS,
    pieces,
    rounded,
)

Columns = dict[str, np.ndarray]
AntPoints = Iterator[Columns]  # one ant's, a stretch at a time

_SOURCES = np.array([source or None for source in SOURCES], object)


def extra_columns(recording: Recording) -> list[str]:
    return ["time_s"] * bool(recording.fps) + ["x_mm", "y_mm"] * bool(recording.pixels_per_mm)


def points_at_steps(result: Consensus, recording: Recording) -> Iterator[AntPoints]:
    def of(ant: int) -> AntPoints:
        for steps in pieces(len(result.frames)):
            at = ant, steps
            own = result.positions[at], result.confidence[at], result.support[at]
            yield _columns(recording, result.frames[steps], *own)

    return map(of, range(len(result.names)))


def points_in_frames(
    tracks: DenseTracks, frames: range, recording: Recording, selection: Selection
) -> Iterator[AntPoints]:
    """These also have a `source`."""

    def of(ant: int) -> AntPoints:
        for block in blocks(tracks, frames, replace(selection, ants=[tracks.names[ant]])):
            own = block.positions[0], block.confidence[0], block.support[0]
            yield _columns(recording, block.frames, *own) | {"source": _SOURCES[block.source[0]]}

    return map(of, selection.rows(tracks.names))


def _columns(
    recording: Recording, frames: Ints, positions: Floats, confidence: Floats, support: Ints
) -> Columns:
    x, y = rounded(positions, PIXEL_DECIMALS).T
    columns: Columns = {
        "frame": frames,
        "x": x,
        "y": y,
        "confidence": rounded(confidence, CONFIDENCE_DECIMALS),
        "support": support,
    }
    if recording.fps:
        columns["time_s"] = rounded(recording.seconds(frames), FINE_DECIMALS)
    if recording.pixels_per_mm:
        millimetres = rounded(recording.millimetres(positions), FINE_DECIMALS)
        columns["x_mm"], columns["y_mm"] = millimetres.T
    return columns
