"""One guest sends twenty of the longest plays at once, and then they are all read."""

import json
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait

import httpx
import psutil

from app.cli.client import connect
from app.limits import MAX_PLAY_POINTS
from app.ops.embedded.child import running
from benchmarks.load.colony import paper_sized, wait_for_version
from benchmarks.load.rig import Site, start_rig

_PLAYS = 20


def longest_plays() -> Iterator[str]:
    campaign = paper_sized()
    points = [{"frame": n % 10_000, "x": n % 900, "y": n % 500} for n in range(MAX_PLAY_POINTS)]
    body = json.dumps({"ant": campaign.plays[0].ant, "points": points}).encode()
    with (
        start_rig() as rig,
        rig.api() as site,
        connect(site.url, rig.admin_key) as admin,
        httpx.Client(base_url=f"{site.url}/api/v1", timeout=600, trust_env=False) as guest,
    ):
        video = campaign.load(admin)
        path, ids = f"/videos/{video}/trajectories", []
        guest.headers["Authorization"] = f"Bearer {admin.post('/players', {})['token']}"
        guest.headers["Content-Type"] = "application/json"

        def post(_: int) -> None:
            ids.append(guest.post(path, content=body).raise_for_status().json()["id"])

        def score(index: int) -> None:
            guest.get(f"/trajectories/{ids[index]}/score").raise_for_status()

        def read(_: int) -> None:
            page = admin.get(path)
            while page["next"]:
                page = admin.get(path, after=str(page["items"][-1]["id"]))

        yield f"before: the API holds {_megabytes(site.pid)} MB"
        yield f"posting them at once: {_watched(site, post, _PLAYS)}"
        yield f"asking for their scores at once: {_watched(site, score, _PLAYS)}"
        yield f"listing them: {_watched(site, read, 1)}"
        worker = rig.worker("long")
        with running(rig.worker("quick"), worker, rig.scheduler()), ThreadPoolExecutor(1) as pool:
            run, peak = pool.submit(wait_for_version, admin, video, len(campaign.plays)), 0
            while wait([run], timeout=0.05).not_done:
                peak = max(peak, _megabytes(worker.pid))
            run.result()
        used = admin.get(f"/videos/{video}/versions")["items"][0]["trajectory_count"]
        yield f"a run: it uses {used - len(campaign.plays)} of them; the worker holds {peak} MB"


def _watched(site: Site, call: Callable[[int], None], times: int) -> str:
    peak, longest = 0, 0.0
    with ThreadPoolExecutor(times) as pool, httpx.Client(timeout=600, trust_env=False) as http:
        calls = [pool.submit(call, index) for index in range(times)]
        while wait(calls, timeout=0.02).not_done:
            peak = max(peak, _megabytes(site.pid))
            longest = max(longest, http.get(f"{site.url}/health/live").elapsed.total_seconds())
    for each in calls:
        each.result()
    return f"the API holds {peak} MB, and its health check waits {longest:.1f} s, at most"


def _megabytes(pid: int) -> int:
    """Of the largest among the process and its children."""
    process = psutil.Process(pid)
    return int(max(each.memory_info().rss for each in (process, *process.children())) // 10**6)
