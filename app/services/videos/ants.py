"""Correcting a video's ant list."""

from collections.abc import Sequence

from sqlalchemy import exists, func, select
from sqlalchemy.orm import Session

from app.errors import Conflict, NotFound
from app.services.videos.catalog import append_ants, get_video
from app.services.videos.geometry import Geometry
from app.services.videos.schemas import NewAnt
from app.storage.due import request_recompute_if_ready
from app.storage.tables.campaigns import Assignment
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, Video


def add_ants(session: Session, video_id: int, ants: Sequence[NewAnt]) -> list[Ant]:
    added = append_ants(get_video(session, video_id, lock=True), ants)
    request_recompute_if_ready(session, video_id)
    return added


def change_ant(session: Session, video_id: int, ant_id: int, new: NewAnt) -> Ant:
    video = get_video(session, video_id, lock=True)
    ant = _locked_ant(session, video, ant_id)
    Geometry.of(video).check_point(new.frame, new.x, new.y)
    if new.name != ant.name:
        # Old versions and players' games know the ant by this name.
        _refuse_if_played(session, ant, "its name must stay")
        _refuse_if_leased(session, ant)
        if any(other.name == new.name for other in video.ants):
            raise Conflict(f"there is already an ant named {new.name!r}", field="name")
    ant.name, ant.frame, ant.x, ant.y = new.name, new.frame, new.x, new.y
    request_recompute_if_ready(session, video_id)
    return ant


def remove_ant(session: Session, video_id: int, ant_id: int) -> None:
    video = get_video(session, video_id, lock=True)
    ant = _locked_ant(session, video, ant_id)
    _refuse_if_played(session, ant, "it must stay")
    video.ants.remove(ant)
    request_recompute_if_ready(session, video_id)


def _locked_ant(session: Session, video: Video, ant_id: int) -> Ant:
    ant = session.get(Ant, ant_id, with_for_update=True)
    if ant is None or ant.video_id != video.id:
        raise NotFound(f"video {video.id} has no ant with the id {ant_id}", field="ant_id")
    return ant


def _refuse_if_played(session: Session, ant: Ant, consequence: str) -> None:
    if session.scalar(select(exists().where(Trajectory.ant_id == ant.id))):
        raise Conflict(f"ant {ant.name!r} has plays, so {consequence}", field="ant_id")


def _refuse_if_leased(session: Session, ant: Ant) -> None:
    """The player's answer would name an ant that is gone, and be lost."""
    is_live = Assignment.ant_id == ant.id, Assignment.expires_at > func.now()
    if session.scalar(select(exists().where(Assignment.video_id == ant.video_id, *is_live))):
        message = f"a player is following ant {ant.name!r} now, so its name must stay"
        raise Conflict(message, field="ant_id")
