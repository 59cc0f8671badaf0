"""MOTChallenge: `frame,id,left,top,width,height,confidence,-1,-1,-1`, with no header.

Ground truth ends in `1,1,1` after the height: a keep flag, the scored class, and visibility.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from app.analysis.dense import DenseTracks
from app.analysis.every_frame import blocks
from app.analysis.selection import Selection
from app.formats.cells import CONFIDENCE_DECIMALS, PIXEL_DECIMALS, number_rows, rounded

_NO_CONFIDENCE = -1.0


def mot_ids(names: Sequence[str], selection: Selection) -> list[int]:
    """By place in the whole result, so that an ant keeps its number under any filter."""
    return [row + 1 for row in selection.rows(names)]


def write_mot(
    tracks: DenseTracks, frames: range, selection: Selection, side: float, *, as_truth: bool = False
) -> Iterator[str]:
    """A square around each known point. The format counts frames and pixels from 1."""
    side = round(float(side), PIXEL_DECIMALS)
    ids = mot_ids(tracks.names, selection)
    for block in blocks(tracks, frames, selection):
        step, ant = np.nonzero(np.isfinite(block.positions[..., 0]).T)
        corners = rounded(block.positions[ant, step] - side / 2 + 1, PIXEL_DECIMALS)
        confidence = rounded(block.confidence[ant, step], CONFIDENCE_DECIMALS)
        sides = np.full((len(ant), 2), side)
        boxes = np.column_stack([corners, sides, np.nan_to_num(confidence, nan=_NO_CONFIDENCE)])
        boxes, ending = (boxes[:, :4], "1,1,1") if as_truth else (boxes, "-1,-1,-1")
        rows = zip(block.frames[step].tolist(), ant.tolist(), number_rows(boxes), strict=True)
        yield "".join(f"{frame + 1},{ids[row]},{box},{ending}\n" for frame, row, box in rows)
