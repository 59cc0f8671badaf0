"""A video's uploads, and what they give to other features."""

from collections.abc import Iterable
from datetime import timedelta
from urllib.parse import urlencode

from sqlalchemy import ColumnElement, Exists, ScalarSelect, exists, func, select, update
from sqlalchemy.orm import InstrumentedAttribute, Session

from app.consensus.model import Floats
from app.errors import NotFound
from app.formats.video.measures import Measures
from app.services.accounts.audit import record
from app.services.videos.catalog import get_video
from app.services.videos.media import files
from app.services.videos.media.measures import adopt_measures, work_on
from app.services.videos.media.schemas import FileMeasures, MediaOut, Playback
from app.storage.access import media_key
from app.storage.arrays import unpack_arrays
from app.storage.database import send_after_commit
from app.storage.following import update_following
from app.storage.jobs.names import LONG_QUEUE, TRANSCODE, Job
from app.storage.tables.media import IS_KEPT, IS_PLAYABLE, Media
from app.storage.tables.trajectories import Trajectory

# Players in mid-game still load the old copy.
_GRACE = timedelta(days=1)


def add_upload(session: Session, key_id: int, video_id: int, folder: str, size: int) -> None:
    """Replaces any upload that is not ready. One that is stays in play until this one is."""
    video = get_video(session, video_id, lock=True)
    if playable_media(session, video_id):
        work = work_on(session, video).words() or "no work"
        record(
            session,
            key_id,
            "uploaded",
            f"a file to replace that of video {video_id}, which has {work}",
        )
    unready = update(Media).where(Media.video_id == video_id, IS_KEPT, Media.state != "ready")
    session.execute(unready.values(discard_at=func.now()))
    media = Media(video_id=video_id, folder=folder, size=size)
    session.add(media)
    session.flush()
    send_after_commit(session, Job(TRANSCODE, media.id, LONG_QUEUE))


def make_playable(session: Session, media: Media) -> None:
    """Gives the video the upload's measures. The caller holds the video's lock."""
    video = get_video(session, media.video_id)
    is_first = playable_media(session, video.id) is None
    notes = adopt_measures(session, video, Measures.model_validate(media.measures), is_first)
    before = (Trajectory.video_id == video.id) & (Trajectory.created_at < media.created_at)
    if plays := session.scalar(select(func.count()).where(before)):
        notes.append(f"the video had plays before this upload, and keeps them all: {plays:,}")
    earlier = update(Media).where(Media.video_id == video.id, IS_PLAYABLE)
    session.execute(earlier.values(discard_at=func.now() + _GRACE))
    media.state, media.error, media.warnings = "ready", None, [*media.warnings, *notes]
    update_following(session, video)


def media_status(session: Session, video_id: int) -> MediaOut:
    get_video(session, video_id)
    media = newest_upload(session, video_id)
    derived = {"can_accept": is_held(media), "playback": playback(session, video_id)}
    stored = {name: getattr(media, name) for name in MediaOut.model_fields.keys() - derived}
    return MediaOut.model_validate(stored | derived)


def newest_uploads(session: Session, video_ids: Iterable[int]) -> dict[int, Media]:
    """By video id, for those that have one."""
    kept = select(Media).where(Media.video_id.in_(video_ids), IS_KEPT).order_by(Media.id)
    return {media.video_id: media for media in session.scalars(kept)}


def playable_media(session: Session, video_id: int) -> Media | None:
    return session.scalar(select(Media).where(Media.video_id == video_id, IS_PLAYABLE))


def playable_measures(session: Session, video_id: int) -> FileMeasures | None:
    media = playable_media(session, video_id)
    return FileMeasures.model_validate(media.measures) if media else None


def has_playable_media(video_id: int | ColumnElement[int] | InstrumentedAttribute[int]) -> Exists:
    return exists().where(Media.video_id == video_id, IS_PLAYABLE)


def playable_media_id(video_id: InstrumentedAttribute[int]) -> ScalarSelect[int]:
    return select(Media.id).where(Media.video_id == video_id, IS_PLAYABLE).scalar_subquery()


def playback(session: Session, video_id: int, player_id: int | None = None) -> Playback | None:
    """An invited player's addresses carry a key, which ends with the invitation."""
    media = playable_media(session, video_id)
    if media is None or media.playback is None:
        return None
    folder = f"/api/v1/media/{media.folder}"
    key = player_id and session.scalar(media_key(video_id, player_id))
    url = _address(f"{folder}/{files.COPY}", key=key)
    frame = get_video(session, video_id).first_frame
    still_url = _address(f"{folder}/{files.STILL}", key=key, frame=frame)
    return Playback(url=url, still_url=still_url, **media.playback)


def frame_times(session: Session, video_id: int) -> Floats | None:
    """When each frame was filmed, in seconds from the first. None without a media file."""
    query = select(Media.frame_times).where(Media.video_id == video_id, IS_PLAYABLE)
    packed = session.scalar(query)
    return None if packed is None else unpack_arrays(packed)["seconds"]


def _address(path: str, **query: object) -> str:
    given = urlencode({name: value for name, value in query.items() if value})
    return f"{path}?{given}" if given else path


def newest_upload(session: Session, video_id: int) -> Media:
    media = newest_uploads(session, [video_id]).get(video_id)
    if media is None:
        raise NotFound(f"video {video_id} has no media file yet", field="video_id")
    return media


def is_held(media: Media) -> bool:
    """It can be played, but does not fit what rests on the video."""
    return media.state == "failed" and media.measures is not None
