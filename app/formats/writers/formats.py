"""Writes a consensus in the format asked for, for the API and the command line alike."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from app.analysis.dense import DenseTracks
from app.analysis.every_frame import for_analysis
from app.analysis.recording import Recording
from app.analysis.selection import Selection
from app.consensus import Consensus
from app.formats.writers.deeplabcut import write_deeplabcut
from app.formats.writers.document import write_document
from app.formats.writers.mot import mot_ids, write_mot
from app.formats.writers.points import points_at_steps, points_in_frames
from app.formats.writers.tidy import write_points

Format = Literal["json", "csv", "deeplabcut", "mot", "mot-truth"]
FORMATS_OF_EVERY_FRAME = ("deeplabcut", "mot", "mot-truth")


@dataclass(frozen=True, eq=False)
class Result:
    """`head` opens any JSON about it. `provisional` is None where there is no quota.

    `dense` has the positions between steps. Without it, they lie on straight lines.
    """

    consensus: Consensus
    recording: Recording
    head: Mapping[str, Any] = field(default_factory=dict)
    provisional: frozenset[str] | None = None
    dense: DenseTracks | None = None

    @cached_property
    def analysed(self) -> Consensus:
        """The tracks that contacts, activity and plots are made from."""
        return for_analysis(self.consensus, self.dense)


def write_result(
    result: Result, format_: Format, selection: Selection, *, every_frame: bool = False
) -> Iterator[str]:
    """Refuses a bad selection at once, before the first piece is asked for."""
    recording, frames = result.recording, _frames(result, selection)
    chosen = selection.of(result.consensus)
    if every_frame or format_ in FORMATS_OF_EVERY_FRAME:
        dense = result.dense or DenseTracks(result.consensus, recording.ant_length)
        if format_ == "deeplabcut":
            return write_deeplabcut(dense, frames, selection)
        if format_ in ("mot", "mot-truth"):
            side, as_truth = recording.ant_length, format_ == "mot-truth"
            return write_mot(dense, frames, selection, side, as_truth=as_truth)
        points = points_in_frames(dense, frames, recording, selection)
    else:
        points = points_at_steps(chosen, recording)
    if format_ == "csv":
        return write_points(chosen.names, points, recording, with_sources=every_frame)
    ants = zip(chosen.names, mot_ids(result.consensus.names, selection), strict=True)
    tracks = [_track_head(result, name, mot_id) for name, mot_id in ants]
    return write_document({**result.head, "doubts": chosen.doubts}, tracks, points)


def _frames(result: Result, selection: Selection) -> range:
    end = result.recording.frame_count or int(result.consensus.frames.max(initial=-1)) + 1
    if selection.last_frame is not None:
        end = min(end, selection.last_frame + 1)
    return range(selection.first_frame, end)


def _track_head(result: Result, name: str, mot_id: int) -> dict[str, Any]:
    quota = {} if result.provisional is None else {"provisional": name in result.provisional}
    return {"ant": name, "mot_id": mot_id, **quota}
