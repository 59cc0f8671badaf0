"""Reads what a play is judged by: the plays of others, and the true tracks."""

from dataclasses import dataclass
from datetime import datetime
from threading import Lock
from typing import Any

from cachetools import LRUCache, cached
from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from app.consensus import Tracks
from app.consensus.model import Floats, Ints
from app.consensus.steps import latest_clicks
from app.services.results.versions import current_version
from app.storage.plays import IS_ACCEPTED, unpack_points
from app.storage.references import current_reference, reference_tracks
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import ReferenceTracks

_VANDAL_QUALITY = 0.3


@dataclass(frozen=True, eq=False)
class StoredPlay:
    """`frames` increases. A play that `is_in_crowd` is part of the crowd for other players."""

    id: int
    player_id: int
    ant_id: int
    assignment_id: int | None
    created_at: datetime
    is_accepted: bool
    is_in_crowd: bool
    frames: Ints
    points: Floats

    def overlaps(self, first_frame: int, last_frame: int) -> bool:
        return bool(self.frames[0] <= last_frame and self.frames[-1] >= first_frame)


def crowd_condition(session: Session, video_id: int) -> ColumnElement[bool]:
    """Accepted plays, less those of players whom the consensus has found to click wildly."""
    version = current_version(session, video_id)
    reports = version.player_reports if version else {}
    wild = [
        int(player) for player, report in reports.items() if report["quality"] < _VANDAL_QUALITY
    ]
    return IS_ACCEPTED & Trajectory.player_id.not_in(wild)


def read_plays(
    session: Session, is_in_crowd: ColumnElement[bool], *conditions: ColumnElement[bool]
) -> list[StoredPlay]:
    """Oldest first."""
    query = select(
        *(Trajectory.id, Trajectory.player_id, Trajectory.ant_id, Trajectory.assignment_id),
        *(Trajectory.created_at, IS_ACCEPTED, is_in_crowd, Trajectory.points),
    )
    rows = session.execute(query.where(*conditions).order_by(Trajectory.id))
    return [_stored_play(*row) for row in rows]


def _stored_play(*row: Any) -> StoredPlay:
    fields: tuple[Any, ...] = (*row[:-1], *latest_clicks(*unpack_points(row[-1])))
    return StoredPlay(*fields)


def read_truth(session: Session, video_id: int) -> Tracks | None:
    reference = current_reference(session, video_id, "truth")
    return None if reference is None else _unpacked(reference)


# Unpacking a long one takes longer than all the rest of a score.
@cached(LRUCache(1), key=lambda reference: (reference.id, reference.created_at), lock=Lock())
def _unpacked(reference: ReferenceTracks) -> Tracks:
    return reference_tracks(reference)
