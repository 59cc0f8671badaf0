"""Assignments, the lobby and a campaign's progress."""

from fastapi import APIRouter, Response

from app.api.dependencies import Db, PathId
from app.api.roles import Player, Researcher
from app.services.campaigns import lobby
from app.services.campaigns.assignments import leasing
from app.services.campaigns.assignments.progress import progress
from app.services.campaigns.assignments.schemas import AssignmentOut, AssignmentRequest, Progress
from app.services.campaigns.lobby import Lobby

router = APIRouter(tags=["assignments"])

_NOTHING = "Nothing for this player now. With `Retry-After`, there may be more by then."


@router.post(
    "/assignments",
    status_code=201,
    response_model=AssignmentOut,
    responses={204: {"description": _NOTHING}},
)
def lease_assignment(
    db: Db, caller: Player, body: AssignmentRequest | None = None
) -> AssignmentOut | Response:
    """Leases one ant over one stretch. Answer with a trajectory that names the `assignment`."""
    found = leasing.lease(db, caller.id, body or AssignmentRequest())
    if isinstance(found, AssignmentOut):
        return found
    headers = {"Retry-After": str(found.retry_after)} if found.retry_after else None
    return Response(status_code=204, headers=headers)


@router.delete("/assignments/{assignment_id}", status_code=204)
def give_back_assignment(assignment_id: PathId, db: Db, caller: Player) -> None:
    """Frees the work for other players at once. This player is not offered it again."""
    with db.transaction() as session:
        leasing.give_back(session, caller.id, assignment_id)


@router.get("/videos/{video_id}/progress")
def get_progress(video_id: PathId, db: Db, _: Researcher) -> Progress:
    """Whether the video still needs players, where, and what waits for an admin."""
    with db.snapshot() as session:
        return progress(session, video_id)


@router.get("/videos/{video_id}/lobby")
def get_lobby(video_id: PathId, db: Db, caller: Player) -> Lobby:
    """Ask after a 204 from `POST /assignments`, to tell the player why."""
    with db.snapshot() as session:
        return lobby.read_lobby(session, video_id, caller.id)
