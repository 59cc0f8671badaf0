"""What an admin can do with an upload that is held because it does not fit its video."""

from sqlalchemy import delete, func
from sqlalchemy.orm import Session

from app.errors import Conflict
from app.limits import MAX_NAME_LENGTH
from app.services.accounts.audit import record
from app.services.videos.catalog import create_video, get_video
from app.services.videos.media.measures import work_on
from app.services.videos.media.uploads import (
    is_held,
    make_playable,
    newest_upload,
    playable_media,
)
from app.services.videos.schemas import NewVideo
from app.storage.due import request_recompute_if_ready
from app.storage.tables.campaigns import Count
from app.storage.tables.media import Media
from app.storage.tables.videos import Video


def accept_media(session: Session, key_id: int, video_id: int) -> None:
    """Takes the upload as the right file. All stays, but for counts made on an earlier one."""
    video = get_video(session, video_id, lock=True)
    if newest_upload(session, video_id).state == "ready":
        return
    media, work = _held_upload(session, video_id), work_on(session, video)
    is_replacing = playable_media(session, video_id) is not None
    make_playable(session, media)
    if is_replacing:
        session.execute(delete(Count).filter_by(video_id=video_id))
        request_recompute_if_ready(session, video_id)
        note = "this file was accepted though it differs from the one before, on which the "
        media.warnings = [*media.warnings, f"{note}earlier ants, plays and versions were made"]
    subject = f"a file that differs for video {video_id}, which had {work.words() or 'no work'}"
    record(session, key_id, "accepted", subject)


def move_to_new_video(session: Session, key_id: int, video_id: int) -> Video:
    """The new video is closed and not set up. The old one keeps its file and all else."""
    old = get_video(session, video_id, lock=True)
    media = _held_upload(session, video_id)
    ending = " (new file)"
    name = old.name[: MAX_NAME_LENGTH - len(ending)] + ending
    video = create_video(session, NewVideo.draft(name=name, min_submissions=old.min_submissions))
    media.video_id = video.id
    make_playable(session, media)
    record(session, key_id, "moved", f"the new file of video {video_id} to video {video.id}")
    return video


def discard_upload(session: Session, key_id: int, video_id: int) -> None:
    """Of an upload that failed. An earlier file stays in play."""
    get_video(session, video_id, lock=True)
    media = newest_upload(session, video_id)
    if media.state != "failed":
        raise Conflict("only an upload that failed can be discarded", field="video_id")
    media.discard_at = func.now()
    record(session, key_id, "discarded", f"the new file of video {video_id}")


def _held_upload(session: Session, video_id: int) -> Media:
    media = newest_upload(session, video_id)
    if not is_held(media):
        is_ready = media.state == "ready"
        reason = media.error or ("it is in use" if is_ready else "it has not been measured yet")
        raise Conflict(f"this upload cannot be accepted: {reason}", field="video_id")
    return media
