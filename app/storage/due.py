"""Which videos need a run or new scores. Postgres records it; a job only wakes a worker."""

from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import ColumnElement, Exists, Select, exists, func, select, union, update
from sqlalchemy.orm import Session

from app.storage.database import send_after_commit
from app.storage.jobs.names import RECOMPUTE, TALLY, Job
from app.storage.plays import IS_ACCEPTED
from app.storage.references import current_tracker
from app.storage.tables.following import IS_UNDER_WAY, Following
from app.storage.tables.runs import RecomputeRequest, Run, current_number
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, Video, hold_video

MAX_ATTEMPTS = 3
HAS_ATTEMPTS_LEFT = RecomputeRequest.attempts < MAX_ATTEMPTS
REFUSED = 1_000_000  # as `attempts`: the method refused the input, so trying again is useless
_SHORTEST_REST = timedelta(minutes=5)
# A fresher request's own job is probably on its way.
_OVERDUE = timedelta(seconds=1)


def request_recompute(session: Session, video_id: int, trial_method: str | None = None) -> None:
    if hold_video(session, video_id):
        session.add(RecomputeRequest(video_id=video_id, trial_method=trial_method))
        send_recompute_after_commit(session, video_id)


def send_recompute_after_commit(session: Session, video_id: int) -> None:
    send_after_commit(session, Job(RECOMPUTE, video_id))


def request_recompute_if_ready(session: Session, video_id: int) -> None:
    """Call after any change that bears on the result, apart from a new play.

    A video is ready when it has a consensus already, a tracker, or an ant with its quota.
    """
    hold_video(session, video_id)
    has_version = current_number(video_id).is_not(None)
    if session.scalar(select(has_version)) or current_tracker(session, video_id):
        request_recompute(session, video_id)
        return
    # Waits for plays in flight, which may have judged the quota as it was before this change.
    ants = select(Ant.id).where(Ant.video_id == video_id).order_by(Ant.id)
    session.execute(ants.with_for_update(key_share=True))
    if session.scalar(select(ants_with_quota(video_id).exists())):
        request_recompute(session, video_id)


def ants_with_quota(video_id: int) -> Select[int]:
    quota = select(Video.min_submissions).where(Video.id == video_id).scalar_subquery()
    accepted = select(Trajectory.ant_id).where(Trajectory.video_id == video_id, IS_ACCEPTED)
    players = func.count(Trajectory.player_id.distinct())
    return accepted.group_by(Trajectory.ant_id).having(players >= quota)


def is_stale(video_id: int | ColumnElement[int]) -> ColumnElement[bool]:
    """True while a change is in no version, even if its runs keep failing."""
    is_due = exists().where(
        RecomputeRequest.video_id == video_id, RecomputeRequest.trial_method.is_(None)
    )
    return is_due | is_being_followed(video_id)


def is_being_followed(video_id: int | ColumnElement[int]) -> Exists:
    return exists().where(Following.video_id == video_id, IS_UNDER_WAY)


def overdue_video_ids(session: Session) -> Sequence[int]:
    """Those with a request that has waited, or with a run whose worker may have died."""
    waiting = select(RecomputeRequest.video_id).where(
        HAS_ATTEMPTS_LEFT, RecomputeRequest.created_at < func.now() - _OVERDUE
    )
    unfinished = select(Run.video_id).where(Run.finished_at.is_(None))
    return session.scalars(union(waiting, unfinished)).all()


def revive_failed_videos(session: Session) -> None:
    """Grants one more attempt after a rest that doubles, since the cause may have passed."""
    rest = func.greatest(
        _SHORTEST_REST, func.interval_div(func.now() - RecomputeRequest.created_at, 2)
    )
    is_recent = Run.finished_at.is_(None) | (Run.finished_at > func.now() - rest)
    is_rested = ~exists().where(Run.video_id == RecomputeRequest.video_id, ~Run.trial, is_recent)
    failed = [
        ~HAS_ATTEMPTS_LEFT,
        RecomputeRequest.attempts < REFUSED,
        RecomputeRequest.trial_method.is_(None),
    ]
    session.execute(
        update(RecomputeRequest).where(*failed, is_rested).values(attempts=MAX_ATTEMPTS - 1)
    )


def tally_after_commit(session: Session, video_id: int) -> None:
    send_after_commit(session, Job(TALLY, video_id))
