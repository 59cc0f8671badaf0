"""Scores and the leaderboard."""

from typing import Annotated

from fastapi import APIRouter, Query

from app.api.dependencies import Db, PathId
from app.api.roles import Player
from app.schemas import Id
from app.services.campaigns.scores import leaderboard, scoring
from app.services.campaigns.scores.schemas import Leaderboard, ScoreOut

router = APIRouter(tags=["scores"])


@router.get("/trajectories/{trajectory_id}/score")
def get_score(trajectory_id: PathId, db: Db, caller: Player) -> ScoreOut:
    """The caller's own play beside the crowd's. The score may change as others play."""
    with db.snapshot() as session:
        return scoring.score_play(session, caller.id, trajectory_id)


@router.get("/leaderboard")
def get_leaderboard(
    db: Db, caller: Player, video: Id | None = None, limit: Annotated[int, Query(ge=1, le=100)] = 10
) -> Leaderboard:
    """Of one video, or of all that the caller may play."""
    with db.snapshot() as session:
        return leaderboard.read_leaderboard(session, caller.id, video, limit)
