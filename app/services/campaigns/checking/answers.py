"""The answers of the person who checks a video. Each is stored as pins."""

from typing import Literal

from pydantic import Field
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.errors import InvalidInput
from app.schemas import Frame, Input, Name, Output, Pixels
from app.services.accounts.audit import record
from app.services.videos.catalog import get_video
from app.services.videos.geometry import Geometry
from app.services.videos.pins import named_ant, set_pin
from app.storage.due import request_recompute
from app.storage.tables.videos import Ant, Pin

_LOGGED = {
    "right": "confirmed",
    "here": "pinned",
    "hidden": "marked out of view",
    "gone": "marked gone",
    "unsure": "could not tell",
}


class Answer(Input):
    """About the ant that was at (`start_x`, `start_y`) in `start_frame`, if it was in view.

    In `frame` the consensus is `right` or the ant is `here`, both at (`x`, `y`); or it is `hidden`
    for now or `gone` for good; or the person is `unsure` which it is.
    """

    ant: Name
    verdict: Literal["right", "here", "hidden", "gone", "unsure"]
    start_frame: Frame
    start_x: Pixels | None = None
    start_y: Pixels | None = None
    frame: Frame
    x: Pixels | None = None
    y: Pixels | None = None


class Undo(Output):
    """The frames of the pins that an answer placed, or with none, an `unsure` answer."""

    ant: Name
    frames: list[Frame] = Field(default=[], max_length=3)


def store_answer(session: Session, key_id: int, video_id: int, answer: Answer) -> Undo:
    video = get_video(session, video_id, lock=True)
    geometry, ant = Geometry.of(video), named_ant(session, video_id, answer.ant)
    geometry.check_in_part(answer.start_frame, "start_frame")
    if answer.frame <= answer.start_frame:
        raise InvalidInput(f"must be after frame {answer.start_frame}", field="frame")
    pins = []
    if answer.verdict == "unsure":
        ant.unsure_from = answer.start_frame
    else:
        pins = [
            *_pin_start(session, geometry, ant, answer),
            *_pin_end(session, geometry, ant, answer),
        ]
    subject = f"ant {ant.name} in frame {answer.frame} of video {video_id}"
    record(session, key_id, _LOGGED[answer.verdict], subject)
    request_recompute(session, video_id)
    return Undo(ant=ant.name, frames=[pin.frame for pin in pins])


def undo_answer(session: Session, key_id: int, video_id: int, undo: Undo) -> None:
    get_video(session, video_id, lock=True)
    ant = named_ant(session, video_id, undo.ant)
    session.execute(delete(Pin).where(Pin.ant_id == ant.id, Pin.frame.in_(undo.frames)))
    if not undo.frames:
        ant.unsure_from = None
    record(session, key_id, "took back", f"an answer about ant {ant.name} of video {video_id}")
    request_recompute(session, video_id)


def _pin_start(session: Session, geometry: Geometry, ant: Ant, answer: Answer) -> list[Pin]:
    """Or else a run could reach the answer by changing the track before what was watched."""
    frame = answer.start_frame
    is_pinned = session.scalar(select(Pin.id).filter_by(ant_id=ant.id, frame=frame))
    if answer.start_x is None or answer.start_y is None or is_pinned or frame <= ant.frame:
        return []
    return [set_pin(session, geometry, ant, frame, (answer.start_x, answer.start_y))]


def _pin_end(session: Session, geometry: Geometry, ant: Ant, answer: Answer) -> list[Pin]:
    if answer.verdict in ("hidden", "gone"):
        last = geometry.last_step if answer.verdict == "gone" else answer.frame
        return [set_pin(session, geometry, ant, f, None) for f in sorted({answer.frame, last})]
    if answer.x is None or answer.y is None:
        raise InvalidInput("is required, with y", field="x")
    pin = set_pin(session, geometry, ant, answer.frame, (answer.x, answer.y))
    # After a correction, the steps before it are asked about if a run leaves them in doubt.
    if answer.verdict == "right":
        pin.watched_from = answer.start_frame
    return [pin]
