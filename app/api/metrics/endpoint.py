"""`/metrics`: request counts, and the service's state from Postgres and Redis.

The state is read at each scrape, so workers need no port, and every API process gives the same.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta

from celery import Celery
from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import Metric, generate_latest
from prometheus_client.core import GaugeMetricFamily
from sqlalchemy import exc, func, select
from sqlalchemy.orm import Session

from app.api.dependencies import Broker, Db
from app.storage.database import Database
from app.storage.due import HAS_ATTEMPTS_LEFT
from app.storage.jobs.names import QUEUES
from app.storage.jobs.status import job_status
from app.storage.tables.runs import RecomputeRequest, Run


def service_metrics(database: Database, celery: Celery) -> Iterator[Metric]:
    """Answers during an outage too, with the figures that can still be had."""
    try:
        with database.snapshot() as session:
            stored = [*_due(session), *_runs(session)]
    except exc.SQLAlchemyError:
        stored = []
    yield _gauge("database_up", "Whether Postgres answers.", bool(stored))
    yield from stored
    yield from _jobs(celery)


def _due(session: Session) -> Iterator[Metric]:
    videos = func.count(RecomputeRequest.video_id.distinct())
    wait = func.extract("epoch", func.clock_timestamp() - func.min(RecomputeRequest.created_at))
    due, oldest = session.execute(select(videos, wait).where(HAS_ATTEMPTS_LEFT)).one()
    running = select(Run.video_id).where(Run.finished_at.is_(None))
    given_up = [
        ~HAS_ATTEMPTS_LEFT,
        RecomputeRequest.trial_method.is_(None),
        RecomputeRequest.video_id.not_in(running),
    ]
    failed = session.scalar(select(videos).where(*given_up))
    yield _gauge("videos_due", "Videos that wait for a run, or are in one.", due)
    yield _gauge("oldest_due_seconds", "How long the oldest change has waited for a run.", oldest)
    yield _gauge("videos_failed", "Videos whose runs failed until they were given up.", failed)


def _runs(session: Session) -> Iterator[Metric]:
    recent = Run.finished_at > func.now() - timedelta(hours=1)
    running, done, failed, longest = session.execute(
        select(
            func.count().filter(Run.finished_at.is_(None)),
            func.count().filter(recent, Run.error.is_(None)),
            func.count().filter(recent, Run.error.is_not(None)),
            func.extract("epoch", func.max(Run.finished_at - Run.started_at)),
        ).where(Run.finished_at.is_(None) | recent)
    ).one()
    yield _gauge("runs_in_progress", "Runs that have started and not ended.", running)
    outcomes = {"done": done, "failed": failed}
    yield _gauges("runs_last_hour", "Runs that ended in the last hour.", "outcome", outcomes)
    yield _gauge("longest_run_last_hour_seconds", "The longest of those runs.", longest)


def _jobs(celery: Celery) -> Iterator[Metric]:
    jobs = job_status(celery)
    yield _gauge("broker_up", "Whether Redis answers.", jobs.broker_up)
    if jobs.broker_up:
        workers = {name: sum(name in worker.queues for worker in jobs.workers) for name in QUEUES}
        yield _gauges("queue_depth", "Jobs that wait for a worker.", "queue", jobs.waiting)
        yield _gauges("workers", "Live workers that take this queue's jobs.", "queue", workers)


def _gauge(name: str, meaning: str, value: float | None) -> Metric:
    return GaugeMetricFamily(f"angryants_{name}", meaning, float(value or 0))


def _gauges(name: str, meaning: str, label: str, values: dict[str, int]) -> Metric:
    family = GaugeMetricFamily(f"angryants_{name}", meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family


router = APIRouter(tags=["health"])

_TEXT_FORMAT = "text/plain; version=0.0.4"


@dataclass
class _Scrape:
    metrics: list[Metric]

    def collect(self) -> Iterable[Metric]:
        return self.metrics


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(request: Request, db: Db, celery: Broker) -> Response:
    """For Prometheus. It holds counts only, and no names, ids or addresses."""
    scrape = _Scrape([*request.app.state.metrics.collect(), *service_metrics(db, celery)])
    return Response(generate_latest(scrape), media_type=_TEXT_FORMAT)
