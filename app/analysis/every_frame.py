"""Dense tracks under a selection, a bounded piece at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from app.analysis.dense import UNKNOWN, DenseTracks, Points
from app.analysis.selection import Selection
from app.consensus.model import Consensus, Ints

_BLOCK_POINTS = 20_000
_MOST_ANALYSED = 3_000_000  # ants times frames; a longer video is analysed at every nth frame


@dataclass(frozen=True, eq=False)
class DenseConsensus(Consensus):
    """`source` (names, frames) indexes `dense.SOURCES`."""

    source: Ints = field(kw_only=True)


def blocks(tracks: DenseTracks, frames: range, selection: Selection) -> Iterator[Points]:
    """The chosen ants' points, some frames at a time. Less sure ones than asked for are unknown."""
    ants = np.array(selection.rows(tracks.names), np.int64)
    size = max(_BLOCK_POINTS // max(len(ants), 1), 1)
    for start in range(0, len(frames), size):
        points = tracks.at(np.array(frames[start : start + size]), ants)
        if selection.min_confidence:
            unsure = ~selection.is_sure(points.confidence)
            points.positions[unsure] = points.confidence[unsure] = np.nan
            points.support[unsure], points.source[unsure] = 0, UNKNOWN
        yield points


def frames_to_show(result: Consensus, tracks: DenseTracks, stride: int) -> Ints:
    """The steps and, where there is a tracker, every `stride`th frame between and after them."""
    if (last_seen := tracks.last_seen_frame) is None:
        return result.frames
    last = max(int(result.frames[-1]), last_seen)
    return np.union1d(np.arange(result.frames[0], last, stride), np.append(result.frames, last))


def for_analysis(result: Consensus, tracks: DenseTracks | None) -> Consensus:
    """The result with a tracker's positions between its steps, if it has any."""
    if tracks is None or tracks.last_seen_frame is None:
        return result
    stride = len(result.names) * int(np.ptp(result.frames)) // _MOST_ANALYSED + 1
    frames = frames_to_show(result, tracks, stride)
    pieces = np.array_split(frames, len(result.names) * len(frames) // _BLOCK_POINTS + 1)
    columns = list(zip(*map(tracks.at, pieces), strict=True))
    positions, confidence, support, source = (np.concatenate(c, axis=1) for c in columns[1:])
    return DenseConsensus(
        result.names, frames, positions, confidence, support, result.doubts, source=source
    )
