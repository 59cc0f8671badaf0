"""DeepLabCut's multi-animal CSV, with one body part an ant."""

from collections.abc import Iterator

import numpy as np

from app.analysis.dense import DenseTracks
from app.analysis.every_frame import blocks
from app.analysis.selection import Selection
from app.formats.cells import CONFIDENCE_DECIMALS, PIXEL_DECIMALS, number_rows, rounded, text_cell

_COORDS = ("x", "y", "likelihood")


def write_deeplabcut(tracks: DenseTracks, frames: range, selection: Selection) -> Iterator[str]:
    """Rows start at frame 0, empty before `frames`: readers take a row's place for its frame."""
    names = [tracks.names[row] for row in selection.rows(tracks.names)]
    ants = len(names)
    header = {
        "scorer": ["angryants"] * 3 * ants,
        "individuals": [text_cell(name) for name in names for _ in _COORDS],
        "bodyparts": ["centre"] * 3 * ants,
        "coords": list(_COORDS) * ants,
    }
    yield "".join(",".join([title, *cells]) + "\n" for title, cells in header.items())
    for block in blocks(tracks, range(frames.stop), selection):
        positions = rounded(block.positions, PIXEL_DECIMALS)
        values = np.dstack([positions, rounded(block.confidence, CONFIDENCE_DECIMALS)])
        values[:, block.frames < frames.start] = np.nan
        rows = number_rows(values.transpose(1, 0, 2).reshape(len(block.frames), 3 * ants))
        numbered = zip(block.frames.tolist(), rows, strict=True)
        yield "".join(f"{frame},{row}\n" if ants else f"{frame}\n" for frame, row in numbered)
