"""Serves an upload's playable copy and its still, for the API and the dashboard."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

import fastapi
from fastapi.responses import FileResponse

from app.errors import NotFound
from app.schemas import Frame
from app.services.accounts.keys import Caller
from app.services.videos.media import files
from app.services.videos.media.stills import read_still
from app.services.videos.media.visibility import may_fetch
from app.storage.database import Database

Folder = Annotated[str, fastapi.Path(pattern=files.FOLDER_PATTERN)]
MediaName = Literal["video.mp4", "still.jpg"]
StillFrame = Annotated[
    Frame, fastapi.Query(description="That of `still.jpg`; for players, the part's first.")
]
MEDIA_TYPES = {files.COPY: "video/mp4", files.STILL: "image/jpeg"}
_HEADERS = {"Cache-Control": "private, max-age=31536000, immutable"}


def media_response(
    db: Database, path: Path, caller: Caller | None, media_key: str = "", frame: int = 0
) -> fastapi.Response:
    """A file that the caller may not fetch gives the same error as a missing one."""
    with db.transaction() as session:
        is_allowed = may_fetch(session, path.parent.name, caller, media_key, frame)
    if is_allowed and frame and path.name == files.STILL:
        if still := read_still(path.parent, frame):
            return fastapi.Response(still, media_type=MEDIA_TYPES[path.name], headers=_HEADERS)
    elif is_allowed:
        with suppress(FileNotFoundError):
            kind = MEDIA_TYPES[path.name]
            return FileResponse(path, media_type=kind, headers=_HEADERS, stat_result=path.stat())
    raise NotFound("there is no such file; it may have been replaced", field="folder")
