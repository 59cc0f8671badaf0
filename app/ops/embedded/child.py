"""A child process that ends when its parent does."""

import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path

from app.errors import Unavailable

# The guard leads the child's process group and reads a pipe that only we hold. However we end,
# the pipe closes and it signals the group. Unlike PR_SET_PDEATHSIG, this reaches grandchildren,
# is not tied to the thread that forked, and is not peculiar to Linux.
_GUARD = "trap '' HUP INT QUIT TERM; read _; kill -s $1 0"
_START_SECONDS = 120


@dataclass
class Child:
    """A command in a process group of its own, which Ctrl-C in our terminal does not reach."""

    name: str
    command: Sequence[str]
    env: Mapping[str, str] | None = field(default=None, repr=False)
    log: Path | None = None  # unset, it writes to our standard error
    pass_fds: Sequence[int] = ()
    stop_signal: signal.Signals = signal.SIGTERM
    stop_seconds: float = 10
    # Looked up late: Windows has none, and `angryants --help` imports this there too.
    kill_signal: signal.Signals = field(default_factory=lambda: signal.SIGKILL)
    before_start: Callable[[], None] = lambda: None

    def start(self) -> None:
        self.before_start()
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", _GUARD, "guard", self.kill_signal.name.removeprefix("SIG")],
            stdin=subprocess.PIPE,
            process_group=0,
        )
        try:
            self._process = self._spawn()
        except OSError as error:
            self._guard.communicate()
            raise Unavailable(f"cannot start {self.name}: {error}") from error

    def _spawn(self) -> subprocess.Popen[bytes]:
        with self.log.open("ab") if self.log else nullcontext(2) as output:
            return subprocess.Popen(
                self.command,
                env=self.env,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                pass_fds=self.pass_fds,
                process_group=self._guard.pid,
            )

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def exit_status(self) -> int | None:
        """None while it runs."""
        return self._process.poll()

    def wait_until(self, is_ready: Callable[[], bool]) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while True:
            # Asked first, since to have ended may be what makes it ready.
            has_ended = self.exit_status is not None
            if is_ready():
                return
            if has_ended:
                raise self._failure(f"ended with status {self.exit_status} while starting")
            if time.monotonic() > deadline:
                raise self._failure(f"was not ready after {_START_SECONDS} s")
            time.sleep(0.03)

    def _failure(self, what: str) -> Unavailable:
        last_lines = self.log.read_text(errors="replace").splitlines()[-5:] if self.log else []
        return Unavailable("\n".join([f"{self.name} {what}", *last_lines]))

    def ask_to_stop(self) -> None:
        self._process.send_signal(self.stop_signal)

    def finish(self, seconds: float) -> None:
        """Give it `seconds` to end by itself, then end it and whatever it started."""
        self._wait(seconds)
        if self._guard.returncode is None:
            self._guard.communicate()
        self._wait(5)
        self._process.kill()
        self._process.wait()

    def _wait(self, seconds: float) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(max(seconds, 0))


@contextmanager
def running(*children: Child) -> Iterator[None]:
    """Start the children, and stop them side by side at the end."""
    started: list[Child] = []
    try:
        for child in children:
            child.start()
            started.append(child)
        yield
    finally:
        asked_at = time.monotonic()
        for child in started:
            child.ask_to_stop()
        for child in started:
            child.finish(asked_at + child.stop_seconds - time.monotonic())


@dataclass(frozen=True)
class Server:
    """An embedded server that is up."""

    url: str
    child: Child

    @property
    def pid(self) -> int:
        return self.child.pid
