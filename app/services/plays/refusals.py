"""Finds out why a play was not stored."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.errors import Conflict, InvalidInput, Unavailable
from app.services.plays.points import point_arrays
from app.services.plays.schemas import NewTrajectory
from app.services.videos.catalog import get_video
from app.services.videos.geometry import Geometry
from app.storage.plays import pack_points
from app.storage.tables.campaigns import Assignment
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant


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
