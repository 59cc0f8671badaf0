"""Positions that an admin has fixed. `flow` solves the rest around them."""

from collections.abc import Sequence

from pydantic import AliasPath, Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.errors import InvalidInput, NotFound
from app.schemas import Frame, Input, Name, Output, Pixels
from app.services.accounts.audit import record
from app.services.videos.catalog import get_video
from app.services.videos.geometry import Geometry
from app.storage.due import request_recompute_if_ready
from app.storage.tables.videos import Ant, Pin


class NewPin(Input):
    ant: Name = Field(examples=["queen"])
    frame: Frame = Field(description="One of the video's steps.", examples=[100])
    x: Pixels = Field(examples=[194.5])
    y: Pixels = Field(examples=[169.4])


class PinOut(Output):
    id: int
    ant: str = Field(validation_alias=AliasPath("ant", "name"))
    frame: int
    x: float | None = Field(description="Null where a check found the ant out of view.")
    y: float | None


def list_pins(session: Session, video_id: int) -> Sequence[Pin]:
    get_video(session, video_id)
    query = select(Pin).join(Pin.ant).where(Ant.video_id == video_id)
    return session.scalars(query.order_by(Pin.frame, Pin.ant_id)).all()


def place_pin(session: Session, key_id: int, video_id: int, new: NewPin) -> Pin:
    """Replaces the ant's pin in that frame, if it has one."""
    video = get_video(session, video_id, lock=True)
    ant = named_ant(session, video_id, new.ant)
    pin = set_pin(session, Geometry.of(video), ant, new.frame, (new.x, new.y))
    _note_change(session, key_id, video_id, "pinned", pin)
    return pin


def named_ant(session: Session, video_id: int, name: str) -> Ant:
    ant = session.scalar(select(Ant).filter_by(video_id=video_id, name=name))
    if ant is None:
        raise InvalidInput(f"video {video_id} has no ant named {name!r}", field="ant")
    return ant


def set_pin(
    session: Session, geometry: Geometry, ant: Ant, frame: int, point: tuple[float, float] | None
) -> Pin:
    """With no `point`, the ant is out of view until its next pin. The caller locks the video."""
    x, y = point or (None, None)
    geometry.check_point(frame, x, y)
    geometry.check_in_part(frame, "frame")
    if frame not in geometry.steps:
        message = f"{frame} is not a step; this video has one every {geometry.frame_step} frames"
        raise InvalidInput(message, field="frame")
    pin = session.scalar(select(Pin).filter_by(ant_id=ant.id, frame=frame))
    pin = pin or Pin(ant=ant, frame=frame)
    pin.x, pin.y, pin.watched_from = x, y, None
    session.add(pin)
    return pin


def remove_pin(session: Session, key_id: int, video_id: int, pin_id: int) -> None:
    get_video(session, video_id, lock=True)
    pin = session.get(Pin, pin_id)
    if pin is None or pin.ant.video_id != video_id:
        raise NotFound(f"video {video_id} has no pin {pin_id}", field="pin_id")
    _note_change(session, key_id, video_id, "unpinned", pin)
    session.delete(pin)


def _note_change(session: Session, key_id: int, video_id: int, action: str, pin: Pin) -> None:
    record(session, key_id, action, f"ant {pin.ant.name} in frame {pin.frame} of video {video_id}")
    request_recompute_if_ready(session, video_id)
