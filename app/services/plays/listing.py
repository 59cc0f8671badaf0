"""A video's plays, a page at a time."""

from itertools import accumulate

from sqlalchemy import select
from sqlalchemy.orm import Session, undefer

from app.limits import MAX_PAGE_POINTS
from app.storage.paging import Rows, fetch_page
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant


def list_trajectories(
    session: Session, video_id: int, ant: str | None, player_id: int | None, after: int, limit: int
) -> Rows:
    """Rows of `Trajectory` and `ant`, its name: fewer than `limit` if they hold many points."""
    query = select(Trajectory.point_count).join(Ant, Ant.id == Trajectory.ant_id)
    query = query.where(Trajectory.video_id == video_id)
    if ant is not None:
        query = query.where(Ant.name == ant)
    if player_id is not None:
        query = query.where(Trajectory.player_id == player_id)
    sizes = fetch_page(session, query, Trajectory.id, after, limit)
    totals = accumulate(row.point_count for row in sizes.rows)
    fitting = max(sum(total <= MAX_PAGE_POINTS for total in totals), 1)
    ids = [row.page_key for row in sizes.rows[:fitting]]
    plays = query.with_only_columns(Trajectory, Ant.name.label("ant")).where(Trajectory.id.in_(ids))
    rows = session.execute(plays.options(undefer(Trajectory.points)).order_by(Trajectory.id)).all()
    return Rows(sizes.total, rows, ids[-1] if len(ids) < len(sizes.rows) else sizes.last_id)
