"""A video's true tracks and its tracker's tracks."""

from typing import Literal

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.consensus import Tracks
from app.storage.arrays import unpack_arrays
from app.storage.tables.videos import ReferenceTracks

Kind = Literal["truth", "tracker"]


def current_reference(session: Session, video_id: int, kind: Kind) -> ReferenceTracks | None:
    query = select(ReferenceTracks).filter_by(video_id=video_id, kind=kind, replaced_at=None)
    return session.scalar(query)


def has_reference(session: Session, video_id: int, kind: Kind) -> bool:
    return current_reference(session, video_id, kind) is not None


def reference_tracks(reference: ReferenceTracks) -> Tracks:
    return Tracks(tuple(reference.names), **unpack_arrays(reference.arrays))
