"""The video with its tracks, the doubts, and the pins that settle them."""

from typing import Any

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from app.api.dependencies import PathId
from app.pages.dashboard.doubt_rows import doubt_rows
from app.pages.dashboard.rendering import json_response
from app.pages.dashboard.viewer import MomentQuery, viewer_config
from app.pages.dashboard.visits import Change, Reader
from app.services.campaigns.assignments.progress import progress
from app.services.campaigns.assignments.schemas import SpotOut
from app.services.campaigns.overview import video_header
from app.services.results import overlays
from app.services.results.versions import current_version, get_version
from app.services.videos import pins
from app.services.videos.catalog import get_video
from app.services.videos.pins import NewPin
from app.storage.paging import PageNumber, page_of
from app.storage.tables.runs import Version

router = APIRouter(prefix="/videos/{video_id}")


@router.get("/watch")
def watch_page(video_id: PathId, visit: Reader, moment: MomentQuery) -> Response:
    with visit.db.snapshot() as session:
        header, shown = video_header(session, video_id), _version(session, video_id, moment.version)
        names = overlays.ant_names(session, video_id, [shown] if shown else [])
        placed = pins.list_pins(session, video_id)
        viewer = viewer_config(session, header["video"], moment, names)
        stamp = overlays.plays_stamp(session, video_id), *((pin.id, pin.x, pin.y) for pin in placed)
        return visit.page(
            "video/watch.html",
            **header,
            shown=shown,
            doubts=doubt_rows(shown.doubts if shown else []),
            names=names,
            viewer=viewer,
            pins=[pin for pin in placed if viewer and pin.ant.name in viewer["ants"]],
            stamp=stamp,
        )


@router.get("/overlay")
def chosen_ants(video_id: PathId, visit: Reader, moment: MomentQuery) -> Response:
    with visit.db.snapshot() as session:
        video, version = get_video(session, video_id), _version(session, video_id, moment.version)
        return json_response(overlays.chosen_ants(session, video, version, moment.ant, moment.play))


@router.get("/others")
def all_ants(video_id: PathId, visit: Reader, moment: MomentQuery) -> Response:
    with visit.db.snapshot() as session:
        video, version = get_video(session, video_id), _version(session, video_id, moment.version)
        return json_response(overlays.all_ants_around(session, video, version, moment.frame))


@router.get("/doubts")
def doubts_page(
    video_id: PathId,
    visit: Reader,
    page: PageNumber = 1,
    spot_page: PageNumber = 1,
    pin_page: PageNumber = 1,
) -> Response:
    with visit.db.snapshot() as session:
        header = video_header(session, video_id)
        doubts = doubt_rows(header["current"].doubts if header["current"] else [])
        return visit.page(
            "video/doubts.html",
            **header,
            doubts=page_of(doubts, page, 25),
            spots=page_of(_spot_rows(progress(session, video_id).spots), spot_page, 10),
            pins=page_of(pins.list_pins(session, video_id), pin_page, 25),
        )


@router.post("/pins")
def place_pin(video_id: PathId, visit: Change) -> Response:
    new = visit.parse(NewPin)
    with visit.db.transaction() as session:
        pins.place_pin(session, visit.key.id, video_id, new)
    return visit.done(f"Pinned ant {new.ant} in frame {new.frame}.")


@router.post("/pins/{pin_id}/remove")
def remove_pin(video_id: PathId, pin_id: PathId, visit: Change) -> Response:
    with visit.db.transaction() as session:
        pins.remove_pin(session, visit.key.id, video_id, pin_id)
    return visit.done("Removed the pin.")


def _spot_rows(spots: list[SpotOut]) -> list[dict[str, Any]]:
    unsettled = doubt_rows([spot.model_dump() for spot in spots if spot.cause == "unsettled"])
    return unsettled + [spot.model_dump() for spot in spots if spot.cause != "unsettled"]


def _version(session: Session, video_id: int, number: int | None) -> Version | None:
    return get_version(session, video_id, number) if number else current_version(session, video_id)
