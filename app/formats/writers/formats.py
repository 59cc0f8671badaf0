"""Writes a consensus in the format asked for, for the API and the command line alike."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from app.analysis.recording import Recording
from app.analysis.selection import Selection
from app.consensus import Consensus
from app.formats.writers.deeplabcut import write_deeplabcut
from app.formats.writers.document import write_document
from app.formats.writers.mot import write_mot
from app.formats.writers.tidy import write_consensus

Format = Literal["json", "csv", "deeplabcut", "mot", "mot-truth"]


@dataclass(frozen=True, eq=False)
class Result:
    """`head` opens any JSON about it. `provisional` is None where there is no quota."""

    consensus: Consensus
    recording: Recording
    head: Mapping[str, Any] = field(default_factory=dict)
    provisional: frozenset[str] | None = None


def write_result(result: Result, format_: Format, selection: Selection) -> Iterator[str]:
    """Refuses a bad selection at once, before the first piece is asked for."""
    consensus, recording = result.consensus, result.recording
    # By place in the whole result, so that an ant keeps its number under any filter.
    mot_ids = [row + 1 for row in selection.rows(consensus.names)]
    chosen = selection.of_ants(selection.confident(consensus))
    if format_ == "deeplabcut":
        return write_deeplabcut(chosen, _frames(result, selection))
    if format_ in ("mot", "mot-truth"):
        frames, as_truth = _frames(result, selection), format_ == "mot-truth"
        return write_mot(chosen, frames, mot_ids, recording.ant_length, as_truth=as_truth)
    if format_ == "csv":
        return write_consensus(selection.of_frames(chosen), recording)
    tracks = [_track_head(result, *pair) for pair in zip(chosen.names, mot_ids, strict=True)]
    return write_document(selection.of_frames(chosen), recording, result.head, tracks)


def _frames(result: Result, selection: Selection) -> range:
    end = result.recording.frame_count or int(result.consensus.frames.max(initial=-1)) + 1
    if selection.last_frame is not None:
        end = min(end, selection.last_frame + 1)
    return range(selection.first_frame, end)


def _track_head(result: Result, name: str, mot_id: int) -> dict[str, Any]:
    quota = {} if result.provisional is None else {"provisional": name in result.provisional}
    return {"ant": name, "mot_id": mot_id, **quota}
