"""Tasks in which the computer follows a video's ants."""

from app.storage.following import sweep_followings
from app.storage.jobs.names import FOLLOW, SWEEP_FOLLOWINGS
from workers.celery_app import celery, database, settings

_HOUR = 3600


@celery.task(name=FOLLOW, soft_time_limit=2 * _HOUR, time_limit=3 * _HOUR)
def follow_one_part(following_id: int) -> None:
    from app.services.videos.following.job import follow  # only now, since it loads OpenCV

    follow(database(), settings.media_dir, following_id)


@celery.task(name=SWEEP_FOLLOWINGS)
def sweep() -> None:
    with database().transaction() as session:
        sweep_followings(session)
