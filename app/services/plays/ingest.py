"""Stores a play. This is the service's hot path, so it is one round trip of plain SQL.

The statement stores nothing unless all is in order. Only then is the cause looked for.
"""

from typing import Any, NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.errors import Conflict, InvalidInput, Unavailable
from app.services.plays.points import measure_points, point_arrays
from app.services.plays.schemas import NewTrajectory
from app.services.videos.catalog import get_video, get_video_for_player
from app.services.videos.geometry import Geometry
from app.storage.database import Database
from app.storage.due import send_recompute_after_commit
from app.storage.jobs.names import RECOMPUTE, Job
from app.storage.plays import pack_points
from app.storage.tables.campaigns import Assignment
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, Video

# Without the lock, two plays that together meet a quota could each miss the other. It is a
# statement of its own, so that the next one sees the play that it waited for. The video is
# held first, as in `hold_video`.
_LOCK_ANT = """
    SELECT 1 FROM ants
    WHERE video_id = (SELECT id FROM videos WHERE id = %(video)s FOR KEY SHARE) AND name = %(ant)s
    FOR NO KEY UPDATE
"""

# The first answer to an assignment is stored even if the player's access has ended since.
_STORE_AND_MARK_DUE = """
    WITH stored AS (
        INSERT INTO trajectories (video_id, ant_id, player_id, assignment_id, idempotency_key,
                                  first_frame, last_frame, point_count, points)
        SELECT ants.video_id, ants.id, %(player)s, %(assignment)s::bigint, %(key)s,
               %(first)s, %(last)s, %(count)s, %(points)s
        FROM ants JOIN videos ON videos.id = ants.video_id
        LEFT JOIN assignments AS asked ON asked.id = %(assignment)s::bigint
          AND asked.player_id = %(player)s AND asked.ant_id = ants.id
        WHERE ants.video_id = %(video)s AND ants.name = %(ant)s
          AND %(last)s < frame_count AND %(right)s <= width AND %(bottom)s <= height
          AND asked.id IS NOT DISTINCT FROM %(assignment)s::bigint
          AND (
              %(is_import)s
              OR NOT assigned_only AND (access = 'open' OR access = 'invited' AND EXISTS (
                  SELECT FROM invited_players JOIN invitations ON invitations.id = invitation_id
                  WHERE player_id = %(player)s AND video_id = videos.id AND revoked_at IS NULL
              ))
              OR asked.id IS NOT NULL AND NOT given_back
                AND NOT EXISTS (SELECT FROM trajectories WHERE assignment_id = asked.id)
                AND (NOT assigned_only
                     OR %(first)s >= asked.first_frame AND %(last)s <= asked.last_frame)
          )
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
            WHERE video_id = stored.video_id AND kind IN ('tracker', 'computer')
              AND replaced_at IS NULL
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
    is_import: bool = False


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
    return Stored(_first_try_or_refusal(session, submission), is_new=False)


def _values(submission: Submission) -> dict[str, Any] | None:
    """None if a point could lie in no video."""
    video_id, player_id, play, key, is_import = submission
    frames, positions = point_arrays(play.points)
    extent = measure_points(frames, positions)
    return extent and {
        "video": video_id,
        "ant": play.ant,
        "player": player_id,
        "assignment": play.assignment,
        "key": key,
        "is_import": is_import,
        "count": len(frames),
        "points": pack_points(frames, positions),
        **extent._asdict(),
    }


def _first_try_or_refusal(session: Session, submission: Submission) -> int:
    """Returns the first try's id if this was a retry, and raises otherwise."""
    video_id, player_id, play, key, is_import = submission
    same_key = select(Trajectory).filter_by(player_id=player_id, idempotency_key=key)
    first = None if key is None else session.scalar(same_key)
    assignment = session.get(Assignment, play.assignment) if play.assignment else None
    if assignment is not None and assignment.player_id != player_id:
        assignment = None
    answers = select(func.min(Trajectory.id)).filter_by(assignment_id=play.assignment)
    answer = session.scalar(answers) if assignment else None
    was_stored = first is not None and first.video_id == video_id
    is_in_hand = (
        assignment is not None
        and assignment.video_id == video_id
        and not (answer or assignment.given_back)
    )
    if is_import or was_stored or is_in_hand:
        video = get_video(session, video_id)
    else:
        video = get_video_for_player(session, video_id, player_id)
    ant_id = _check_play(session, video, play, assignment)
    if first is not None:
        if (first.ant_id, first.points) != (ant_id, pack_points(*point_arrays(play.points))):
            message = f"was used for trajectory {first.id}, which differs; give each play its own"
            raise Conflict(message, field="Idempotency-Key")
        return first.id
    if video.assigned_only and not is_import:
        _check_was_asked(play, assignment, answer)
    raise Unavailable(f"video {video_id} was being changed; send the play again")


def _check_play(
    session: Session, video: Video, play: NewTrajectory, assignment: Assignment | None
) -> int:
    """Returns the ant's id. An expired assignment passes: a late answer is still kept."""
    ant_id = session.scalar(select(Ant.id).filter_by(video_id=video.id, name=play.ant))
    if ant_id is None:
        raise InvalidInput(f"video {video.id} has no ant named {play.ant!r}", field="ant")
    geometry = Geometry.of(video)
    for index, point in enumerate(play.points):
        geometry.check_point(point["frame"], point["x"], point["y"], f"points[{index}]")
    if play.assignment is not None and assignment is None:
        raise InvalidInput(f"you were given no assignment {play.assignment}", field="assignment")
    if assignment is not None and assignment.ant_id != ant_id:
        raise InvalidInput(f"assignment {assignment.id} is for another ant", field="assignment")
    return ant_id


def _check_was_asked(
    play: NewTrajectory, assignment: Assignment | None, answer: int | None
) -> None:
    if assignment is None:
        message = "is required, since this video takes only answers to assignments"
        raise InvalidInput(message, field="assignment")
    if answer:
        raise Conflict(f"was answered already, by trajectory {answer}", field="assignment")
    if assignment.given_back:  # or a player could go through all the work, and pick from it
        raise Conflict(f"assignment {assignment.id} was given back", field="assignment")
    first, last = assignment.first_frame, assignment.last_frame
    for index, point in enumerate(play.points):
        if not first <= point["frame"] <= last:
            message = f"{point['frame']:.15g} is outside the assigned frames, {first} to {last}"
            raise InvalidInput(message, field=f"points[{index}].frame")
