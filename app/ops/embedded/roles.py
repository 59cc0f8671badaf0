"""The service's own processes. They are the same commands that a larger deployment runs."""

import json
import os
import socket
import sys

from pydantic import SecretStr

from app.ops.embedded.child import Child
from app.settings import Settings

# Work that is cut off stays due in Postgres, so a solve is not worth waiting for.
_WORKER_STOP_SECONDS = 2
_MOST_LONG_JOBS = 4  # each may take a gigabyte


def api_process(settings: Settings, listener: socket.socket) -> Child:
    child = _role("api", ["api", "--fd", str(listener.fileno())], settings, stop_seconds=10)
    child.pass_fds = (listener.fileno(),)
    return child


def job_processes(settings: Settings) -> list[Child]:
    # A video's parts are followed side by side. Half the cores stay free for players.
    long_jobs = min(max((os.cpu_count() or 1) // 2, 1), _MOST_LONG_JOBS)
    roles = {
        "quick worker": ["worker", "--queue", "quick", "--concurrency", "2"],
        "long worker": ["worker", "--queue", "long", "--concurrency", str(long_jobs)],
        "scheduler": ["scheduler"],
    }
    return [_role(name, words, settings, _WORKER_STOP_SECONDS) for name, words in roles.items()]


def _role(name: str, arguments: list[str], settings: Settings, stop_seconds: float) -> Child:
    # -P: a folder named `app` or `workers` in the current directory must not stand in for ours.
    command = [sys.executable, "-P", "-m", "app", *arguments]
    return Child(name, command, env=_environment(settings), stop_seconds=stop_seconds)


def _environment(settings: Settings) -> dict[str, str]:
    ours = {f"ANGRYANTS_{name.upper()}": _as_text(value) for name, value in settings}
    environment = {**os.environ, **ours}
    del environment["ANGRYANTS_ADMIN_KEY"]  # its hash is in the database by now
    return environment


def _as_text(value: object) -> str:
    if isinstance(value, SecretStr):
        return value.get_secret_value()
    if isinstance(value, list | dict):
        return json.dumps(value)
    return "" if value is None else str(value)
