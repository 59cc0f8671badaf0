"""The task that keeps the leaderboard up to date."""

from app.services.campaigns.scores.tallying import tally_video
from app.storage.jobs.names import TALLY
from workers.celery_app import celery, database


@celery.task(name=TALLY)
def tally(video_id: int) -> None:
    with database().transaction() as session:
        tally_video(session, video_id)
