"""A run's start and end in the database. Callers hold the video's run lock."""

from dataclasses import asdict
from datetime import timedelta

import numpy as np
from celery.exceptions import SoftTimeLimitExceeded
from psycopg.errors import DiskFull
from sqlalchemy import any_, delete, func, literal, select, update
from sqlalchemy.orm import Session

from app.analysis.solution import Solution
from app.consensus.model import ConsensusWithoutTracker
from app.errors import AngryAntsError, Conflict, InvalidInput
from app.services.results.between_steps import pack_spans
from app.services.results.runs.snapshot import Snapshot
from app.services.videos.catalog import get_video
from app.storage.arrays import pack_arrays
from app.storage.database import send_after_commit
from app.storage.due import HAS_ATTEMPTS_LEFT, REFUSED
from app.storage.jobs.names import TALLY, Job
from app.storage.jobs.sender import LONGEST_WAIT_SECONDS, QUIET_SECONDS
from app.storage.references import store_joined
from app.storage.tables.runs import RecomputeRequest, Run, Version

_QUIET = timedelta(seconds=QUIET_SECONDS)
_LONGEST_WAIT = timedelta(seconds=LONGEST_WAIT_SECONDS)


def close_abandoned_runs(session: Session, video_id: int) -> None:
    """Whoever holds the lock knows that no other run of the video is alive."""
    error = "the worker stopped in mid-run: it was killed, crashed or ran out of time or memory"
    abandoned = update(Run).filter_by(video_id=video_id, finished_at=None)
    session.execute(abandoned.values(finished_at=func.now(), error=error))


def start_run(session: Session, video_id: int) -> Run | None:
    """None when nothing is due, or while a burst of plays is still coming in."""
    now = func.clock_timestamp()
    is_quiet = func.max(RecomputeRequest.created_at) <= now - _QUIET
    has_waited = func.min(RecomputeRequest.created_at) <= now - _LONGEST_WAIT
    ripe = select(RecomputeRequest.trial_method).where(
        RecomputeRequest.video_id == video_id, HAS_ATTEMPTS_LEFT
    )
    ripe = ripe.group_by(RecomputeRequest.trial_method).having(is_quiet | has_waited)
    oldest = session.execute(ripe.order_by(func.min(RecomputeRequest.id))).first()
    if oldest is None:
        return None
    # Counted before solving, so that a run that kills its worker cannot loop for ever.
    requests = update(RecomputeRequest).filter_by(
        video_id=video_id, trial_method=oldest.trial_method
    )
    session.execute(requests.values(attempts=RecomputeRequest.attempts + 1))
    method = oldest.trial_method or get_video(session, video_id).method
    run = Run(video_id=video_id, method=method, trial=oldest.trial_method is not None)
    session.add(run)
    session.flush()
    return run


def fail_run(session: Session, run: Run, error: Exception) -> None:
    cause = getattr(error, "orig", None) or error  # the driver's own words, without our SQL
    _finish(session, run, error=_reason(cause))
    method = run.method if run.trial else None
    requests = update(RecomputeRequest).filter_by(video_id=run.video_id, trial_method=method)
    tried = requests.where(RecomputeRequest.attempts > 0)
    if isinstance(cause, InvalidInput):  # not tried again until something changes
        session.execute(tried.values(attempts=REFUSED))
    elif isinstance(cause, DiskFull):  # not the video's fault, so it is not counted
        session.execute(tried.values(attempts=RecomputeRequest.attempts - 1))


def _reason(error: Exception) -> str:
    if isinstance(error, AngryAntsError):
        return str(error)
    if isinstance(error, SoftTimeLimitExceeded):
        return "the run took too long, and was stopped"
    return f"{type(error).__name__}: {error}"[:1000]


def publish(
    session: Session, run: Run, snapshot: Snapshot, solution: Solution, seconds: float
) -> Version:
    result, spans, tracks_id = solution.result, solution.spans, snapshot.tracker_id
    if spans and spans.tracker is not snapshot.problem.tracker:
        tracks_id = store_joined(session, run.video_id, spans.tracker)
    newest = select(func.max(Version.number)).where(Version.video_id == run.video_id)
    version = Version(
        video_id=run.video_id,
        number=(session.scalar(newest) or 0) + 1,
        method=snapshot.parameters.method,
        trial=run.trial,
        seconds=seconds,
        geometry=asdict(snapshot.geometry),
        parameters=snapshot.recorded_parameters(),
        trajectory_ids=[int(play.id) for play in snapshot.problem.plays],
        trajectory_count=len(snapshot.problem.plays),
        names=list(result.names),
        provisional=snapshot.provisional(result),
        arrays=pack_arrays(
            frames=result.frames,
            positions=result.positions,
            confidence=result.confidence,
            support=result.support,
            without_tracker=np.array(isinstance(result, ConsensusWithoutTracker)),
        ),
        spans=pack_spans(solution, tracks_id),
        doubts=[asdict(doubt) for doubt in result.doubts],
        play_reports={play: asdict(report) for play, report in result.plays.items()},
        player_reports={player: asdict(report) for player, report in result.players.items()},
    )
    _finish(session, run, version=version.number, method=version.method)
    session.add(version)
    held = literal(snapshot.request_ids, Version.trajectory_ids.type)
    session.execute(delete(RecomputeRequest).where(RecomputeRequest.id == any_(held)))
    send_after_commit(session, Job(TALLY, run.video_id))
    return version


def _finish(session: Session, run: Run, **outcome: object) -> None:
    unfinished = update(Run).filter_by(id=run.id, finished_at=None).returning(Run.id)
    if session.scalar(unfinished.values(finished_at=func.now(), **outcome)) is None:
        raise Conflict(f"run {run.id} was overtaken by a newer one")
