"""The Celery application that workers load."""

import gc
import pkgutil
from functools import cache, partial

from celery.signals import task_postrun, task_prerun, worker_init

import workers
from app.consensus import Parameters
from app.consensus.methods import load_method
from app.logs import request_id
from app.settings import load_settings
from app.storage.database import Database
from app.storage.jobs.broker import make_celery, send_job
from app.storage.jobs.sender import JobSender

settings = load_settings()
celery = make_celery(settings.require("broker_url"))
celery.conf.update(
    include=[module.name for module in pkgutil.iter_modules(workers.__path__, "workers.")],
    task_acks_late=True,
    task_reject_on_worker_lost=True,
    worker_prefetch_multiplier=1,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
)


@worker_init.connect
def _load_the_default_method(**_: object) -> None:
    """Before the pool forks, so that each process has it for its first job."""
    load_method(Parameters().method)
    gc.freeze()  # the collector then leaves these pages shared between the processes


@task_prerun.connect
def _log_under_the_jobs_id(task_id: str, **_: object) -> None:
    request_id.set(task_id)


@task_postrun.connect
def _forget_the_jobs_id(**_: object) -> None:
    request_id.set(None)


@cache
def database() -> Database:
    """Made on first use, because neither connections nor threads survive the pool's fork."""
    return Database(settings.require("database_url"), JobSender(partial(send_job, celery)).send)
