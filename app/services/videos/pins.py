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
    x: float
    y: float


def list_pins(session: Session, video_id: int) -> Sequence[Pin]:
    get_video(session, video_id)
    query = select(Pin).join(Pin.ant).where(Ant.video_id == video_id)
    return session.scalars(query.order_by(Pin.frame, Pin.ant_id)).all()


def place_pin(session: Session, key_id: int, video_id: int, new: NewPin) -> Pin:
    """Replaces the ant's pin in that frame, if it has one."""
    video = get_video(session, video_id, lock=True)
    geometry = Geometry.of(video)
    geometry.check_point(new.frame, new.x, new.y)
    geometry.check_in_part(new.frame, "frame")
    if new.frame not in geometry.steps:
        message = f"{new.frame} is not a step; this video has one every {video.frame_step} frames"
        raise InvalidInput(message, field="frame")
    ant = session.scalar(select(Ant).filter_by(video_id=video_id, name=new.ant))
    if ant is None:
        raise InvalidInput(f"video {video_id} has no ant named {new.ant!r}", field="ant")
    pin = session.scalar(select(Pin).filter_by(ant_id=ant.id, frame=new.frame))
    pin = pin or Pin(ant=ant, frame=new.frame)
    pin.x, pin.y = new.x, new.y
    session.add(pin)
    _note_change(session, key_id, video_id, "pinned", pin)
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
