"""A version against the true tracks or another version."""

from typing import Annotated

from fastapi import APIRouter, Query

from app.api.dependencies import Db, PathId
from app.api.exports.responses import WhichVersion
from app.api.roles import Researcher
from app.schemas import Id
from app.services.results.evaluation import comparing
from app.services.results.evaluation.schemas import Changes, Evaluation, MissingRule

router = APIRouter(prefix="/videos/{video_id}", tags=["evaluation"])

Since = Annotated[Id | None, Query(description="By default, the one that was current before it.")]
Missing = Annotated[
    MissingRule, Query(description="Score a missing point at the last known position, or skip it.")
]


@router.get("/evaluation")
def evaluate_version(
    video_id: PathId, db: Db, _: Researcher, version: WhichVersion = None, missing: Missing = "hold"
) -> Evaluation:
    """Accuracy against the video's true tracks. For another method, name its trial version."""
    with db.snapshot() as session:
        return comparing.evaluate_version(session, video_id, version, missing)


@router.get("/changes")
def compare_versions(
    video_id: PathId, db: Db, _: Researcher, version: WhichVersion = None, since: Since = None
) -> Changes:
    """What differs between two versions: their plays, their parameters and each ant's track."""
    with db.snapshot() as session:
        return comparing.compare_versions(session, video_id, version, since)
