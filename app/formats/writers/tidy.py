"""The consensus file: `ant,frame,x,y,confidence,support`, a row for every ant and step."""

from collections.abc import Iterator

import numpy as np

from app.analysis.dense import SOURCES, DenseTracks
from app.analysis.recording import Recording
from app.consensus import Consensus
from app.formats.cells import number_rows, pieces, text_cell
from app.formats.writers.points import extra_columns, point_columns


def write_consensus(result: Consensus, recording: Recording | None = None) -> Iterator[str]:
    """`time_s` follows where the rate is known, and `x_mm,y_mm` where the scale is."""
    recording = recording or Recording()
    extras = extra_columns(recording)
    yield ",".join(["ant", "frame", "x", "y", "confidence", "support", *extras]) + "\n"
    for ant, name in enumerate(map(text_cell, result.names)):
        for columns in point_columns(result, recording, ant):
            yield "".join(f"{row}\n" for row in _rows(name, columns, extras))


def _cells(columns: dict[str, np.ndarray], names: list[str]) -> list[str]:
    return number_rows(np.column_stack([columns[name] for name in names]))


def write_every_frame(
    tracks: DenseTracks, frames: range, recording: Recording, *, with_sources: bool
) -> Iterator[str]:
    """As `write_consensus`, with a row for each of `frames`, and perhaps `source` at its end."""
    extras = extra_columns(recording)
    yield (
        ",".join(
            ["ant", "frame", "x", "y", "confidence", "support", *extras, *["source"] * with_sources]
        )
        + "\n"
    )
    endings = [f",{source}\n" if with_sources else "\n" for source in SOURCES]
    for ant, name in enumerate(map(text_cell, tracks.names)):
        for piece in pieces(len(frames)):
            points = tracks.at(np.array(frames[piece]), np.array([ant]))
            part = Consensus((name,), *points[:4])
            rows = (
                row
                for columns in point_columns(part, recording, 0)
                for row in _rows(name, columns, extras)
            )
            yield "".join(
                row + endings[source]
                for row, source in zip(rows, points.source[0].tolist(), strict=True)
            )


def _rows(name: str, columns: dict[str, np.ndarray], extras: list[str]) -> Iterator[str]:
    frames, supports = columns["frame"].tolist(), columns["support"].tolist()
    points = _cells(columns, ["x", "y", "confidence"])
    rests = [f",{row}" for row in _cells(columns, extras)] if extras else [""] * len(frames)
    for frame, point, support, rest in zip(frames, points, supports, rests, strict=True):
        yield f"{name},{frame},{point},{support}{rest}"
