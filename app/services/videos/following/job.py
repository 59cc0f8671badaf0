"""One job of a following: learn the ants' look, follow one part, and join the parts.

This is the body of the worker's task. Each stage has a lock, and stores its result before the
next begins, so a worker that is killed loses only the stage that it had in hand.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from sqlalchemy import Connection, delete, func, select, update
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from app.consensus import Sighting
from app.consensus.tracklets import join_tracklets
from app.errors import AngryAntsError
from app.formats.tracks import MAX_GRID
from app.formats.video.frames import copy_frames
from app.services.videos.catalog import get_video
from app.services.videos.following import packing
from app.services.videos.geometry import Geometry
from app.services.videos.media import files
from app.services.videos.media.conversion import throttled
from app.storage.database import Database, try_lock
from app.storage.due import request_recompute
from app.storage.following import drop_computer_tracks, send_follow_after_commit
from app.storage.references import COMPUTER, computer_reference, retire_reference
from app.storage.tables.following import IS_UNDER_WAY, Following, FollowingPart
from app.storage.tables.media import Media
from app.storage.tables.videos import Video, hold_video
from app.vision.contrast import Frame, Outline
from app.vision.parts import LEAD_FRAMES, follow_part, join_parts, plan_parts
from app.vision.readability import read_ants

logger = logging.getLogger(__name__)

PART_FRAMES = 1500
MAX_ATTEMPTS = 3
# Smaller keys are those of videos' runs, and negative ones those of uploads.
_FOLLOWING_LOCKS, _PART_LOCKS = 2**60, 2**61
_STOPPED = "the worker stopped on this video: it was killed, crashed or ran out of memory"
_IS_UNFINISHED = FollowingPart.tracklets.is_(None)


class _Ended(Exception):
    """The following was replaced, deleted or given up meanwhile."""


@dataclass(frozen=True)
class _Task:
    following_id: int
    video_id: int
    copy: Path
    geometry: Geometry
    starts: list[Sighting]
    ant_length: float
    outline: Outline | None


def follow(database: Database, media_dir: Path, following_id: int) -> None:
    """Does what is due and no other worker has. Safe to call at any time."""
    with suppress(_Ended):
        with database.snapshot() as session:
            task = _read_task(session, media_dir, following_id)
        _learn(database, task)
        with database.transaction() as session:
            unfinished = _unfinished_parts(session, task)
        for part_id in unfinished:
            if _follow_part(database, task, part_id, has_others=part_id != unfinished[-1]):
                break
        _join(database, task)


def _read_task(session: Session, media_dir: Path, following_id: int) -> _Task:
    following = session.scalar(select(Following).where(Following.id == following_id, IS_UNDER_WAY))
    if following is None:
        raise _Ended
    video = get_video(session, following.video_id)
    copy = media_dir / session.get_one(Media, following.inputs["media"]).folder / files.COPY
    starts = [Sighting(ant.name, ant.frame, ant.x, ant.y) for ant in video.ants]
    return _Task(
        following_id, video.id, copy, Geometry.of(video), starts, video.ant_length, video.outline
    )


def _learn(database: Database, task: _Task) -> None:
    def claim(session: Session, following: Following) -> Following | None:
        return following if following.state == "waiting" else None

    with _stage(database, task, _FOLLOWING_LOCKS + task.following_id, claim) as connection:
        if connection is None:
            return
        size, part = (task.geometry.width, task.geometry.height), task.geometry.part
        frames = partial(copy_frames, task.copy)
        reading = read_ants(frames, task.starts, size, task.ant_length, task.outline)
        obstacle = reading.obstacle or _too_many(len(task.starts), len(part))
        with database.transaction(connection) as session:
            video, following = _lock(session, task)
            following.measured_length = reading.ant_length
            if obstacle:
                _give_up(session, video, following, "stepped_back", obstacle)
                return
            following.state, following.attempts = "following", 0
            following.appearance = packing.pack_appearance(reading.appearance)
            session.add_all(
                FollowingPart(following_id=following.id, first_frame=first, last_frame=last)
                for first, last in plan_parts(part.start, part[-1], PART_FRAMES)
            )


def _follow_part(database: Database, task: _Task, part_id: int, *, has_others: bool) -> bool:
    """Whether this worker took it."""
    this_part = FollowingPart.id == part_id

    def claim(session: Session, following: Following) -> FollowingPart | None:
        part = session.scalar(select(FollowingPart).where(this_part, _IS_UNFINISHED))
        if part and has_others:
            # One job waits at a time, so that other videos and uploads get their turn in between.
            send_follow_after_commit(session, following.id)
        return part

    with _stage(database, task, _PART_LOCKS + part_id, claim) as connection:
        if connection is None:
            return False

        def store(progress: float, **values: object) -> None:
            with database.transaction(connection) as session:
                _touch(session, task)
                row = update(FollowingPart).where(this_part)
                session.execute(row.values(progress=progress, **values))

        with database.transaction(connection) as session:
            packed = _touch(session, task).appearance or b""
            part = session.get_one(FollowingPart, part_id)
        first = max(part.first_frame - LEAD_FRAMES, task.geometry.part.start)
        frames = _frames(task.copy, range(first, part.last_frame + 1), throttled(store))
        found = follow_part(frames, packing.unpack_appearance(packed), task.starts, task.outline)
        store(1, tracklets=packing.pack_tracklets(found))
    return True


def _frames(
    copy: Path, wanted: range, report: Callable[[float], None]
) -> Iterator[tuple[int, Frame]]:
    for number, frame in islice(copy_frames(copy, wanted.start), len(wanted)):
        report((number - wanted.start) / len(wanted))
        yield number, frame


def _join(database: Database, task: _Task) -> None:
    def claim(session: Session, following: Following) -> Following | None:
        is_ready = following.state == "following" and not _unfinished_parts(session, task)
        return following if is_ready else None

    with _stage(database, task, _FOLLOWING_LOCKS + task.following_id, claim) as connection:
        if connection is None:
            return
        own = FollowingPart.following_id == task.following_id
        columns = FollowingPart.first_frame, FollowingPart.last_frame, FollowingPart.tracklets
        with database.transaction(connection) as session:
            rows = session.execute(select(*columns).where(own).order_by(columns[0])).all()
        parts = [packing.unpack_tracklets(row.tracklets) for row in rows]
        bounds = [(row.first_frame, row.last_frame) for row in rows]
        tracks = join_tracklets(join_parts(parts, bounds, task.ant_length), task.ant_length)
        obstacle = _too_many(len(tracks.names), len(tracks.frames))
        if not tracks.names:
            obstacle = "it found no ant that it could follow for more than a moment"
        reference = None if obstacle else computer_reference(task.video_id, tracks)
        with database.transaction(connection) as session:
            video, following = _lock(session, task)
            session.execute(delete(FollowingPart).where(own))
            if reference is None:
                _give_up(session, video, following, "stepped_back", obstacle)
                return
            following.state, following.reason = "done", None
            retire_reference(session, video.id, COMPUTER)
            session.add(reference)
            request_recompute(session, video.id)


def _too_many(tracks: int, frames: int) -> str | None:
    if tracks * frames <= MAX_GRID:
        return None
    size = f"{tracks:,} tracks in {frames:,} frames are more than its limit of {MAX_GRID:,}"
    return f"{size} positions; choose a shorter part"


@contextmanager
def _stage(
    database: Database,
    task: _Task,
    lock: int,
    claim: Callable[[Session, Following], Following | FollowingPart | None],
) -> Iterator[Connection | None]:
    """Yields the connection that holds the stage, or None if it is not due or another has it.

    `claim` gives the row that counts the stage's attempts, if it is due.
    """
    with try_lock(database, lock) as connection:
        attempt = 0
        if connection is not None:
            with database.transaction(connection) as session:
                if row := claim(session, _touch(session, task)):
                    # Counted first, so that a video which kills its worker cannot loop for ever.
                    attempt = row.attempts = row.attempts + 1
        if connection is None or not attempt:
            yield None
            return
        if attempt > MAX_ATTEMPTS:
            _fail(database, connection, task, f"{_STOPPED}; it was tried {MAX_ATTEMPTS} times")
        try:
            yield connection
        except (_Ended, SQLAlchemyError):
            raise
        except Exception as error:
            with database.transaction(connection) as session:
                _touch(session, task)  # a deleted video's missing file is no failure
            logger.exception("following video %d failed", task.video_id)
            if isinstance(error, AngryAntsError) or attempt == MAX_ATTEMPTS:
                _fail(database, connection, task, _reason(error))
            raise _Ended from None  # the sweep sends it again


def _reason(error: Exception) -> str:
    if isinstance(error, AngryAntsError):
        return str(error)
    if isinstance(error, FileNotFoundError):
        return "the video's file is missing from the media folder"
    return f"the worker could not read the video: {type(error).__name__}"


def _fail(database: Database, connection: Connection, task: _Task, reason: str) -> None:
    with database.transaction(connection) as session:
        _give_up(session, *_lock(session, task), "failed", reason)
    raise _Ended


def _give_up(
    session: Session, video: Video, following: Following, state: str, reason: str | None
) -> None:
    following.state, following.reason, video.full_until = state, reason, None
    drop_computer_tracks(session, video)


def _unfinished_parts(session: Session, task: _Task) -> list[int]:
    query = select(FollowingPart.id).filter_by(following_id=task.following_id).where(_IS_UNFINISHED)
    return list(session.scalars(query.order_by(FollowingPart.first_frame)))


def _lock(session: Session, task: _Task) -> tuple[Video, Following]:
    if not hold_video(session, task.video_id):
        raise _Ended
    return get_video(session, task.video_id, lock=True), _touch(session, task)


def _touch(session: Session, task: _Task) -> Following:
    """Gives a sign of life, and locks the following until the transaction ends."""
    row = update(Following).where(Following.id == task.following_id, IS_UNDER_WAY)
    following = session.scalars(row.values(touched_at=func.now()).returning(Following)).first()
    if following is None:
        raise _Ended
    return following
