"""A video's uploads, and what they give to other features."""

from collections.abc import Iterable
from datetime import timedelta
from pathlib import Path

from sqlalchemy import ColumnElement, Exists, ScalarSelect, exists, func, select, update
from sqlalchemy.orm import InstrumentedAttribute, Session

from app.consensus.model import Floats
from app.errors import Conflict, NotFound
from app.formats.video.measures import Measures
from app.services.videos.catalog import get_video
from app.services.videos.media import files
from app.services.videos.media.measures import adopt_measures
from app.services.videos.media.schemas import MediaOut, Playback
from app.storage.access import media_key
from app.storage.arrays import unpack_arrays
from app.storage.database import send_after_commit
from app.storage.jobs.names import LONG_QUEUE, TRANSCODE, Job
from app.storage.tables.media import Media
from app.storage.tables.trajectories import Trajectory

IS_KEPT = Media.discard_at.is_(None)
_IS_PLAYABLE = IS_KEPT & (Media.state == "ready")
# Players in mid-game still load the old copy.
_GRACE = timedelta(days=1)


def add_upload(session: Session, video_id: int, folder: str, size: int) -> None:
    """Replaces any upload that is not ready. One that is stays in play until this one is."""
    get_video(session, video_id, lock=True)
    unready = update(Media).where(Media.video_id == video_id, IS_KEPT, Media.state != "ready")
    session.execute(unready.values(discard_at=func.now()))
    media = Media(video_id=video_id, folder=folder, size=size)
    session.add(media)
    session.flush()
    send_after_commit(session, Job(TRANSCODE, media.id, LONG_QUEUE))


def make_playable(session: Session, media: Media) -> None:
    """Gives the video the upload's measures. The caller holds the video's lock."""
    video = get_video(session, media.video_id)
    notes = adopt_measures(session, video, Measures.model_validate(media.measures))
    before = (Trajectory.video_id == video.id) & (Trajectory.created_at < media.created_at)
    if plays := session.scalar(select(func.count()).where(before)):
        notes.append(f"the video had plays before this upload, and keeps them all: {plays:,}")
    earlier = update(Media).where(Media.video_id == video.id, _IS_PLAYABLE)
    session.execute(earlier.values(discard_at=func.now() + _GRACE))
    media.state, media.error, media.warnings = "ready", None, [*media.warnings, *notes]


def accept_media(session: Session, video_id: int) -> None:
    """Takes the upload as the right file, though its measures are not the video's."""
    get_video(session, video_id, lock=True)
    media = _newest(session, video_id)
    if media.state == "ready":
        return
    if not _can_accept(media):
        reason = media.error or "it has not been measured yet"
        raise Conflict(f"this upload cannot be accepted: {reason}", field="video_id")
    make_playable(session, media)


def media_status(session: Session, video_id: int) -> MediaOut:
    get_video(session, video_id)
    media = _newest(session, video_id)
    derived = {"can_accept": _can_accept(media), "playback": playback(session, video_id)}
    stored = {name: getattr(media, name) for name in MediaOut.model_fields.keys() - derived}
    return MediaOut.model_validate(stored | derived)


def newest_uploads(session: Session, video_ids: Iterable[int]) -> dict[int, Media]:
    """By video id, for those that have one."""
    kept = select(Media).where(Media.video_id.in_(video_ids), IS_KEPT).order_by(Media.id)
    return {media.video_id: media for media in session.scalars(kept)}


def playable_media(session: Session, video_id: int) -> Media | None:
    return session.scalar(select(Media).where(Media.video_id == video_id, _IS_PLAYABLE))


def has_playable_media(video_id: int | ColumnElement[int] | InstrumentedAttribute[int]) -> Exists:
    return exists().where(Media.video_id == video_id, _IS_PLAYABLE)


def playable_media_id(video_id: InstrumentedAttribute[int]) -> ScalarSelect[int]:
    return select(Media.id).where(Media.video_id == video_id, _IS_PLAYABLE).scalar_subquery()


def playback(session: Session, video_id: int, player_id: int | None = None) -> Playback | None:
    """An invited player's addresses carry a key, which ends with the invitation."""
    media = playable_media(session, video_id)
    if media is None or media.playback is None:
        return None
    folder = f"/api/v1/media/{media.folder}"
    key = player_id and session.scalar(media_key(video_id, player_id))
    url, still_url = (
        f"{folder}/{name}" + (f"?key={key}" if key else "") for name in (files.COPY, files.STILL)
    )
    return Playback(url=url, still_url=still_url, **media.playback)


def frame_times(session: Session, video_id: int) -> Floats | None:
    """When each frame was filmed, in seconds from the first. None without a media file."""
    query = select(Media.frame_times).where(Media.video_id == video_id, _IS_PLAYABLE)
    packed = session.scalar(query)
    return None if packed is None else unpack_arrays(packed)["seconds"]


def still_path(session: Session, media_dir: Path, video_id: int) -> Path | None:
    """The first frame, as a JPEG of the video's own size."""
    media = playable_media(session, video_id)
    path = media_dir / media.folder / files.STILL if media else None
    return path if path and path.is_file() else None


def _newest(session: Session, video_id: int) -> Media:
    media = newest_uploads(session, [video_id]).get(video_id)
    if media is None:
        raise NotFound(f"video {video_id} has no media file yet", field="video_id")
    return media


def _can_accept(media: Media) -> bool:
    return media.state == "failed" and media.measures is not None
