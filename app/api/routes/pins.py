"""Positions that an admin has fixed."""

from fastapi import APIRouter

from app.api.dependencies import Db, PathId
from app.api.roles import Admin, Researcher
from app.services.videos import pins
from app.services.videos.pins import NewPin, PinOut

router = APIRouter(prefix="/videos/{video_id}/pins", tags=["pins"])


@router.post("", status_code=201)
def place_pin(video_id: PathId, body: NewPin, db: Db, admin: Admin) -> PinOut:
    """Fixes an ant's position in one frame, and recomputes. Only `flow` heeds pins."""
    with db.transaction() as session:
        return PinOut.model_validate(pins.place_pin(session, admin.id, video_id, body))


@router.get("")
def list_pins(video_id: PathId, db: Db, _: Researcher) -> list[PinOut]:
    with db.transaction() as session:
        return [PinOut.model_validate(pin) for pin in pins.list_pins(session, video_id)]


@router.delete("/{pin_id}", status_code=204)
def remove_pin(video_id: PathId, pin_id: PathId, db: Db, admin: Admin) -> None:
    with db.transaction() as session:
        pins.remove_pin(session, admin.id, video_id, pin_id)
