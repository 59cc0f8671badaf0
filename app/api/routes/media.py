"""A video's file."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import FileResponse

from app.api.bodies import body_limit
from app.api.dependencies import AppSettings, Db, PathId
from app.api.file_bodies import FILE_BODY
from app.api.media_files import MEDIA_TYPES, Folder, MediaName, StillFrame, media_response
from app.api.roles import Admin, Anyone, Researcher
from app.api.uploads import receive_upload
from app.limits import MAX_UPLOAD_BYTES
from app.services.videos.media import files, replacing, uploads
from app.services.videos.media.schemas import FingerprintedMedia, MediaOut

router = APIRouter(tags=["media"])


@router.put("/videos/{video_id}/media", status_code=202, openapi_extra=FILE_BODY)
@body_limit(MAX_UPLOAD_BYTES)
async def upload_media(
    video_id: PathId, request: Request, db: Db, settings: AppSettings, admin: Admin
) -> MediaOut:
    """Send the video file as the body. A worker then measures it, and makes a playable copy."""
    return await receive_upload(db, settings.media_dir, admin.id, video_id, request)


@router.get("/videos/{video_id}/media")
def get_media(video_id: PathId, db: Db, settings: AppSettings, _: Researcher) -> FingerprintedMedia:
    with db.snapshot() as session:
        status = uploads.media_status(session, video_id)
        folder = settings.media_dir / uploads.newest_upload(session, video_id).folder
    return FingerprintedMedia(**dict(status), fingerprint=files.original_fingerprint(folder))


@router.post("/videos/{video_id}/media/accept")
def accept_media(video_id: PathId, db: Db, admin: Admin) -> MediaOut:
    """Takes an upload that does not fit the video. Positions and frames stay as is."""
    with db.transaction() as session:
        replacing.accept_media(session, admin.id, video_id)
        return uploads.media_status(session, video_id)


@router.head("/media/{folder}/{name}", include_in_schema=False)
@router.get(
    "/media/{folder}/{name}",
    response_class=FileResponse,
    responses={200: {"content": {kind: {} for kind in MEDIA_TYPES.values()}}},
)
def get_media_file(
    folder: Folder,
    name: MediaName,
    db: Db,
    settings: AppSettings,
    caller: Anyone,
    key: Annotated[str, Query(pattern="^[0-9a-f]{0,32}$", description="An invited player's.")] = "",
    frame: StillFrame = 0,
) -> Response:
    """The addresses in `playback`. A player's need no credentials, and end with their access.

    For a video that is not open, admins and researchers send their key as everywhere else.
    """
    return media_response(db, settings.media_dir / folder / name, caller, key, frame)
