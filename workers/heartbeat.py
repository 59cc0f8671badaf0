"""Tells Redis that this worker is alive, from the loop that takes its jobs."""

import os
from typing import Any

from celery import bootsteps

from app.storage.jobs.status import HEARTBEAT_SECONDS, Worker, report_alive, report_gone
from workers.celery_app import celery


class Heartbeat(bootsteps.StartStopStep):  # type: ignore[misc]
    requires = ("celery.worker.consumer.tasks:Tasks",)
    _timer: Any = None

    def start(self, consumer: Any) -> None:
        queues = sorted(queue.name for queue in consumer.task_consumer.queues)
        self._worker = Worker(consumer.hostname, os.getpid(), queues, consumer.pool.num_processes)
        arguments = (celery, self._worker)
        report_alive(*arguments)
        self._timer = consumer.timer.call_repeatedly(HEARTBEAT_SECONDS, report_alive, arguments)

    def stop(self, consumer: Any) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None
            report_gone(celery, self._worker)

    shutdown = stop


celery.steps["consumer"].add(Heartbeat)
