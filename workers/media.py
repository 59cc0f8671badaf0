"""Tasks that make uploads playable."""

from app.services.videos.media.sweep import sweep_media
from app.storage.jobs.names import SWEEP_MEDIA, TRANSCODE
from workers.celery_app import celery, database, settings

_HOUR = 3600


@celery.task(name=TRANSCODE, soft_time_limit=20 * _HOUR, time_limit=21 * _HOUR)
def transcode(media_id: int) -> None:
    from app.services.videos.media.conversion import (
        process_upload,  # only now, since it loads the codecs
    )

    process_upload(database(), settings.media_dir, media_id)


@celery.task(name=SWEEP_MEDIA)
def sweep() -> None:
    with database().transaction() as session:
        sweep_media(session, settings.media_dir)
