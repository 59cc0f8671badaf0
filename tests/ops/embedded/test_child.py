import os
import signal
import sys
import time
from itertools import pairwise

import psutil
import pytest

from app.errors import Unavailable
from app.ops.embedded.child import Child, running
from app.ops.embedded.supervisor import keep_alive
from tests.processes import alive, start, wait_for

STUBBORN = ["/bin/sh", "-c", "trap '' TERM; sleep 600 & wait"]


def family(child):
    process = psutil.Process(child.pid)
    return [process, *wait_for(process.children)]


def test_a_child_that_will_not_stop_is_killed_with_its_own_children():
    child = Child("stubborn", STUBBORN, stop_seconds=0.1)
    with running(child):
        processes = family(child)
    assert child.exit_status == -signal.SIGKILL
    wait_for(lambda: not alive(processes))


def test_children_and_grandchildren_end_when_we_are_killed():
    script = (
        "import time; from app.ops.embedded.child import Child\n"
        f"child = Child('stubborn', {STUBBORN}); child.start(); time.sleep(600)"
    )
    with start("-c", script, program=[sys.executable]) as parent:
        parent.wait_for(lambda: len(parent.descendants()) == 3)
        processes = parent.descendants()
        parent.process.kill()
        wait_for(lambda: not alive(processes))


def test_a_failed_start_quotes_the_log(tmp_path):
    child = Child("broken", ["/bin/sh", "-c", "echo no room >&2; exit 3"], log=tmp_path / "log")
    with running(child), pytest.raises(Unavailable, match=r"broken .* status 3.*\nno room"):
        child.wait_until(lambda: False)


def test_a_missing_program_is_named(tmp_path):
    with pytest.raises(Unavailable, match="cannot start ghost"):
        Child("ghost", [str(tmp_path / "ghost")]).start()


def test_a_dead_child_is_replaced_and_its_own_children_go():
    child = Child("stubborn", STUBBORN, stop_seconds=0)
    with running(child), keep_alive([child]):
        first = family(child)
        os.kill(child.pid, signal.SIGKILL)
        wait_for(lambda: child.pid != first[0].pid and not alive(first))
        assert child.exit_status is None


def test_restarts_back_off_and_outlast_a_start_that_fails():
    starts = []

    def note_start():
        starts.append(time.monotonic())
        if len(starts) == 2:
            raise Unavailable("not now")

    child = Child("crashing", ["/bin/sh", "-c", "exit 1"], before_start=note_start)
    with running(child), keep_alive([child]):
        wait_for(lambda: len(starts) >= 4)
    gaps = [later - earlier for earlier, later in pairwise(starts[:4])]
    assert all(gap >= least for gap, least in zip(gaps, [0.25, 0.5, 1], strict=True))
