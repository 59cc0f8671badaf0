"""Stores a play. This is the service's hot path, so it is one round trip of plain SQL.

The statement stores nothing unless all is in order. Only then is the cause looked for.
"""

from typing import Any, NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.errors import Conflict, InvalidInput, Unavailable
from app.services.plays.points import measure_points, point_arrays
from app.services.plays.schemas import NewTrajectory
from app.services.videos.catalog import get_video
from app.services.videos.geometry import Geometry
from app.storage.database import Database
from app.storage.due import send_recompute_after_commit
from app.storage.jobs.names import RECOMPUTE, Job
from app.storage.plays import pack_points
from app.storage.tables.campaigns import Assignment
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant

# Without the lock, two plays that together meet a quota could each miss the other. It is a
# statement of its own, so that the next one sees the play that it waited for.
_LOCK_ANT = "SELECT 1 FROM ants WHERE video_id = %(video)s AND name = %(ant)s FOR NO KEY UPDATE"

_STORE_AND_MARK_DUE = """
    WITH stored AS (
        INSERT INTO trajectories (video_id, ant_id, player_id, assignment_id, idempotency_key,
                                  first_frame, last_frame, point_count, points)
        SELECT video_id, ants.id, %(player)s, %(assignment)s::bigint, %(key)s,
               %(first)s, %(last)s, %(count)s, %(points)s
        FROM ants JOIN videos ON videos.id = video_id
        WHERE video_id = %(video)s AND ants.name = %(ant)s
          AND %(last)s < frame_count AND %(right)s <= width AND %(bottom)s <= height
          AND (%(assignment)s::bigint IS NULL OR EXISTS (
              SELECT FROM assignments
              WHERE id = %(assignment)s::bigint AND player_id = %(player)s AND ant_id = ants.id
          ))
        ON CONFLICT (player_id, idempotency_key) DO NOTHING
        RETURNING id, video_id, ant_id
    ), marked AS (
        INSERT INTO due_marks (video_id)
        SELECT video_id FROM stored JOIN videos ON videos.id = video_id
        WHERE min_submissions - 1 <= (
            SELECT count(*) FROM (
                SELECT DISTINCT player_id FROM trajectories
                WHERE ant_id = stored.ant_id AND player_id <> %(player)s AND NOT excluded
                  AND player_id NOT IN (SELECT id FROM players WHERE banned)
                ORDER BY player_id LIMIT min_submissions - 1
            ) AS others
        ) OR EXISTS (
            SELECT FROM reference_tracks
            WHERE video_id = stored.video_id AND kind = 'tracker' AND replaced_at IS NULL
        )
        RETURNING id
    )
    SELECT id, EXISTS (SELECT FROM marked) FROM stored
"""


class Submission(NamedTuple):
    """Storing one also requests a recompute, if the ant has its quota or there is a tracker."""

    video_id: int
    player_id: int
    play: NewTrajectory
    key: str | None


class Stored(NamedTuple):
    id: int
    is_new: bool


async def store_and_commit(database: Database, submission: Submission) -> int | None:
    """The new trajectory's id. None for a retry or a bad play, which `store` tells apart."""
    values = _values(submission)
    row = values and await database.writes.fetch(_LOCK_ANT, _STORE_AND_MARK_DUE, values=values)
    if not row:
        return None
    stored_id, is_due = row
    if is_due:
        database.send(Job(RECOMPUTE, submission.video_id))
    return int(stored_id)


def store(session: Session, submission: Submission) -> Stored:
    """A retry gives the first try's id, and a bad play an error that names the cause."""
    if values := _values(submission):
        connection = session.connection()
        connection.exec_driver_sql(_LOCK_ANT, values)
        if row := connection.exec_driver_sql(_STORE_AND_MARK_DUE, values).first():
            stored_id, is_due = row
            if is_due:
                send_recompute_after_commit(session, submission.video_id)
            return Stored(stored_id, is_new=True)
    return Stored(first_try_or_refusal(session, *submission), is_new=False)


def _values(submission: Submission) -> dict[str, Any] | None:
    """None if a point could lie in no video."""
    video_id, player_id, play, key = submission
    frames, positions = point_arrays(play.points)
    extent = measure_points(frames, positions)
    return extent and {
        "video": video_id,
        "ant": play.ant,
        "player": player_id,
        "assignment": play.assignment,
        "key": key,
        "count": len(frames),
        "points": pack_points(frames, positions),
        **extent._asdict(),
    }


def first_try_or_refusal(
    session: Session, video_id: int, player_id: int, play: NewTrajectory, key: str | None
) -> int:
    """Returns the first try's id if this was a retry, and raises otherwise."""
    video = get_video(session, video_id)
    ant_id = session.scalar(select(Ant.id).filter_by(video_id=video_id, name=play.ant))
    if ant_id is None:
        raise InvalidInput(f"video {video_id} has no ant named {play.ant!r}", field="ant")
    geometry = Geometry.of(video)
    for index, point in enumerate(play.points):
        geometry.check_point(point["frame"], point["x"], point["y"], f"points[{index}]")
    if play.assignment is not None:
        _check_assignment(session, play.assignment, player_id, ant_id)
    same_key = select(Trajectory).filter_by(player_id=player_id, idempotency_key=key)
    first = None if key is None else session.scalar(same_key)
    if first is None:
        raise Unavailable(f"video {video_id} was being changed; send the play again")
    if (first.ant_id, first.points) != (ant_id, pack_points(*point_arrays(play.points))):
        message = f"was used for trajectory {first.id}, which differs; give each play its own"
        raise Conflict(message, field="Idempotency-Key")
    return first.id


def _check_assignment(session: Session, assignment_id: int, player_id: int, ant_id: int) -> None:
    """An expired one passes: a late answer is still kept."""
    assignment = session.get(Assignment, assignment_id)
    if assignment is None or assignment.player_id != player_id:
        raise InvalidInput(f"you were given no assignment {assignment_id}", field="assignment")
    if assignment.ant_id != ant_id:
        raise InvalidInput(f"assignment {assignment_id} is for another ant", field="assignment")
