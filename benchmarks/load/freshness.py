"""From a play to the version that holds it, with the service idle and with long jobs going on."""

import statistics
import time
from collections.abc import Iterator

from app.cli.client import Client, connect
from app.ops.embedded.child import running
from benchmarks.load.colony import paper_sized, wait_for_version
from benchmarks.load.rig import start_rig

_LONG_JOBS = 20


def play_to_version(plays: int) -> Iterator[str]:
    campaign = paper_sized()
    with (
        start_rig() as rig,
        rig.api() as api,
        running(rig.worker("quick"), rig.worker("long"), rig.scheduler()),
        connect(api.url, rig.admin_key) as admin,
    ):
        video_id = campaign.load(admin)
        held = len(campaign.plays)
        wait_for_version(admin, video_id, held)
        idle = [_wait(admin, api.url, video_id, held + 1 + play) for play in range(plays)]
        yield f"idle: {_summary(idle)}"
        slow_ids = [campaign.load(admin, method="frechet") for _ in range(_LONG_JOBS)]
        held += plays
        busy = [_wait(admin, api.url, video_id, held + 1 + play) for play in range(plays)]
        waiting = sum(not admin.get(f"/videos/{slow}/versions")["total"] for slow in slow_ids)
        yield f"with {waiting} long solves still waiting at the end: {_summary(busy)}"


def _wait(admin: Client, url: str, video_id: int, count: int) -> float:
    bodies = paper_sized().trajectories()
    with connect(url, admin.post("/players", {})["token"]) as player:
        started = time.perf_counter()
        player.post(f"/videos/{video_id}/trajectories", bodies[count % len(bodies)])
    wait_for_version(admin, video_id, count)
    return time.perf_counter() - started


def _summary(seconds: list[float]) -> str:
    return f"median {statistics.median(seconds):.2f} s, longest {max(seconds):.2f} s"
