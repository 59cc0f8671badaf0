"""Uploads. Each file is a request's whole body, so that it can be streamed."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from pydantic import Field

from app.api.bodies import body_limit
from app.api.dependencies import AppSettings, PathId
from app.api.file_bodies import file_chunks
from app.api.tracks_files import LoadOptions, receive_reference
from app.api.uploads import receive_upload
from app.formats.alignment import Alignment
from app.formats.source import Source
from app.limits import MAX_BODY_BYTES, MAX_TRACKS_BYTES, MAX_UPLOAD_BYTES
from app.pages.dashboard.addresses import address
from app.pages.dashboard.forms import Outcome
from app.pages.dashboard.viewer import Moment, MomentQuery, viewer_config
from app.pages.dashboard.visits import Change, Reader, Visit
from app.services.campaigns.overview import video_header
from app.services.plays.imports import import_plays_file
from app.services.videos.catalog import get_video
from app.services.videos.media import replacing
from app.services.videos.media.measures import work_on
from app.services.videos.media.uploads import playable_media
from app.services.videos.references.fit import starts_of
from app.services.videos.references.loading import get_reference, remove_reference
from app.services.videos.references.preview import positions_around
from app.storage.references import Kind, current_reference, reference_tracks
from app.wording import counted

router = APIRouter(prefix="/videos/{video_id}")


class Upload(LoadOptions):
    name: str = Field(default="the file", max_length=255)


@router.get("/files")
def files_page(video_id: PathId, visit: Reader) -> Response:
    with visit.db.snapshot() as session:
        video = get_video(session, video_id)
        return visit.page(
            "video/files.html",
            **video_header(session, video_id),
            resting=work_on(session, video),
            viewer=viewer_config(session, video, Moment()),
            starts=[list(start) for start in starts_of(video)],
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
async def upload_plays(
    video_id: PathId, visit: Change, options: Annotated[Upload, Query()]
) -> Response:
    data = b"".join([chunk async for chunk in file_chunks(visit.request)])
    source = Source(options.name, data, options.encoding)
    return await run_in_threadpool(_store_plays, visit, video_id, source, options.alignment())


@router.put("/files/{kind}")
@body_limit(MAX_TRACKS_BYTES)
async def upload_tracks(
    video_id: PathId, kind: Kind, visit: Change, options: Annotated[Upload, Query()]
) -> Response:
    loaded = await receive_reference(visit.db, video_id, kind, visit.request, options, options.name)
    notice = f"Loaded {counted(len(loaded.names), 'track')}."
    if loaded.ants_added:
        notice += f" They gave the video {counted(loaded.ants_added, 'ant')}."
    return await run_in_threadpool(visit.report, Outcome(notice, loaded.warnings))


@router.get("/files/{kind}/positions")
def loaded_positions(video_id: PathId, kind: Kind, visit: Reader, moment: MomentQuery) -> Response:
    with visit.db.snapshot() as session:
        tracks = reference_tracks(get_reference(session, video_id, kind))
    return JSONResponse(positions_around(tracks, moment.frame))


@router.post("/files/{kind}/remove")
def remove_tracks(video_id: PathId, kind: Kind, visit: Change) -> Response:
    with visit.db.transaction() as session:
        remove_reference(session, video_id, kind)
    return visit.done("Removed the tracks.")


def _store_plays(visit: Visit, video_id: int, source: Source, alignment: Alignment) -> Response:
    with visit.db.transaction() as session:
        counts = import_plays_file(session, video_id, source, alignment)
    notice = f"Added {counted(counts.added, 'play')}; {counts.skipped:,} were there already."
    return visit.report(Outcome(notice, source.warnings))
