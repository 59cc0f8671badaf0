"""Any frame of an upload, as a JPEG of the video's own size."""

from functools import lru_cache
from pathlib import Path
from threading import Semaphore

from sqlalchemy.orm import Session

from app.services.videos.catalog import get_video
from app.services.videos.media import files
from app.services.videos.media.uploads import playable_media

_DECODERS = Semaphore(2)  # each holds many whole pictures


def read_still(folder: Path, frame: int) -> bytes | None:
    """None if the upload's folder or the frame does not exist."""
    try:
        return _decoded(folder, frame) if frame else (folder / files.STILL).read_bytes()
    except FileNotFoundError:
        return None


def first_still(session: Session, media_dir: Path, video_id: int) -> bytes | None:
    """Of the first frame of the part to track. None without a media file."""
    media, video = playable_media(session, video_id), get_video(session, video_id)
    return read_still(media_dir / media.folder, video.first_frame or 0) if media else None


@lru_cache(maxsize=8)  # every counting player asks for the same one
def _decoded(folder: Path, frame: int) -> bytes | None:
    from PIL import Image  # only now, since these load the codecs

    from app.formats.video.copies import still_of

    with _DECODERS, Image.open(folder / files.STILL) as first:
        return still_of(folder / files.COPY, frame, first.size)
