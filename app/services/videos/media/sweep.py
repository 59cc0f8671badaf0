"""Sends again the uploads that are still due, and removes replaced and deleted ones."""

import logging
import shutil
from datetime import timedelta
from pathlib import Path

from sqlalchemy import ColumnElement, delete, func, select, update
from sqlalchemy.orm import Session

from app.services.videos.media import files
from app.storage.database import send_after_commit
from app.storage.jobs.names import LONG_QUEUE, TRANSCODE, Job
from app.storage.tables.media import IS_KEPT, Media

logger = logging.getLogger(__name__)

IS_DUE = IS_KEPT & Media.state.in_(["queued", "processing"])
# A worker reports every second. A job sent needlessly finds the lock taken, and ends.
_SILENCE = timedelta(seconds=10)


def sweep_media(session: Session, media_dir: Path) -> None:
    silent = select(Media.id).where(IS_DUE, Media.touched_at < func.now() - _SILENCE)
    resent = update(Media).where(Media.id.in_(silent.with_for_update(skip_locked=True)))
    for media_id in session.scalars(resent.values(touched_at=func.now()).returning(Media.id)):
        send_after_commit(session, Job(TRANSCODE, media_id, LONG_QUEUE))
    remove_discarded(session, media_dir)
    files.remove_abandoned_drafts(media_dir)


def remove_discarded(session: Session, media_dir: Path, *conditions: ColumnElement[bool]) -> None:
    """A row goes last, once its files are gone and no conversion can write more of them."""
    query = select(Media.id, Media.folder).where(Media.discard_at < func.now(), *conditions)
    for media_id, folder in session.execute(query).all():
        is_idle = session.scalar(select(func.pg_try_advisory_xact_lock(-media_id)))
        files.remove_drafts(media_dir, folder)
        shutil.rmtree(media_dir / folder, ignore_errors=True)
        if is_idle and (media_dir / folder).exists():
            logger.warning("the files of upload %d cannot be removed; trying again", media_id)
        elif is_idle:
            session.execute(delete(Media).where(Media.id == media_id))
