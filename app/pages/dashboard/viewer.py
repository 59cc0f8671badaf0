"""What a page tells the viewer's scripts."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Annotated, Any

from fastapi import Query
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from app.pages.dashboard.addresses import address, dashboard_media
from app.schemas import Frame, Id, Name, Pixels
from app.services.videos.geometry import Geometry
from app.services.videos.media.uploads import playback
from app.storage.tables.videos import Video

MOST_CHOSEN_ANTS = 50
_CHOSEN_AT_FIRST = 3


class Moment(BaseModel):
    """Where the viewer opens. With `x` and `y` it looks closely at a spot that lasts `until`."""

    ant: list[Name] = Field(default=[], max_length=MOST_CHOSEN_ANTS)
    frame: Frame = 0
    until: Frame | None = None
    x: Pixels | None = None
    y: Pixels | None = None
    play: Id | None = None
    version: Id | None = None


MomentQuery = Annotated[Moment, Query()]


def viewer_config(
    session: Session, video: Video, moment: Moment, names: Sequence[str] = ()
) -> dict[str, Any] | None:
    """None while the video has no size. `names` are the ants that can be chosen."""
    if video.width is None:
        return None
    copy = playback(session, video.id)
    if copy is not None:
        copy.url, copy.still_url = dashboard_media(copy.url), dashboard_media(copy.still_url)
    geometry = Geometry.of(video)
    frame = moment.frame or geometry.part.start
    until = frame if moment.until is None else moment.until
    is_spot = moment.x is not None and moment.y is not None
    chosen = [name for name in dict.fromkeys(moment.ant) if name in names]
    return {
        "base": address("videos", video.id),
        "geometry": asdict(geometry),
        "steps": {
            "first": geometry.part.start,
            "last": geometry.last_step,
            "step": video.frame_step,
        },
        "real_fps": video.real_fps,
        "ant_length": video.ant_length,
        "playback": copy and copy.model_dump(),
        "ants": chosen or names[:_CHOSEN_AT_FIRST],
        "most_ants": MOST_CHOSEN_ANTS,
        "frame": frame,
        "play": moment.play,
        "spot": {"x": moment.x, "y": moment.y, "until": until} if is_spot else None,
    }
