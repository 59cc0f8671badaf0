"""A video's true tracks, its tracker's, and the computer's own."""

import hashlib
from typing import Literal

import numpy as np
from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from app.consensus import Tracks
from app.consensus.model import JoinedTracks
from app.storage.arrays import pack_arrays, unpack_arrays
from app.storage.tables.videos import ReferenceTracks

Kind = Literal["truth", "tracker"]
COMPUTER = "computer"
_JOINED = "joined"

# A loaded file ends the computer's following, so a video has at most one of these.
IS_CURRENT_TRACKER = ReferenceTracks.kind.in_(["tracker", COMPUTER]) & (
    ReferenceTracks.replaced_at.is_(None)
)


def current_reference(session: Session, video_id: int, kind: Kind) -> ReferenceTracks | None:
    query = select(ReferenceTracks).filter_by(video_id=video_id, kind=kind, replaced_at=None)
    return session.scalar(query)


def has_reference(session: Session, video_id: int, kind: Kind) -> bool:
    return current_reference(session, video_id, kind) is not None


def current_tracker(session: Session, video_id: int) -> ReferenceTracks | None:
    """The loaded tracker, or the computer's tracks."""
    return session.scalar(
        select(ReferenceTracks).filter_by(video_id=video_id).where(IS_CURRENT_TRACKER)
    )


def retire_reference(session: Session, video_id: int, kind: str) -> bool:
    """Whether there was one."""
    current = update(ReferenceTracks).filter_by(video_id=video_id, kind=kind, replaced_at=None)
    retired = current.values(replaced_at=func.now()).returning(ReferenceTracks.id)
    return session.scalar(retired) is not None


def reference_tracks(reference: ReferenceTracks) -> Tracks:
    """The computer's come with their suspicion."""
    names, arrays = tuple(reference.names), unpack_arrays(reference.arrays)
    if "suspicion" not in arrays:
        return Tracks(names, **arrays)
    positions, suspicion = (arrays[name].astype(np.float64) for name in ("positions", "suspicion"))
    return JoinedTracks(names, arrays["frames"], positions, suspicion)


def computer_reference(video_id: int, tracks: JoinedTracks) -> ReferenceTracks:
    """To a 32nd of a pixel, which takes a third of the room."""
    arrays = pack_arrays(
        frames=tracks.frames,
        positions=(np.rint(32 * tracks.positions) / 32).astype(np.float32),
        suspicion=tracks.suspicion.astype(np.float32),
    )
    names = [str(number) for number in range(1, len(tracks.names) + 1)]
    return ReferenceTracks(
        video_id=video_id, kind=COMPUTER, format="angryants", names=names, arrays=arrays
    )


def store_joined(session: Session, video_id: int, tracks: Tracks) -> int:
    """Keeps a loaded tracker's joined tracks once for all the versions that rest on them.

    Joining them again for an export would change old versions whenever the joining is improved.
    """
    digest = hashlib.sha256(np.ascontiguousarray(tracks.frames).data)
    digest.update(np.ascontiguousarray(tracks.positions).data)
    same = {"video_id": video_id, "kind": _JOINED, "digest": digest.hexdigest()}
    if found := session.scalar(select(ReferenceTracks.id).filter_by(**same)):
        return found
    arrays = pack_arrays(frames=tracks.frames, positions=tracks.positions)
    row = ReferenceTracks(**same, format="angryants", names=tracks.names, arrays=arrays)
    retire_reference(session, video_id, _JOINED)
    session.add(row)
    session.flush()
    return row.id
