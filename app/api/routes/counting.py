"""Count the Ants."""

from fastapi import APIRouter, Response

from app.api.dependencies import Db, PathId
from app.api.roles import Admin, Player, Researcher
from app.services.campaigns.counting import counts
from app.services.campaigns.counting.reopening import Reopening, reopen_counting
from app.services.campaigns.counting.schemas import (
    CountingOut,
    CountingTask,
    CountReceipt,
    NewCount,
    TaskWish,
)
from app.services.videos.schemas import AntOut

router = APIRouter(tags=["counting"])


@router.post(
    "/counting-tasks",
    response_model=CountingTask,
    responses={204: {"description": "There is nothing for this player to count now."}},
)
def ask_for_counting_task(
    db: Db, player: Player, body: TaskWish | None = None
) -> CountingTask | Response:
    """A video that can be played, has no ants yet, and that this player has not counted."""
    with db.transaction() as session:
        task = counts.next_task(session, player.id, body.video if body else None)
    return task or Response(status_code=204)


@router.post("/videos/{video_id}/counts", status_code=201)
def submit_count(video_id: PathId, body: NewCount, db: Db, player: Player) -> CountReceipt:
    """One for each player. A retry with the same clicks gets the same id, and stores nothing."""
    with db.transaction() as session:
        return counts.submit_count(session, player.id, video_id, body.points)


@router.get("/videos/{video_id}/counts")
def get_counting(video_id: PathId, db: Db, _: Researcher) -> CountingOut:
    """The newest counts of players who are not banned, and the spots that they give."""
    with db.snapshot() as session:
        return counts.counting_state(session, video_id)


@router.post("/videos/{video_id}/counts/close")
def close_counting(video_id: PathId, db: Db, _: Admin) -> list[AntOut]:
    """Makes the ant list from the counts so far, which opens tracking."""
    with db.transaction() as session:
        return [AntOut.model_validate(ant) for ant in counts.close_counting(session, video_id)]


@router.post("/videos/{video_id}/counts/reopen")
def reopen(video_id: PathId, db: Db, admin: Admin, body: Reopening | None = None) -> CountingOut:
    """Empties the ant list, so that players count again. Plays and versions stay stored."""
    with db.transaction() as session:
        reopen_counting(session, admin.id, video_id, body or Reopening())
        return counts.counting_state(session, video_id)
