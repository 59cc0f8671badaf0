"""Runs real `angryants` processes for tests, and leaves none behind."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx
import psutil

ADMIN_KEY = "an-admin-key-for-tests-0123456789abcdef"
ANGRYANTS = (sys.executable, "-m", "app")


def wait_for(condition, seconds=90, explain=lambda: ""):
    """Poll until `condition()` gives something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"still waiting after {seconds} s\n{explain()}"
        time.sleep(0.05)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def alive(processes):
    """Those that still run. A zombie is not counted: in a container, nothing may ever reap it."""
    found = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


@dataclass
class Running:
    process: subprocess.Popen
    log: Path
    url: str | None

    @property
    def pid(self):
        return self.process.pid

    @property
    def output(self):
        """Standard output and error so far."""
        return self.log.read_text(errors="replace")

    def descendants(self):
        return alive(psutil.Process(self.pid).children(recursive=True))

    def child(self, words):
        """The child whose command line holds `words`, or None while it is down.

        Under `serve`: "app api", "--queue quick", "--queue long", "app scheduler",
        "bin/postgres" and "valkey-server".
        """
        for process in psutil.Process(self.pid).children():
            with suppress(psutil.NoSuchProcess):
                if words in " ".join(process.cmdline()):
                    return process
        return None

    def wait_for(self, condition, seconds=90):
        """Like `wait_for`, but gives up when the process ends, and shows its output."""

        def check():
            ended = self.process.poll() is not None
            result = condition()
            assert result or not ended, f"ended with {self.process.returncode}\n{self.output}"
            return result

        return wait_for(check, seconds, explain=lambda: self.output)

    def is_ready(self):
        try:
            return httpx.get(f"{self.url}/health/ready", trust_env=False, verify=False).is_success
        except httpx.TransportError:
            return False

    def client(self, key=ADMIN_KEY):
        """An HTTP client for the routes under /api/v1."""
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        base_url = f"{self.url}/api/v1"
        return httpx.Client(base_url=base_url, headers=headers, timeout=60, trust_env=False)

    def root_client(self):
        """An HTTP client for any path, with no credentials: what `tests.api_client.Api` takes."""
        return httpx.Client(base_url=self.url, timeout=60, trust_env=False)

    def stop(self):
        started = self.descendants() if self.process.poll() is None else []
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(30)
        self.process.kill()
        self.process.wait()
        for process in alive(started):
            with suppress(psutil.NoSuchProcess):
                process.kill()


def assert_all_end(service, number):
    """Sends a signal to a command, and waits for it and all that it started to end."""
    processes = service.descendants()
    service.process.send_signal(number)
    status = service.process.wait(60)
    wait_for(lambda: not alive(processes), explain=lambda: alive(processes))
    assert status == (-number if number == signal.SIGKILL else 0)


def environment(extra=None):
    """Ours, without any settings of the developer's own service. None unsets a variable."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("ANGRYANTS_")}
    inherited.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process compiles every library anew
    merged = inherited | {"ANGRYANTS_ADMIN_KEY": ADMIN_KEY, "OMP_NUM_THREADS": "1"} | (extra or {})
    return {name: str(value) for name, value in merged.items() if value is not None}


@contextmanager
def start(*arguments, env=None, port=None, program=ANGRYANTS):
    """Run one command in the background. Given the `port` it listens on, wait until it is ready."""
    with tempfile.NamedTemporaryFile("ab", suffix=".log") as log:
        process = subprocess.Popen(
            [*program, *map(str, arguments)],
            env=environment(env),
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
        running = Running(process, Path(log.name), port and f"http://127.0.0.1:{port}")
        try:
            if port:
                running.wait_for(running.is_ready, seconds=180)
            yield running
        finally:
            running.stop()
            print(running.output)  # pytest shows it if the test fails


@contextmanager
def serve(data_dir, env=None, port=None):
    """A whole service that is ready, and whose admin key is ADMIN_KEY."""
    port = port or free_port()
    with start("serve", "--port", port, "--data-dir", data_dir, env=env, port=port) as running:
        running.wait_for(lambda: "is running at" in running.output)
        yield running
