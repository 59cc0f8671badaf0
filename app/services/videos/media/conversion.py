"""One upload, from queued to ready or failed. This is the body of the worker's task."""

import logging
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from sqlalchemy import Connection, func, select, update
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from app.errors import AngryAntsError, Conflict
from app.formats.video.copies import clear_frames, show_same_footage
from app.formats.video.transcoding import Transcoded, transcode
from app.services.videos.catalog import get_video
from app.services.videos.media import files
from app.services.videos.media.measures import refuse_if_work_may_not_fit
from app.services.videos.media.schemas import FileMeasures
from app.services.videos.media.sweep import IS_DUE, remove_discarded
from app.services.videos.media.uploads import make_playable, playable_media
from app.storage.arrays import pack_arrays
from app.storage.database import Database, try_lock
from app.storage.tables.media import Media
from app.storage.tables.videos import hold_video

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
_REPORT_SECONDS = 1.0
_OTHER_FOOTAGE = (
    "this file replaced other footage; check any ants, loaded tracks, ant length, scale, capture "
    "rate and part that were given for that, since they still stand"
)
_STOPPED = "the worker stopped on this file: it was killed, crashed or ran out of memory"


def process_upload(database: Database, media_dir: Path, media_id: int) -> None:
    """Does the job if it is due and no other worker has it. Safe to call at any time."""
    with try_lock(database, -media_id) as connection:  # the positive keys are videos' runs
        if connection is None:
            return
        with database.transaction(connection) as session:
            media = _start(session, media_id)
            in_use = playable_media(session, media.video_id) if media else None
        if media is None:
            return
        try:
            result = _make_files(media_dir, media, _reporter(database, connection, media_id))
            is_other = in_use is not None and _is_other_footage(media_dir, media, in_use, result)
        except SQLAlchemyError:
            raise
        except Exception as error:
            with database.transaction(connection) as session:
                _fail(session, media, error)
        else:
            with database.transaction(connection) as session:
                _finish(session, media, result, is_other)
    with database.transaction() as session:  # in case it was replaced or deleted meanwhile
        remove_discarded(session, media_dir, Media.id == media_id)


def _start(session: Session, media_id: int) -> Media | None:
    media = _still_due(session, media_id)
    if media is None:
        return None
    if media.attempts >= MAX_ATTEMPTS:
        media.state, media.error = "failed", f"{_STOPPED}; it was tried {MAX_ATTEMPTS} times"
        return None
    # Counted first, so that a file which kills its worker cannot loop for ever.
    media.attempts += 1
    media.state, media.progress, media.touched_at = "processing", 0, func.now()
    return media


def _make_files(media_dir: Path, media: Media, report: Callable[[float], None]) -> Transcoded:
    folder = media_dir / media.folder
    files.remove_drafts(media_dir, media.folder)
    with (
        files.draft(media_dir, media.folder) as copy,
        files.draft(media_dir, media.folder) as still,
    ):

        def watch(share: float) -> None:
            files.check_room(media_dir, 0)
            report(share)

        result = transcode(folder / files.ORIGINAL, copy, still, throttled(watch))
        clear = clear_frames(copy, result.measures.frame_count)
        files.keep(copy, folder / files.COPY)
        files.keep(still, folder / files.STILL)
    return replace(result, measures=FileMeasures(**dict(result.measures), clear_frames=clear))


def _is_other_footage(media_dir: Path, media: Media, in_use: Media, result: Transcoded) -> bool:
    new, old = (media_dir / each.folder / files.COPY for each in (media, in_use))
    frames = min(
        result.measures.frame_count, FileMeasures.model_validate(in_use.measures).frame_count
    )
    # After a restore without the media files, there is nothing to compare with.
    return old.is_file() and not show_same_footage(new, old, frames)


def throttled(call: Callable[[float], None]) -> Callable[[float], None]:
    due = 0.0

    def now_and_then(share: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            call(share)
            due = time.monotonic() + _REPORT_SECONDS

    return now_and_then


def _reporter(database: Database, connection: Connection, media_id: int) -> Callable[[float], None]:
    def report(share: float) -> None:
        row = update(Media).where(Media.id == media_id, IS_DUE).returning(Media.id)
        with database.transaction(connection) as session:
            if session.scalar(row.values(progress=share, touched_at=func.now())) is None:
                raise Conflict("it was replaced or deleted")

    return report


def _fail(session: Session, media: Media, error: Exception) -> None:
    """A file that was refused stays failed. After any other error, the sweep sends it again."""
    if _still_due(session, media.id) is None:
        return
    is_refusal = isinstance(error, AngryAntsError)
    logger.warning("upload %d failed: %s", media.id, error, exc_info=not is_refusal)
    reason = str(error)
    if not is_refusal:
        cause = getattr(error, "strerror", None) or type(error).__name__
        reason = f"the worker could not make the playable copy: {cause}"
    state = "failed" if is_refusal or media.attempts >= MAX_ATTEMPTS else "queued"
    row = update(Media).where(Media.id == media.id)
    session.execute(row.values(state=state, error=reason, progress=0, touched_at=func.now()))


def _finish(session: Session, started: Media, result: Transcoded, is_other_footage: bool) -> None:
    if not hold_video(session, started.video_id):
        return
    video = get_video(session, started.video_id, lock=True)
    media = _still_due(session, started.id)
    if media is None:
        return
    media.measures, media.playback = result.measures.model_dump(), result.playback
    media.frame_times = pack_arrays(seconds=result.seconds)
    media.progress, media.warnings = 1, result.warnings
    try:
        with session.begin_nested():
            refuse_if_work_may_not_fit(session, video, result.measures, is_other_footage)
            make_playable(session, media)
            if is_other_footage:
                media.warnings = [*media.warnings, _OTHER_FOOTAGE]
    except Conflict as error:
        media.state, media.error = "failed", str(error)


def _still_due(session: Session, media_id: int) -> Media | None:
    return session.scalar(select(Media).where(Media.id == media_id, IS_DUE).with_for_update())
