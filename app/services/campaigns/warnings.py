"""What seems off about a video, for the admin to see on its summary."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from app.analysis.ant_length import LengthEstimate, estimates_from_clicks, length_warning
from app.services.results.following import FollowingOut, following_status
from app.services.videos.geometry import Geometry
from app.services.videos.media.schemas import FileMeasures
from app.services.videos.media.uploads import playable_media
from app.storage.plays import IS_ACCEPTED, load_plays
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Video
from app.wording import counted

# These bound the work of one page.
_FIRST_PLAYS, _MOST_CLICKS = 400, 50_000


class VideoWarning(NamedTuple):
    """`mend_in` is the part of the video's settings where it is put right."""

    text: str
    mend_in: Literal["setup", "files"]


def video_warnings(session: Session, video: Video) -> Iterator[VideoWarning]:
    following = following_status(session, video.id)
    if text := length_warning(video.ant_length, _length_estimates(session, video, following)):
        yield VideoWarning(text, "setup")
    media = playable_media(session, video.id)
    if media is None:
        return
    clear = FileMeasures.model_validate(media.measures).clear_frames
    if clear and not video.needs_setup and (blank := clear[0] - Geometry.of(video).part.start) > 0:
        text = f"the part to track begins with {counted(blank, 'blank frame')}"
        yield VideoWarning(f"{text}, so no ant can be counted there", "setup")
    for text in media.warnings:
        if "(capture_fps)" not in text:
            yield VideoWarning(text, "files")
        elif video.capture_fps is None:  # it asks for one
            yield VideoWarning(text, "setup")


def _length_estimates(
    session: Session, video: Video, following: FollowingOut
) -> Iterator[LengthEstimate]:
    """Every source of an ant's length, best first."""
    if pixels := following.measured_ant_length:  # given only where it rules the length out
        yield LengthEstimate("the listed ants look otherwise in the picture", *[pixels] * 3)
    yield from estimates_from_clicks(list(load_plays(session, _sample_of_plays(session, video))))


def _sample_of_plays(session: Session, video: Video) -> ColumnElement[bool]:
    """The plays of the video's beginning, where the most players have followed the same ants."""
    query = select(Trajectory.id, Trajectory.point_count).filter_by(video_id=video.id)
    query = query.where(IS_ACCEPTED).order_by(Trajectory.first_frame, Trajectory.ant_id)
    rows = session.execute(query.order_by(Trajectory.id).limit(_FIRST_PLAYS)).all()
    totals = accumulate(row.point_count for row in rows)
    return Trajectory.id.in_(
        row.id for row, n in zip(rows, totals, strict=True) if n <= _MOST_CLICKS
    )
