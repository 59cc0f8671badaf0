"""The ant list, and the counting that first makes it."""

from collections.abc import Iterator
from itertools import count

from fastapi import APIRouter, Response
from pydantic import BaseModel

from app.api.dependencies import PathId
from app.consensus.steps import natural_order
from app.pages.dashboard.viewer import Moment, viewer_config
from app.pages.dashboard.visits import Change, Reader
from app.schemas import Id
from app.services.campaigns.counting.counts import close_counting, counting_state
from app.services.campaigns.counting.reopening import (
    Reopening,
    accepted_play_count,
    reopen_counting,
)
from app.services.campaigns.overview import video_header
from app.services.campaigns.raids import signs_of_abuse
from app.services.results.following import following_status
from app.services.videos import catalog
from app.services.videos.schemas import AntOut, NewAnt
from app.storage.paging import PageNumber, page_of
from app.storage.tables.videos import Video
from app.wording import counted

router = APIRouter(prefix="/videos/{video_id}")


class _AntChoice(BaseModel):
    ant_id: Id | None = None


@router.get("/ants")
def ants_page(
    video_id: PathId, visit: Reader, page: PageNumber = 1, unlisted_page: PageNumber = 1
) -> Response:
    with visit.db.snapshot() as session:
        header = video_header(session, video_id)
        video = header["video"]
        ants = [AntOut.model_validate(ant).model_dump() for ant in video.ants]
        ants.sort(key=lambda ant: natural_order(ant["name"]))
        counting = counting_state(session, video_id)
        spots = [spot.model_dump() for spot in counting.spots]
        unlisted = [ant.model_dump() for ant in header["following"].unlisted]
        return visit.page(
            "video/ants.html",
            **header,
            ants=page_of(ants, page, 25),
            marks={"ants": ants, "spots": spots, "unlisted": unlisted},
            unlisted=page_of(unlisted, unlisted_page, 8),
            free_name=next(_free_names(video)),
            counting=counting,
            abuse=signs_of_abuse(session, video),
            accepted_plays=accepted_play_count(session, video_id),
            viewer=viewer_config(session, video, Moment()),
        )


@router.post("/ants")
def add_or_change_ant(video_id: PathId, visit: Change) -> Response:
    ant_id, new = visit.parse(_AntChoice).ant_id, visit.parse(NewAnt)
    with visit.db.transaction() as session:
        if ant_id is None:
            catalog.add_ants(session, video_id, [new])
        else:
            catalog.change_ant(session, video_id, ant_id, new)
    return visit.done(f"{'Added' if ant_id is None else 'Saved'} ant {new.name}.")


@router.post("/ants/unlisted")
def add_unlisted_ants(video_id: PathId, visit: Change) -> Response:
    with visit.db.transaction() as session:
        names = _free_names(catalog.get_video(session, video_id, lock=True))
        seen = sorted(following_status(session, video_id).unlisted, key=lambda ant: ant.frame)
        new = [NewAnt(name=next(names), frame=ant.frame, x=ant.x, y=ant.y) for ant in seen]
        catalog.add_ants(session, video_id, new)
    return visit.done(f"Added {counted(len(new), 'ant')}.")


@router.post("/ants/{ant_id}/remove")
def remove_ant(video_id: PathId, ant_id: PathId, visit: Change) -> Response:
    with visit.db.transaction() as session:
        catalog.remove_ant(session, video_id, ant_id)
    return visit.done("Removed the ant.")


@router.post("/counting/close")
def take_the_counts(video_id: PathId, visit: Change) -> Response:
    with visit.db.transaction() as session:
        close_counting(session, video_id)
    return visit.done("Made the ant list from the counts so far. Tracking is open.")


@router.post("/counting/reopen")
def count_again(video_id: PathId, visit: Change) -> Response:
    with visit.db.transaction() as session:
        reopen_counting(session, visit.key.id, video_id, visit.parse(Reopening))
    return visit.done("Emptied the ant list. Counting is open.")


def _free_names(video: Video) -> Iterator[str]:
    taken = {ant.name for ant in video.ants}
    return (name for name in map(str, count(len(taken) + 1)) if name not in taken)
