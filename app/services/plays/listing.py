"""A video's plays, a page at a time."""

from sqlalchemy import select
from sqlalchemy.orm import Session, undefer

from app.storage.paging import Rows, fetch_page
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant


def list_trajectories(
    session: Session, video_id: int, ant: str | None, player_id: int | None, after: int, limit: int
) -> Rows:
    """Rows of `Trajectory` and `ant`, its name."""
    query = select(Trajectory, Ant.name.label("ant")).join(Ant, Ant.id == Trajectory.ant_id)
    query = query.where(Trajectory.video_id == video_id).options(undefer(Trajectory.points))
    if ant is not None:
        query = query.where(Ant.name == ant)
    if player_id is not None:
        query = query.where(Trajectory.player_id == player_id)
    return fetch_page(session, query, Trajectory.id, after, limit)
