"""Which videos the computer must follow. Postgres records it; a job only wakes a worker."""

from collections import Counter
from datetime import timedelta
from typing import Any

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from app.storage.database import send_after_commit
from app.storage.due import request_recompute
from app.storage.jobs.names import FOLLOW, LONG_QUEUE, Job
from app.storage.references import COMPUTER, has_reference, retire_reference
from app.storage.tables.following import IS_UNDER_WAY, Following
from app.storage.tables.media import IS_PLAYABLE, Media
from app.storage.tables.videos import Video

# A worker reports every second. A job sent needlessly finds nothing to take, and ends.
_SILENCE = timedelta(seconds=20)


def update_following(session: Session, video: Video, *, anew: bool = False) -> None:
    """Starts, restarts or ends the following, as the video now needs. Hold the video's lock.

    Call it after any change to the video's settings, media, ants or tracker, and before asking
    for a run. Earlier tracks of the same file stand until the new ones are whole.
    """
    wanted = _inputs(session, video)
    earlier = session.scalar(select(Following.inputs).filter_by(video_id=video.id))
    if wanted == earlier and not anew:
        return
    session.execute(delete(Following).filter_by(video_id=video.id))
    if not (wanted and earlier and wanted["media"] == earlier["media"]):
        drop_computer_tracks(session, video)
    video.retired_version = video.full_until = None
    if wanted:
        following = Following(video_id=video.id, inputs=wanted)
        session.add(following)
        session.flush()
        send_follow_after_commit(session, following.id)


def drop_computer_tracks(session: Session, video: Video) -> None:
    """Versions that rest on them keep them."""
    if retire_reference(session, video.id, COMPUTER):
        request_recompute(session, video.id)


def send_follow_after_commit(session: Session, following_id: int) -> None:
    send_after_commit(session, Job(FOLLOW, following_id, LONG_QUEUE))


def sweep_followings(session: Session) -> None:
    """Sends a job again for each that is silent, since the broker may lose any job."""
    silent = select(Following.id).where(IS_UNDER_WAY, Following.touched_at < func.now() - _SILENCE)
    resent = update(Following).where(Following.id.in_(silent.with_for_update(skip_locked=True)))
    for row_id in session.scalars(resent.values(touched_at=func.now()).returning(Following.id)):
        send_follow_after_commit(session, row_id)


def _inputs(session: Session, video: Video) -> dict[str, Any] | None:
    """What the tracks rest on. None where there is nothing to follow."""
    if not (video.auto_track and video.ants) or has_reference(session, video.id, "tracker"):
        return None
    media_id = session.scalar(select(Media.id).where(Media.video_id == video.id, IS_PLAYABLE))
    if media_id is None:
        return None
    # The look is learned where most ants are listed. One listed elsewhere is found without help.
    listed = Counter(ant.frame for ant in video.ants)
    fullest = min(listed, key=lambda frame: (-listed[frame], frame))
    examples = sorted([ant.frame, ant.x, ant.y] for ant in video.ants if ant.frame == fullest)
    settings = ("ant_length", "outline", "first_frame", "last_frame")
    return {"media": media_id, "examples": examples} | {n: getattr(video, n) for n in settings}
