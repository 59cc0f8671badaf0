"""Talks to Redis, and never waits long for it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from celery import Celery
from kombu import Queue
from kombu.exceptions import KombuError
from redis import RedisError

from app.storage.jobs.names import QUEUES, QUICK_QUEUE, Job

logger = logging.getLogger(__name__)

# Above every task's hard limit, or Redis would hand out a task that is still running.
_VISIBILITY_SECONDS = 24 * 3600
# The sweep sends again whatever is still due, so copies that have waited this long can go.
_JOB_EXPIRES_SECONDS = 600
BROKER_ERRORS = (KombuError, RedisError, OSError)


def make_celery(broker_url: str) -> Celery:
    celery = Celery("angryants", broker=broker_url, set_as_current=False)
    celery.conf.update(
        task_queues=[Queue(name, routing_key=name) for name in QUEUES],
        task_default_queue=QUICK_QUEUE,
        task_ignore_result=True,
        task_publish_retry=False,
        broker_transport_options={
            "socket_timeout": 1,
            "socket_connect_timeout": 1,
            "max_retries": 0,
            "visibility_timeout": _VISIBILITY_SECONDS,
        },
    )
    return celery


def send_job(celery: Celery, job: Job) -> bool:
    """Best effort: returns whether the broker took it."""
    try:
        celery.send_task(job.task, [job.row_id], queue=job.queue, expires=_JOB_EXPIRES_SECONDS)
    except BROKER_ERRORS as error:
        logger.warning("the broker did not take %s: %s", job.task, type(error).__name__)
        return False
    return True


@contextmanager
def redis_client(celery: Celery) -> Iterator[Any]:
    with celery.connection_for_write() as connection:
        yield connection.default_channel.client


def broker_is_up(celery: Celery) -> bool:
    try:
        with redis_client(celery) as redis:
            return bool(redis.ping())
    except BROKER_ERRORS:
        return False
