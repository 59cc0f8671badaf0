"""The consensus file: `ant,frame,x,y,confidence,support`, a row for every ant and step."""

from collections.abc import Iterator

import numpy as np

from app.analysis.recording import Recording
from app.consensus import Consensus
from app.formats.cells import number_rows, text_cell
from app.formats.writers.points import extra_columns, point_columns


def write_consensus(result: Consensus, recording: Recording | None = None) -> Iterator[str]:
    """`time_s` follows where the rate is known, and `x_mm,y_mm` where the scale is."""
    recording = recording or Recording()
    extras = extra_columns(recording)
    yield ",".join(["ant", "frame", "x", "y", "confidence", "support", *extras]) + "\n"
    for ant, name in enumerate(map(text_cell, result.names)):
        for columns in point_columns(result, recording, ant):
            frames, supports = columns["frame"].tolist(), columns["support"].tolist()
            points = _cells(columns, ["x", "y", "confidence"])
            rests = [f",{row}" for row in _cells(columns, extras)] if extras else [""] * len(frames)
            yield "".join(
                f"{name},{frame},{point},{support}{rest}\n"
                for frame, point, support, rest in zip(frames, points, supports, rests, strict=True)
            )


def _cells(columns: dict[str, np.ndarray], names: list[str]) -> list[str]:
    return number_rows(np.column_stack([columns[name] for name in names]))
