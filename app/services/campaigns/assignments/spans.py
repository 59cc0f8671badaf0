"""Reading plays and leases as the planner's spans."""

from datetime import timedelta
from typing import Any

import numpy as np
from sqlalchemy import ColumnElement, Select, case, exists, func, select
from sqlalchemy.orm import InstrumentedAttribute, Session

from app.consensus.model import Ints
from app.services.campaigns.assignments.gaps import gaps_of
from app.services.campaigns.assignments.planning.estimate import step_of
from app.services.campaigns.assignments.planning.model import Spans
from app.storage.plays import IS_ACCEPTED
from app.storage.tables.accounts import Player
from app.storage.tables.campaigns import Assignment
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Video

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


def play_rows(session: Session, video: Video, which: ColumnElement[bool]) -> tuple[Ints, Ints]:
    """As `lease_rows`: what the accepted plays cover, and what was asked of them.

    A play has a row for each run of clicks, since it says nothing about a gap between two runs.
    """
    play = Trajectory
    # Pieces of a file may abut without sharing a frame, so their first click counts as a move.
    first = play.first_frame - case((play.assignment_id.is_(None), 1), else_=0)
    assigned = func.coalesce(Assignment.last_frame, -1)
    query = _packed(play.id, play.ant_id, play.player_id, first, play.last_frame, assigned)
    query = query.select_from(play).outerjoin(Assignment, Assignment.id == play.assignment_id)
    rows = _unpack(session.scalar(query.where(play.video_id == video.id, IS_ACCEPTED, which)), 6)
    runs = _split(rows, gaps_of(session, video, rows[:, 0]))
    answers = rows[rows[:, 5] >= 0]
    answers[:, 4] = answers[:, 4:].max(axis=1)
    return runs[:, :5], np.vstack([answers, runs[runs[:, 5] < 0]])[:, :5]


def _split(rows: Ints, gaps: Ints) -> Ints:
    """Cuts the plays at their `gaps`, which are in order."""
    if not len(gaps):
        return rows
    rows = rows[np.argsort(rows[:, 0])]
    play = rows[:, 0].searchsorted(gaps[:, 0])
    runs = np.repeat(rows, 1 + np.bincount(play, minlength=len(rows)), axis=0)
    before = play + np.arange(len(gaps))
    runs[before, 4], runs[before + 1, 3] = gaps[:, 1], gaps[:, 2] - 1
    return runs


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
