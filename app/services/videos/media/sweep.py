"""Sends again the uploads that are still due, and deletes the files of replaced ones."""

import shutil
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from app.services.videos.media import files
from app.services.videos.media.uploads import IS_KEPT
from app.storage.database import send_after_commit
from app.storage.jobs.names import LONG_QUEUE, TRANSCODE, Job
from app.storage.tables.media import Media

IS_DUE = IS_KEPT & Media.state.in_(["queued", "processing"])
# A worker reports every second. A job sent needlessly finds the lock taken, and ends.
_SILENCE = timedelta(seconds=10)


def sweep_media(session: Session, media_dir: Path) -> None:
    silent = select(Media.id).where(IS_DUE, Media.touched_at < func.now() - _SILENCE)
    resent = update(Media).where(Media.id.in_(silent.with_for_update(skip_locked=True)))
    for media_id in session.scalars(resent.values(touched_at=func.now()).returning(Media.id)):
        send_after_commit(session, Job(TRANSCODE, media_id, LONG_QUEUE))
    # A worker that is still on a replaced upload gets the time to notice.
    is_over = (Media.discard_at < func.now()) & (Media.touched_at < func.now() - _SILENCE)
    for folder in session.scalars(delete(Media).where(is_over).returning(Media.folder)):
        with suppress(FileNotFoundError):
            shutil.rmtree(media_dir / folder)
    files.remove_abandoned_drafts(media_dir)
