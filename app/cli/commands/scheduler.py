"""`angryants scheduler`"""

import click

from app.cli.celery_runner import run_celery
from app.settings import load_settings
from app.storage.jobs.broker import make_celery
from app.storage.jobs.names import beat_schedule


@click.command()
def command() -> None:
    """Run the scheduler alone, which sends the periodic sweep. One is enough."""
    settings = load_settings()
    celery = make_celery(settings.require("broker_url"))
    celery.conf.beat_schedule = beat_schedule(settings)
    # The default scheduler keeps a file, which a kill can corrupt; this one keeps nothing.
    run_celery(celery, settings, "beat", "--scheduler=celery.beat:Scheduler")
