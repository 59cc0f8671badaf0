"""Receives a video's file. No database connection is held while it arrives."""

import shutil
from collections.abc import AsyncIterator
from pathlib import Path

from fastapi import Request
from fastapi.concurrency import run_in_threadpool

from app.api.file_bodies import declared_size, file_chunks
from app.errors import InvalidInput, Unavailable
from app.limits import MAX_UPLOAD_BYTES
from app.services.videos.catalog import get_video
from app.services.videos.media import files
from app.services.videos.media.schemas import MediaOut
from app.services.videos.media.uploads import add_upload, media_status
from app.storage.database import Database

_WRITE_BYTES = 2**20


async def receive_upload(
    db: Database, media_dir: Path, key_id: int, video_id: int, request: Request
) -> MediaOut:
    """Answers once the file and its row are both safe. On any failure, no file is left."""
    await run_in_threadpool(_check_video, db, video_id)
    folder = media_dir / files.new_folder_name()
    try:
        with files.draft(media_dir, folder.name) as draft:
            if declared_size(request) <= MAX_UPLOAD_BYTES:  # or reading it gives 413
                files.check_room(media_dir, declared_size(request))
            await _write(file_chunks(request), draft)
            return await run_in_threadpool(_store, db, key_id, video_id, draft, folder)
    except OSError as error:
        shutil.rmtree(folder, ignore_errors=True)
        raise Unavailable(f"the server cannot store the file: {error.strerror}") from None


def _check_video(db: Database, video_id: int) -> None:
    with db.transaction() as session:
        get_video(session, video_id)


async def _write(chunks: AsyncIterator[bytes], path: Path) -> None:
    with path.open("xb") as file:

        def write(block: bytearray) -> None:
            files.check_room(path.parent, len(block))
            file.write(block)

        block = bytearray()
        async for chunk in chunks:
            block += chunk
            if len(block) >= _WRITE_BYTES:
                await run_in_threadpool(write, block)
                block.clear()
        await run_in_threadpool(write, block)


def _store(db: Database, key_id: int, video_id: int, draft: Path, folder: Path) -> MediaOut:
    size = draft.stat().st_size
    if not size:
        raise InvalidInput("is empty; send the video file as the request's body", field="body")
    files.keep(draft, folder / files.ORIGINAL)
    try:
        with db.transaction() as session:
            add_upload(session, key_id, video_id, folder.name, size)
            return media_status(session, video_id)
    except Exception:
        shutil.rmtree(folder, ignore_errors=True)
        raise
