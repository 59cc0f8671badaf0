"""`angryants worker`"""

import os
from importlib import import_module

import click

from app.cli.celery_runner import run_celery
from app.logs import configure_logging
from app.settings import load_settings
from app.storage.jobs.names import LONG_QUEUE, QUICK_QUEUE

_QUEUES = {"quick": [QUICK_QUEUE], "long": [LONG_QUEUE], "all": [QUICK_QUEUE, LONG_QUEUE]}


@click.command()
@click.option(
    "--queue",
    type=click.Choice(list(_QUEUES)),
    default="all",
    show_default=True,
    help="quick: small runs and the sweep. long: transcoding, following and big solves. "
    "Under all, long jobs can hold up quick ones.",
)
@click.option(
    "--concurrency",
    type=click.IntRange(min=1),
    default=2,
    show_default=True,
    help="How many jobs run at once, each in its own process.",
)
def command(queue: str, concurrency: int) -> None:
    """Run a worker alone, on an outside Postgres and Redis."""
    settings = load_settings()
    settings.require("database_url")  # now, rather than in the first job
    configure_logging(settings)  # loading the Celery app may warn
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # the pool's processes are what shares the cores
    run_celery(
        # By name, as the API is handed to uvicorn: `app` does not depend on `workers`.
        import_module("workers.celery_app").celery,
        settings,
        "worker",
        f"--queues={','.join(_QUEUES[queue])}",
        f"--concurrency={concurrency}",
        f"--hostname={queue}@%h",
        # Our workers have nothing to tell each other, and greeting takes a second.
        "--without-gossip",
        "--without-mingle",
        "--without-heartbeat",
    )
