"""One run, from lock to published version. This is the body of the worker's task."""

import logging
import time

from sqlalchemy import Connection, exists, select

from app.analysis.solution import solve_with_spans
from app.services.results.runs import lifecycle
from app.services.results.runs.snapshot import read_snapshot
from app.storage.database import Database, try_lock
from app.storage.due import send_recompute_after_commit
from app.storage.tables.runs import RecomputeRequest, Run
from app.storage.tables.videos import hold_video

logger = logging.getLogger(__name__)


def recompute(database: Database, video_id: int, time_limit: float) -> None:
    """Makes one run if the video is due and no other worker has it. Safe to call at any time."""
    with try_lock(database, video_id) as connection:
        if connection is None:
            return
        with database.transaction(connection) as session:
            if not hold_video(session, video_id):
                return
            lifecycle.close_abandoned_runs(session, video_id)
            run = lifecycle.start_run(session, video_id)
        if run is not None:
            _solve_and_publish(database, connection, run, time_limit)
    # Only now that the lock is free: jobs for these requests may have found it taken.
    with database.transaction() as session:
        untried = exists().where(
            RecomputeRequest.video_id == video_id, RecomputeRequest.attempts == 0
        )
        if session.scalar(select(untried)):
            send_recompute_after_commit(session, video_id)


def _solve_and_publish(
    database: Database, connection: Connection, run: Run, time_limit: float
) -> None:
    try:
        with database.snapshot(connection) as session:
            snapshot = read_snapshot(session, run, time_limit)
        started = time.perf_counter()
        solution = solve_with_spans(snapshot.problem, snapshot.parameters, snapshot.geometry.part)
        seconds = time.perf_counter() - started
        with database.transaction(connection) as session:
            if not hold_video(session, run.video_id):
                return
            version = lifecycle.publish(session, run, snapshot, solution, seconds)
        logger.info("video %d has version %d after %.2f s", run.video_id, version.number, seconds)
    except Exception as error:
        with database.transaction(connection) as session:
            if not hold_video(session, run.video_id):
                return
            logger.exception("run %d of video %d failed", run.id, run.video_id)
            lifecycle.fail_run(session, run, error)
