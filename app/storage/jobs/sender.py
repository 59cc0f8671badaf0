"""Sends jobs from a thread of its own, so that no request ever waits for the broker."""

import logging
import threading
import time
from collections.abc import Callable

from app.storage.jobs.names import Job

logger = logging.getLogger(__name__)

QUIET_SECONDS = 0.4
LONGEST_WAIT_SECONDS = 5.0


class JobSender:
    """Sends a job once however often it is asked for: after a pause, or a longest wait."""

    def __init__(self, send: Callable[[Job], object]) -> None:
        self._send = send
        self._waiting: dict[Job, tuple[float, float]] = {}  # first and last time
        self._changed = threading.Condition()
        self._closed = False
        self._thread = threading.Thread(target=self._run, name="sender", daemon=True)
        self._thread.start()

    def send(self, job: Job) -> None:
        now = time.monotonic()
        with self._changed:
            if job not in self._waiting:
                self._changed.notify()
            self._waiting[job] = self._waiting.get(job, (now, now))[0], now

    def close(self) -> None:
        """Sends what is waiting, without waiting long for a broker that is down."""
        with self._changed:
            self._closed = True
            self._changed.notify()
        self._thread.join(timeout=2)

    def _run(self) -> None:
        while jobs := self._wait_for_jobs():
            for job in jobs:
                try:
                    self._send(job)
                except Exception:
                    logger.exception("could not send %s; the sweep will", job.task)

    def _wait_for_jobs(self) -> list[Job]:
        with self._changed:
            while True:
                waits = {job: self._time_left(job) for job in self._waiting}
                ready = [job for job, wait in waits.items() if wait <= 0 or self._closed]
                if ready or self._closed:
                    for job in ready:
                        del self._waiting[job]
                    return ready
                self._changed.wait(min(waits.values(), default=None))

    def _time_left(self, job: Job) -> float:
        first, last = self._waiting[job]
        return min(last + QUIET_SECONDS, first + LONGEST_WAIT_SECONDS) - time.monotonic()
