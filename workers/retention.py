"""The periodic pruning of old versions and runs."""

import logging

from app.services.results.retention import prune_computer_tracks, prune_runs, prune_versions
from app.storage.jobs.names import PRUNE
from workers.celery_app import celery, database, settings

logger = logging.getLogger(__name__)


@celery.task(name=PRUNE)
def prune() -> None:
    with database().transaction() as session:
        prune_runs(session)
        count = prune_versions(session, settings.keep_versions)
        prune_computer_tracks(session)
    if count:
        logger.info("pruned %d old versions", count)
