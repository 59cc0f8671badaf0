"""A video's file."""

from typing import Annotated, Literal

from fastapi import APIRouter, Path, Request
from fastapi.responses import FileResponse

from app.api.bodies import body_limit
from app.api.dependencies import AppSettings, Db, PathId
from app.api.file_bodies import FILE_BODY
from app.api.roles import Admin, Researcher
from app.api.uploads import receive_upload
from app.errors import NotFound
from app.limits import MAX_UPLOAD_BYTES
from app.services.videos.media import files, uploads
from app.services.videos.media.schemas import MediaOut

router = APIRouter(tags=["media"])

_TYPES = {files.COPY: "video/mp4", files.STILL: "image/jpeg"}
_HEADERS = {"Cache-Control": "private, max-age=31536000, immutable"}
Folder = Annotated[str, Path(pattern=files.FOLDER_PATTERN)]


@router.put("/videos/{video_id}/media", status_code=202, openapi_extra=FILE_BODY)
@body_limit(MAX_UPLOAD_BYTES)
async def upload_media(
    video_id: PathId, request: Request, db: Db, settings: AppSettings, _: Admin
) -> MediaOut:
    """Send the video file as the body. A worker then measures it, and makes a playable copy."""
    return await receive_upload(db, settings.media_dir, video_id, request)


@router.get("/videos/{video_id}/media")
def get_media(video_id: PathId, db: Db, _: Researcher) -> MediaOut:
    with db.snapshot() as session:
        return uploads.media_status(session, video_id)


@router.post("/videos/{video_id}/media/accept")
def accept_media(video_id: PathId, db: Db, _: Admin) -> MediaOut:
    """Takes an upload whose size or length is not the video's. Positions and frames stay as is."""
    with db.transaction() as session:
        uploads.accept_media(session, video_id)
        return uploads.media_status(session, video_id)


@router.head("/media/{folder}/{name}", include_in_schema=False)
@router.get(
    "/media/{folder}/{name}",
    response_class=FileResponse,
    responses={200: {"content": {kind: {} for kind in _TYPES.values()}}},
)
def get_media_file(
    folder: Folder, name: Literal["video.mp4", "still.jpg"], settings: AppSettings
) -> FileResponse:
    """The addresses in `playback`. They cannot be guessed, and need no credentials."""
    path = settings.media_dir / folder / name
    if not path.is_file():
        raise NotFound("there is no such file; it may have been replaced", field="folder")
    return FileResponse(path, media_type=_TYPES[name], headers=_HEADERS)
