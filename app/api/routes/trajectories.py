"""Posting, listing and importing plays."""

from typing import Annotated

from fastapi import APIRouter, Header, Request
from fastapi.concurrency import run_in_threadpool

from app.api.bodies import body_limit
from app.api.dependencies import Db, Paging, PathId
from app.api.rates import count_points
from app.api.roles import Admin, Player, Researcher
from app.limits import MAX_BODY_BYTES
from app.schemas import Created, Id, Name, Page
from app.services.plays.allowance import first_unused_plays
from app.services.plays.imports import import_plays
from app.services.plays.ingest import Submission, store, store_and_commit
from app.services.plays.listing import list_trajectories
from app.services.plays.points import points_for_json
from app.services.plays.schemas import Import, ImportCounts, NewTrajectory, TrajectoryOut
from app.services.results.versions import current_play_reports
from app.services.videos.catalog import get_video
from app.storage.database import Database

router = APIRouter(prefix="/videos/{video_id}", tags=["trajectories"])

IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Your own name for this play. A retry gets the same id and stores nothing.",
    ),
]


@router.post("/trajectories", status_code=201)
@body_limit(MAX_BODY_BYTES)
async def submit_trajectory(
    video_id: PathId,
    body: NewTrajectory,
    request: Request,
    db: Db,
    caller: Player,
    key: IdempotencyKey = None,
) -> Created:
    """Answers once the play is committed. Clicks between the video's steps are interpolated."""
    count_points(request, caller.id, len(body.points))
    submission = Submission(video_id, caller.id, body, key)
    stored_id = await store_and_commit(db, submission)
    return Created(id=stored_id or await run_in_threadpool(_retry_or_refusal, db, submission))


def _retry_or_refusal(db: Database, submission: Submission) -> int:
    with db.transaction() as session:
        return store(session, submission).id


@router.get("/trajectories")
def get_trajectories(
    video_id: PathId,
    page: Paging,
    db: Db,
    _: Researcher,
    ant: Name | None = None,
    player: Id | None = None,
) -> Page[TrajectoryOut]:
    """A page ends early where it would pass 200,000 points, so follow `next` until it is null."""
    with db.snapshot() as session:
        first_unused = first_unused_plays(session, get_video(session, video_id))
        found = list_trajectories(session, video_id, ant, player, page.after, page.limit)
        reports = current_play_reports(session, video_id)
    items = [
        TrajectoryOut(
            id=play.id,
            ant=name,
            player=play.player_id,
            assignment=play.assignment_id,
            excluded=play.excluded,
            over_allowance=play.id >= first_unused.get(play.player_id, play.id + 1),
            created_at=play.created_at,
            report=reports.get(str(play.id)),
            points=points_for_json(play.points),
        )
        for play, name in found.rows
    ]
    return page.of(found, items)


@router.post("/imports")
def import_trajectories(video_id: PathId, body: Import, db: Db, _: Admin) -> ImportCounts:
    """Stores plays from a file, all or none. Those that were imported before are skipped."""
    with db.transaction() as session:
        return import_plays(session, video_id, body.plays)
