"""Tasks that keep each video's consensus up to date."""

from app.services.results.runs.requests import is_long_run
from app.services.results.runs.runner import recompute
from app.storage.database import send_after_commit
from app.storage.due import overdue_video_ids, revive_failed_videos, send_recompute_after_commit
from app.storage.jobs.names import LONG_QUEUE, RECOMPUTE, RECOMPUTE_LONG, SWEEP, Job
from workers.celery_app import celery, database, settings

_LONG_SECONDS = 10 * settings.solver_seconds
_QUICK_SECONDS = min(_LONG_SECONDS, settings.solver_seconds + 30)


def _time_limits(seconds: float) -> dict[str, float]:
    """The soft limit cannot interrupt a solver's compiled code; the hard one kills its process."""
    return {"soft_time_limit": seconds, "time_limit": 1.1 * seconds}


@celery.task(name=RECOMPUTE, **_time_limits(_QUICK_SECONDS))
def recompute_or_pass_on(video_id: int) -> None:
    with database().transaction() as session:
        if is_long_run(session, video_id):
            send_after_commit(session, Job(RECOMPUTE_LONG, video_id, LONG_QUEUE))
            return
    recompute(database(), video_id, settings.solver_seconds)


@celery.task(name=RECOMPUTE_LONG, **_time_limits(_LONG_SECONDS))
def recompute_long(video_id: int) -> None:
    recompute(database(), video_id, settings.solver_seconds)


@celery.task(name=SWEEP)
def sweep() -> None:
    """Sends a job again for whatever is still due, since the broker may lose any job."""
    with database().transaction() as session:
        revive_failed_videos(session)
        for video_id in overdue_video_ids(session):
            send_recompute_after_commit(session, video_id)
