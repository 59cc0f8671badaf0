"""How the computer's following stands, and the ants that it sees but the list lacks."""

from math import dist
from typing import Literal

from pydantic import Field
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.errors import Conflict
from app.schemas import Output
from app.services.results.versions import current_version
from app.services.videos.catalog import get_video
from app.storage.arrays import unpack_arrays
from app.storage.following import update_following
from app.storage.references import has_reference
from app.storage.tables.following import Following, FollowingPart
from app.storage.tables.videos import Video

_SAME_ANT = 0.5  # ant lengths
_PLAYERS = "Players follow the ants instead, or you do under Check."
_DETAILS = {
    "waiting": "The computer will follow the ants as soon as a worker is free.",
    "following": "The computer is following the ants.",
    "done": "The computer has followed the ants.",
    "stepped_back": f"The computer cannot follow these ants: {{}}. {_PLAYERS}",
    "failed": f"The computer's following failed: {{}}. {_PLAYERS}",
}


class UnlistedAnt(Output):
    frame: int = Field(description="The first step at which it is seen.", examples=[1200])
    x: float = Field(examples=[31.5])
    y: float = Field(examples=[402.0])
    frames_seen: int = Field(examples=[850])


class FollowingOut(Output):
    state: Literal["off", "waiting", "following", "done", "stepped_back", "failed"]
    detail: str = Field(description="The state, as a sentence.")
    share_done: float = 0
    parts: int = Field(default=0, description="Of the video, while it is being followed.")
    parts_done: int = 0
    measured_ant_length: float | None = Field(
        default=None, description="In the picture, where that is far from `ant_length`."
    )
    unlisted: list[UnlistedAnt] = Field(
        description="Ants that are tracked but not listed, such as those that enter later."
    )


def following_status(session: Session, video_id: int) -> FollowingOut:
    video = get_video(session, video_id)
    following = session.scalar(select(Following).filter_by(video_id=video_id))
    unlisted = _unlisted(session, video)
    if following is None:
        state, detail = _not_begun(session, video)
        return FollowingOut(state=state, detail=detail, unlisted=unlisted)
    figures = func.count(), func.count(FollowingPart.tracklets), func.avg(FollowingPart.progress)
    query = select(*figures).where(FollowingPart.following_id == following.id)
    parts, parts_done, share = session.execute(query).one()
    return FollowingOut(
        state=following.state,
        detail=_DETAILS[following.state].format(following.reason),
        share_done=1 if following.state == "done" else min(share or 0, 0.99),
        parts=parts,
        parts_done=parts_done,
        measured_ant_length=following.measured_length,
        unlisted=unlisted,
    )


def restart_following(session: Session, video_id: int) -> None:
    video = get_video(session, video_id, lock=True)
    update_following(session, video, anew=True)
    if not session.scalar(select(Following.id).filter_by(video_id=video_id)):
        raise Conflict(_not_begun(session, video)[1], field="video_id")


def _not_begun(session: Session, video: Video) -> tuple[Literal["off", "waiting"], str]:
    if not video.auto_track:
        return "off", "The computer does not follow this video's ants, since auto_track is off."
    if has_reference(session, video.id, "tracker"):
        return "off", "The loaded tracker's file is used, and not the computer's own following."
    return "waiting", "The computer will follow the ants once the video has a file and ants."


def _unlisted(session: Session, video: Video) -> list[UnlistedAnt]:
    """As the current version found them, without those that have been listed since."""
    version = current_version(session, video.id)
    if version is None or version.spans is None:
        return []
    reach = _SAME_ANT * video.ant_length
    return [
        UnlistedAnt(frame=frame, x=round(x, 1), y=round(y, 1), frames_seen=seen)
        for frame, x, y, seen in unpack_arrays(version.spans).get("unlisted", ())
        if 0 <= x <= (video.width or 0) and 0 <= y <= (video.height or 0)
        if not any(a.frame == frame and dist((a.x, a.y), (x, y)) < reach for a in video.ants)
    ]
