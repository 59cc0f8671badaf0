"""Asking for runs, and seeing how they went."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, Literal, NamedTuple

from pydantic import Field
from sqlalchemy import Row, case, exists, func, select
from sqlalchemy.orm import Session

from app.errors import Conflict
from app.schemas import Input, Output
from app.services.videos.catalog import get_video
from app.services.videos.geometry import Geometry
from app.services.videos.schemas import MethodName
from app.storage.due import HAS_ATTEMPTS_LEFT, request_recompute
from app.storage.paging import Rows, fetch_page
from app.storage.plays import IS_ACCEPTED
from app.storage.references import current_tracker
from app.storage.tables.runs import RecomputeRequest, Run
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, Pin, Video


class RunRequest(Input):
    trial_method: MethodName | None = Field(
        default=None,
        description="Try this method for comparison, leaving the current version as it is.",
        examples=[None],
    )


class RunAccepted(Output):
    status: Literal["due"] = "due"


class RunOut(Output):
    id: int
    status: Literal["running", "done", "failed"]
    method: str
    trial: bool
    started_at: datetime
    finished_at: datetime | None
    version: int | None
    error: str | None


_QUICK_METHODS = {"flow", "mean", "median"}
_QUICK_POINTS = 250_000  # a few seconds of solving
_TRACKED_PER_POINT = 10  # a tracker's positions that take as long as one point


def request_run(session: Session, video_id: int, trial_method: str | None = None) -> None:
    """Starts a run whatever the quota, and so also retries a video that has failed."""
    get_video(session, video_id, lock=True)
    has_plays = session.scalar(select(exists().where(Trajectory.video_id == video_id)))
    has_pins = session.scalar(
        select(exists().where(Pin.ant_id == Ant.id, Ant.video_id == video_id))
    )
    if not (has_plays or has_pins or current_tracker(session, video_id)):
        raise Conflict(f"video {video_id} has no plays yet", field="video_id")
    request_recompute(session, video_id, trial_method)


def list_runs(session: Session, video_id: int, after: int, limit: int) -> Rows:
    get_video(session, video_id)
    query = select(Run).where(Run.video_id == video_id)
    return fetch_page(session, query, Run.id, after, limit, newest_first=True)


def is_long_run(session: Session, video_id: int) -> bool:
    """Whether the video's next run could hold up others on the quick queue."""
    video = session.get(Video, video_id)
    if video is None:
        return False
    due = (
        select(RecomputeRequest.trial_method)
        .where(RecomputeRequest.video_id == video_id, HAS_ATTEMPTS_LEFT)
        .distinct()
    )
    methods = {method or video.method for method in session.scalars(due)}
    if not methods:
        return False
    if not methods <= _QUICK_METHODS or _keeps_failing(session, video_id):
        return True
    clicks = select(func.sum(Trajectory.point_count)).where(
        Trajectory.video_id == video_id, IS_ACCEPTED
    )
    ants = session.execute(select(func.count()).where(Ant.video_id == video_id)).scalar_one()
    points = ants * Geometry.of(video).step_count if video.frame_count else 0
    if video.frame_count and current_tracker(session, video_id):
        points = max(points, ants * len(Geometry.of(video).part) // _TRACKED_PER_POINT)
    return max(session.scalar(clicks) or 0, points) > _QUICK_POINTS


def _keeps_failing(session: Session, video_id: int) -> bool:
    """One failure may be the worker's. After two, the video may be one that overruns."""
    runs = select(Run.version).where(Run.video_id == video_id, ~Run.trial).order_by(Run.id.desc())
    return session.scalars(runs.limit(2)).all() == [None, None]


_FAILED_TRIAL_SHOWN = timedelta(days=1)  # nothing waits for a trial, so it may be let go
_MOST_FAILURES = 20


class RunStatus(NamedTuple):
    """`run` is the one that is going on, or the one that failed."""

    status: Literal["running", "due", "failed", "idle"]
    run: Run | None = None

    @property
    def is_busy(self) -> bool:
        return self.status in ("running", "due")


def run_status(session: Session, video_id: int) -> RunStatus:
    runs = select(Run).filter_by(video_id=video_id).order_by(Run.id.desc()).limit(1)
    last = session.scalar(runs)
    if last is not None and last.finished_at is None:
        return RunStatus("running", last)
    requests = select(RecomputeRequest.id).filter_by(video_id=video_id)
    if session.scalar(select(requests.where(HAS_ATTEMPTS_LEFT).exists())):
        return RunStatus("due")
    if session.scalar(select(requests.filter_by(trial_method=None).exists())):
        return RunStatus("failed", session.scalar(runs.where(~Run.trial)))
    return RunStatus("idle")


def failed_runs(session: Session) -> Sequence[Row[*tuple[Any, ...]]]:
    """Rows of `Run`, `video` and `is_retried`, for failures that no later run has made good."""
    series = Run.video_id, case((Run.trial, Run.method))
    last = select(func.max(Run.id)).where(Run.finished_at.is_not(None)).group_by(*series)
    last = last.where(Run.video_id.in_(select(RecomputeRequest.video_id))).correlate(None)
    same_series = RecomputeRequest.trial_method.is_not_distinct_from(series[1])
    is_retried = exists().where(
        RecomputeRequest.video_id == Run.video_id, same_series, HAS_ATTEMPTS_LEFT
    )
    query = select(Run, Video.name.label("video"), is_retried.label("is_retried")).join(Video)
    query = query.where(Run.id.in_(last), Run.error.is_not(None))
    query = query.where(~Run.trial | (Run.finished_at > func.now() - _FAILED_TRIAL_SHOWN))
    return session.execute(query.order_by(Run.id.desc()).limit(_MOST_FAILURES)).all()
