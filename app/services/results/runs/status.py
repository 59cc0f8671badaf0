"""Whether a video's consensus is being worked on, and which runs have failed."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any, Literal, NamedTuple

from sqlalchemy import Row, case, exists, func, select
from sqlalchemy.orm import Session

from app.storage.due import HAS_ATTEMPTS_LEFT
from app.storage.tables.runs import RecomputeRequest, Run
from app.storage.tables.videos import Video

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
