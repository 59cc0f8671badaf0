"""The consensus file: `ant,frame,x,y,confidence,support`, a row for every ant and step."""

from collections.abc import Iterable, Iterator

import numpy as np

from app.analysis.dense import DenseTracks
from app.analysis.recording import Recording
from app.analysis.selection import Selection
from app.formats.cells import number_rows, text_cell
from app.formats.writers.points import AntPoints, Columns, extra_columns, points_in_frames


def write_every_frame(
    tracks: DenseTracks, frames: range, recording: Recording, *, with_sources: bool
) -> Iterator[str]:
    """A row for each of `frames`, and perhaps `source` at its end."""
    points = points_in_frames(tracks, frames, recording, Selection())
    return write_points(tracks.names, points, recording, with_sources=with_sources)


def write_points(
    names: Iterable[str],
    points: Iterable[AntPoints],
    recording: Recording,
    *,
    with_sources: bool = False,
) -> Iterator[str]:
    """`time_s` follows where the rate is known, and `x_mm,y_mm` where the scale is."""
    extras = extra_columns(recording)
    header = ["ant", "frame", "x", "y", "confidence", "support", *extras]
    yield ",".join(header + ["source"] * with_sources) + "\n"
    for name, own in zip(map(text_cell, names), points, strict=True):
        for columns in own:
            cells = [
                [name] * len(columns["frame"]),
                map(str, columns["frame"].tolist()),
                _numbers(columns, ["x", "y", "confidence"]),
                map(str, columns["support"].tolist()),
            ]
            if extras:
                cells.append(_numbers(columns, extras))
            if with_sources:
                cells.append([source or "" for source in columns["source"]])
            yield "".join(",".join(row) + "\n" for row in zip(*cells, strict=True))


def _numbers(columns: Columns, names: list[str]) -> list[str]:
    return number_rows(np.column_stack([columns[name] for name in names]))
