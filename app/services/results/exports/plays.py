"""Raw plays, read a batch at a time, so that a slow reader holds no connection."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from sqlalchemy import any_, literal, select
from sqlalchemy.orm import Session

from app.analysis.selection import Selection
from app.consensus import Play
from app.errors import NotFound
from app.services.results.exports.filters import PlaysOptions
from app.services.results.versions import get_version
from app.storage.database import Database
from app.storage.plays import IS_ACCEPTED, load_plays
from app.storage.tables.runs import Version
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Video

_BATCH_POINTS = 100_000
_BATCH_PLAYS = 1_000


def plan_batches(session: Session, video: Video, options: PlaysOptions) -> list[list[int]]:
    """The ids of the plays asked for, oldest first. A stored play's clicks never change."""
    query = select(Trajectory.id, Trajectory.point_count).where(Trajectory.video_id == video.id)
    if options.version is not None:
        used = get_version(session, video.id, options.version).trajectory_ids
        query = query.where(Trajectory.id == any_(literal(used, Version.trajectory_ids.type)))
    elif options.include == "accepted":
        query = query.where(IS_ACCEPTED)
    rows = options.selection().rows([ant.name for ant in video.ants])
    if options.ant:
        query = query.where(Trajectory.ant_id.in_([video.ants[row].id for row in rows]))
    return _batches(session.execute(query.order_by(Trajectory.id)))


def read_batches(db: Database, batches: list[list[int]], selection: Selection) -> Iterator[Play]:
    for ids in batches:
        with db.transaction() as session:
            plays = list(load_plays(session, Trajectory.id.in_(ids)))
        if len(plays) < len(ids):  # better a broken download than one that is silently short
            raise NotFound("plays were deleted while they were being exported")
        for play in plays:
            wanted = selection.overlaps(play.frames, play.frames)
            yield replace(play, frames=play.frames[wanted], points=play.points[wanted])


def _batches(sizes: Iterable[tuple[int, int]]) -> list[list[int]]:
    batches: list[list[int]] = []
    points = 0
    for play_id, count in sizes:
        if not batches or points + count > _BATCH_POINTS or len(batches[-1]) == _BATCH_PLAYS:
            batches.append([])
            points = 0
        batches[-1].append(play_id)
        points += count
    return batches
