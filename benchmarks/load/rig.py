"""Real servers in a temporary folder, for as long as a benchmark runs."""

import os
import secrets
import socket
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
from pydantic import SecretStr

from app.ops.embedded.child import Child, running
from app.ops.embedded.postgres import run_postgres
from app.ops.embedded.prepare import prepare_database
from app.ops.embedded.valkey import run_valkey
from app.settings import Settings
from app.storage.database import Database

HOST = "127.0.0.1"


@dataclass(frozen=True)
class Site:
    """A web server that is up."""

    port: int
    pid: int

    @property
    def url(self) -> str:
        return f"http://{HOST}:{self.port}"


@dataclass(frozen=True)
class Rig:
    """A migrated Postgres and a Valkey, on which a benchmark starts the processes that it needs."""

    folder: Path
    database_url: str
    broker_url: str
    admin_key: str
    database: Database

    @contextmanager
    def api(self, processes: int = 1) -> Iterator[Site]:
        with self._site("api", "app", "api", f"--processes={processes}") as site:
            yield site

    @contextmanager
    def baseline(self) -> Iterator[Site]:
        app = "benchmarks.load.baseline:create_app"
        quiet = ("--no-access-log", "--log-level=warning")
        with self._site("baseline", "uvicorn", app, "--factory", *quiet) as site:
            yield site

    def worker(self, queue: str) -> Child:
        return self._child("worker", "app", "worker", f"--queue={queue}", "--concurrency=1")

    def scheduler(self) -> Child:
        return self._child("scheduler", "app", "scheduler")

    @contextmanager
    def _site(self, name: str, *arguments: str) -> Iterator[Site]:
        with socket.create_server((HOST, 0)) as probe:
            port = probe.getsockname()[1]
        child = self._child(name, *arguments, f"--port={port}")
        with running(child):
            site = Site(port, child.pid)
            child.wait_until(lambda: _answers(site))
            yield site

    def _child(self, name: str, *arguments: str) -> Child:
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("ANGRYANTS_")}
        env = inherited | {
            "ANGRYANTS_DATABASE_URL": self.database_url,
            "ANGRYANTS_BROKER_URL": self.broker_url,
            "ANGRYANTS_DATA_DIR": str(self.folder),
            "ANGRYANTS_RATE_LIMITS": "off",
        }
        return Child(name, [sys.executable, "-m", *arguments], env, self.folder / f"{name}.log")


@contextmanager
def start_rig() -> Iterator[Rig]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        database_url = stack.enter_context(run_postgres(folder)).url
        broker_url = stack.enter_context(run_valkey(folder)).url
        key = secrets.token_urlsafe(32)
        prepare_database(Settings(database_url=database_url, admin_key=SecretStr(key)))
        database = stack.enter_context(closing(Database(database_url)))
        yield Rig(folder, database_url, broker_url, key, database)


def _answers(site: Site) -> bool:
    try:
        httpx.get(f"{site.url}/health/live", trust_env=False)
    except httpx.TransportError:
        return False
    return True
