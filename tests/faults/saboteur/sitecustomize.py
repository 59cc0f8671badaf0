"""Python loads this into the service's workers, where it makes the solver misbehave on request."""

import os
import resource
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path


def misbehave(ants):
    if "raises" in ants:
        raise RuntimeError("the solver broke")
    if "crashes" in ants:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.kill(os.getpid(), signal.SIGSEGV)
    if "overruns" in ants:  # deaf to the soft limit, like compiled code
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1, signal.SIGTERM])
        time.sleep(600)


def wait_if_asked(folder):
    """The first run to find `hold` stays in mid-run for as long as `held-PID` is there."""
    with suppress(FileNotFoundError):
        held = (folder / "hold").rename(folder / f"held-{os.getpid()}")
        while held.exists():
            time.sleep(0.02)


if "worker" in sys.orig_argv:
    from app.services.results.runs import runner

    real_solve = runner.solve_with_spans

    def solve(problem, *others):
        assert "app.consensus.flow.method" in sys.modules, "the default method was not preloaded"
        misbehave({play.ant for play in problem.plays})
        wait_if_asked(Path(os.environ["SABOTEUR_FOLDER"]))
        return real_solve(problem, *others)

    runner.solve_with_spans = solve
