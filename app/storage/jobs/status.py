"""How many jobs wait, and which workers are alive. Workers report themselves to Redis."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass

from celery import Celery

from app.storage.jobs.broker import BROKER_ERRORS, redis_client
from app.storage.jobs.names import QUEUES

HEARTBEAT_SECONDS = 3
_SILENT_SECONDS = 15  # after this long without a heartbeat, a worker is taken for dead
_WORKERS = "angryants:workers"  # scored by the time of the last heartbeat, on Redis's clock


@dataclass(frozen=True)
class Worker:
    name: str
    pid: int
    queues: list[str]
    concurrency: int


@dataclass(frozen=True)
class JobStatus:
    """`waiting` has each queue's depth. It and `workers` are empty while the broker is down."""

    broker_up: bool
    waiting: dict[str, int]
    workers: list[Worker]


def job_status(celery: Celery) -> JobStatus:
    """Never raises, and waits about a second for a broker that is frozen."""
    try:
        with redis_client(celery) as redis:
            depths = {queue: redis.llen(queue) for queue in QUEUES}
            alive = redis.zrangebyscore(_WORKERS, redis.time()[0] - _SILENT_SECONDS, "+inf")
    except BROKER_ERRORS:
        return JobStatus(broker_up=False, waiting={}, workers=[])
    return JobStatus(True, depths, [Worker(**json.loads(worker)) for worker in sorted(alive)])


def report_alive(celery: Celery, worker: Worker) -> None:
    with suppress(*BROKER_ERRORS), redis_client(celery) as redis:
        now = redis.time()[0]
        redis.zadd(_WORKERS, {json.dumps(asdict(worker)): now})
        redis.zremrangebyscore(_WORKERS, "-inf", now - _SILENT_SECONDS)


def report_gone(celery: Celery, worker: Worker) -> None:
    with suppress(*BROKER_ERRORS), redis_client(celery) as redis:
        redis.zrem(_WORKERS, json.dumps(asdict(worker)))
