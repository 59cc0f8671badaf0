"""Talks to Redis, and never waits long for it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import parse_qsl, urlencode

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
# kombu takes any other word for "none".
_CERTIFICATE_CHECKS = {
    "required",
    "optional",
    "none",
    "CERT_REQUIRED",
    "CERT_OPTIONAL",
    "CERT_NONE",
}


def with_explicit_tls(broker_url: str) -> str:
    """Warns if a `rediss://` URL would check no certificate without saying so, and makes it say so.

    Left as it is, kombu would warn at every connection, or not at all.
    """
    address, _, query = broker_url.partition("?")
    options = dict(parse_qsl(query))
    # With any other TLS option, the Redis client's own default holds, which is to check.
    default = "required" if any(name.startswith("ssl_") for name in options) else None
    is_explicit = options.get("ssl_cert_reqs", default) in _CERTIFICATE_CHECKS
    if is_explicit or not address.startswith("rediss://"):
        return broker_url
    logger.warning(
        "ANGRYANTS_BROKER_URL does not check the server's certificate; end it with "
        "?ssl_cert_reqs=required, and &ssl_ca_certs=FILE for an authority of your own"
    )
    return f"{address}?{urlencode(options | {'ssl_cert_reqs': 'none'})}"


def make_celery(broker_url: str) -> Celery:
    celery = Celery("angryants", broker=with_explicit_tls(broker_url), set_as_current=False)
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
