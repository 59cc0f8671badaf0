"""Reading plays and leases as the planner's spans."""

from datetime import timedelta
from typing import Any

import numpy as np
from sqlalchemy import ColumnElement, Select, case, exists, func, select
from sqlalchemy.orm import InstrumentedAttribute, Session

from app.consensus.model import Ints
from app.services.campaigns.assignments.planning.estimate import step_of
from app.services.campaigns.assignments.planning.model import Spans
from app.storage.plays import IS_ACCEPTED
from app.storage.tables.accounts import Player
from app.storage.tables.campaigns import Assignment
from app.storage.tables.trajectories import Trajectory

_RECENT = timedelta(minutes=3)

IS_LIVE = (
    (Assignment.expires_at > func.statement_timestamp())
    & ~exists().where(Trajectory.assignment_id == Assignment.id)
    & Assignment.player_id.not_in(select(Player.id).where(Player.banned).correlate(None))
)
# Answered or not. The first half follows from the second, and is there for its index.
IS_RECENT = (Assignment.expires_at > func.statement_timestamp() - _RECENT) & (
    Assignment.created_at > func.statement_timestamp() - _RECENT
)


def lease_rows(session: Session, video_id: int, condition: ColumnElement[bool]) -> Ints:
    """Rows of id, ant id, player id, first frame and last frame."""
    lease = Assignment
    query = _packed(lease.id, lease.ant_id, lease.player_id, lease.first_frame, lease.last_frame)
    return _unpack(session.scalar(query.where(lease.video_id == video_id, condition)), 5)


def play_rows(session: Session, video_id: int) -> Ints:
    """As `lease_rows`, for the accepted plays, and with the last frame that was asked for."""
    play = Trajectory
    # Pieces of a file may abut without sharing a frame, so their first click counts as a move.
    first = play.first_frame - case((play.assignment_id.is_(None), 1), else_=0)
    asked = func.greatest(play.last_frame, Assignment.last_frame)
    query = _packed(play.id, play.ant_id, play.player_id, first, play.last_frame, asked)
    query = query.select_from(play).outerjoin(Assignment, Assignment.id == play.assignment_id)
    return _unpack(session.scalar(query.where(play.video_id == video_id, IS_ACCEPTED)), 6)


def as_spans(rows: Ints, ant_ids: Ints, frames: Ints) -> Spans:
    """`ant_ids` must increase."""
    ids, ants, players, first, last = rows.T
    steps = step_of(frames, first).clip(min=0), step_of(frames, last)
    return Spans(ids, ant_ids.searchsorted(ants), players, *steps)


def _packed(*columns: ColumnElement[int] | InstrumentedAttribute[int]) -> Select[Any]:
    # One value for all rows: ten thousand Python tuples would take most of a request's time.
    row: ColumnElement[Any] = func.int8send(columns[0])
    for column in columns[1:]:
        row = row.op("||")(func.int8send(column))
    return select(func.string_agg(row, b""))


def _unpack(packed: bytes | None, width: int) -> Ints:
    return np.frombuffer(packed or b"", ">i8").astype(np.int64).reshape(-1, width)
