"""Starts again any child that ends."""

import logging
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from app.errors import AngryAntsError
from app.ops.embedded.child import Child

logger = logging.getLogger(__name__)

_POLL_SECONDS = 0.2
_FIRST_DELAY_SECONDS = 0.25
_LONGEST_DELAY_SECONDS = 10
_STEADY_SECONDS = 20  # after running this long, a child's earlier failures are forgotten


@contextmanager
def keep_alive(children: Sequence[Child]) -> Iterator[None]:
    """Watch running children until the block ends. One that will not start delays no other."""
    done = threading.Event()
    watchers = [
        threading.Thread(target=_watch, args=(child, done), name=child.name, daemon=True)
        for child in children
    ]
    try:
        for watcher in watchers:
            watcher.start()
        yield
    finally:
        done.set()
        for watcher in watchers:
            if watcher.is_alive():
                watcher.join()


def _watch(child: Child, done: threading.Event) -> None:
    delay, started_at = _FIRST_DELAY_SECONDS, time.monotonic()
    while not done.wait(_POLL_SECONDS):
        if child.exit_status is None:
            continue
        if time.monotonic() - started_at > _STEADY_SECONDS:
            delay = _FIRST_DELAY_SECONDS
        logger.warning(
            "%s ended with status %s; starting it again in %g s",
            child.name,
            child.exit_status,
            delay,
        )
        child.finish(0)
        if done.wait(delay):
            return
        _restart(child)
        delay, started_at = min(delay * 2, _LONGEST_DELAY_SECONDS), time.monotonic()


def _restart(child: Child) -> None:
    try:
        child.start()
    except (AngryAntsError, OSError) as error:
        logger.error("%s did not start: %s", child.name, error)
