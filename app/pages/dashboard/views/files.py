"""Uploads. Each file is a request's whole body, so that it can be streamed."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool

from app.api.bodies import body_limit
from app.api.dependencies import AppSettings, PathId
from app.api.file_bodies import file_chunks
from app.api.uploads import receive_upload
from app.formats.source import Source
from app.limits import MAX_BODY_BYTES, MAX_TRACKS_BYTES, MAX_UPLOAD_BYTES
from app.pages.dashboard.addresses import address
from app.pages.dashboard.forms import Outcome
from app.pages.dashboard.visits import Change, Reader, Visit
from app.services.campaigns.overview import video_header
from app.services.plays.imports import import_plays_file
from app.services.videos.catalog import get_video
from app.services.videos.media import replacing
from app.services.videos.media.measures import work_on
from app.services.videos.media.uploads import playable_media
from app.services.videos.references.loading import load_reference, remove_reference
from app.storage.references import Kind, current_reference
from app.wording import counted

router = APIRouter(prefix="/videos/{video_id}")

FileName = Annotated[str, Query(max_length=255)]


@router.get("/files")
def files_page(video_id: PathId, visit: Reader) -> Response:
    with visit.db.snapshot() as session:
        return visit.page(
            "video/files.html",
            **video_header(session, video_id),
            resting=work_on(session, get_video(session, video_id)),
            is_playable=playable_media(session, video_id) is not None,
            tracker=current_reference(session, video_id, "tracker"),
            truth=current_reference(session, video_id, "truth"),
        )


@router.put("/files/media")
@body_limit(MAX_UPLOAD_BYTES)
async def upload_media(video_id: PathId, visit: Change, settings: AppSettings) -> Response:
    await receive_upload(visit.db, settings.media_dir, visit.key.id, video_id, visit.request)
    return await run_in_threadpool(visit.done, "The file has arrived. You may leave this page.")


@router.post("/accept-media")
def accept_upload(video_id: PathId, visit: Change) -> Response:
    with visit.db.transaction() as session:
        replacing.accept_media(session, visit.key.id, video_id)
    return visit.done("The file is in use.")


@router.post("/move-media")
def move_upload(video_id: PathId, visit: Change) -> Response:
    with visit.db.transaction() as session:
        video = replacing.move_to_new_video(session, visit.key.id, video_id)
    return visit.done(f"Created “{video.name}”.", address("videos", video.id, "setup"))


@router.post("/discard-media")
def discard_upload(video_id: PathId, visit: Change) -> Response:
    with visit.db.transaction() as session:
        replacing.discard_upload(session, visit.key.id, video_id)
    return visit.done("Discarded the upload.")


@router.put("/files/plays")
@body_limit(MAX_BODY_BYTES)
async def upload_plays(video_id: PathId, visit: Change, name: FileName = "the file") -> Response:
    return await run_in_threadpool(_store_plays, visit, video_id, await _source(visit, name))


@router.put("/files/{kind}")
@body_limit(MAX_TRACKS_BYTES)
async def upload_tracks(
    video_id: PathId, kind: Kind, visit: Change, name: FileName = "the file"
) -> Response:
    return await run_in_threadpool(_store_tracks, visit, video_id, kind, await _source(visit, name))


@router.post("/files/{kind}/remove")
def remove_tracks(video_id: PathId, kind: Kind, visit: Change) -> Response:
    with visit.db.transaction() as session:
        remove_reference(session, video_id, kind)
    return visit.done("Removed the tracks.")


async def _source(visit: Visit, name: str) -> Source:
    return Source(name, b"".join([chunk async for chunk in file_chunks(visit.request)]))


def _store_plays(visit: Visit, video_id: int, source: Source) -> Response:
    with visit.db.transaction() as session:
        counts = import_plays_file(session, video_id, source)
    notice = f"Added {counted(counts.added, 'play')}; {counts.skipped:,} were there already."
    return visit.report(Outcome(notice, source.warnings))


def _store_tracks(visit: Visit, video_id: int, kind: Kind, source: Source) -> Response:
    with visit.db.transaction() as session:
        loaded = load_reference(session, video_id, kind, source)
    notice = f"Loaded {counted(len(loaded.names), 'track')}."
    if loaded.ants_added:
        notice += f" They gave the video {counted(loaded.ants_added, 'ant')}."
    return visit.report(Outcome(notice, loaded.warnings))
