"""What one round of the game costs in all: an assignment, its play, its score and the runs."""

import statistics
from collections.abc import Iterator
from contextlib import suppress

import httpx
import psutil

from app.cli.client import connect
from app.cli.uploading import play_json
from app.ops.embedded.child import running
from app.research.simulation.crowd import Crowd
from benchmarks.load.colony import paper_crowd, paper_sized
from benchmarks.load.rig import start_rig

_CALLS = ("assignment", "play", "score")
_PARTS = {"API": "app api", "workers": "app worker", "Postgres": "postgres", "Valkey": "valkey"}


def cost_of_a_round(rounds: int) -> Iterator[str]:
    crowd = paper_crowd()
    with (
        start_rig() as rig,
        rig.api() as api,
        running(rig.worker("quick"), rig.scheduler()),
        connect(api.url, rig.admin_key) as admin,
        httpx.Client(base_url=f"{api.url}/api/v1", timeout=60, trust_env=False) as http,
    ):
        videos = [admin.post("/videos", paper_sized().video) for _ in range(rounds // 200 + 2)]
        tokens = [admin.post("/players", {})["token"] for _ in range(crowd.profile.players)]

        def play(turn: int) -> list[float]:
            return _play_a_round(http, crowd, turn % len(tokens), tokens[turn % len(tokens)])

        def count_runs() -> int:
            return sum(admin.get(f"/videos/{video['id']}/runs")["total"] for video in videos)

        for turn in range(len(tokens)):  # until every process has loaded what it needs
            play(turn)
        runs, before = count_runs(), _cpu_seconds()
        waits = [play(turn) for turn in range(rounds)]
        after, runs = _cpu_seconds(), count_runs() - runs
    for call, seconds in zip(_CALLS, zip(*waits, strict=True), strict=True):
        yield f"{call}: answered in {1000 * statistics.mean(seconds):.1f} ms"
    for part in _PARTS:
        yield f"{part}: {1000 * (after[part] - before[part]) / rounds:.1f} ms of CPU a round"
    yield f"a run for every {rounds / runs:.0f} rounds"


def _play_a_round(http: httpx.Client, crowd: Crowd, player: int, token: str) -> list[float]:
    """The seconds that each of `_CALLS` took."""
    headers = {"Authorization": f"Bearer {token}"}
    asked = http.post("/assignments", json={}, headers=headers).raise_for_status()
    if asked.status_code == 204:
        raise RuntimeError("the videos ran out of work")
    task = asked.json()
    start, frames = task["start"], task["frames"]
    points = play_json(crowd.follow(start["x"], start["y"], frames[0], frames[-1], player))
    body = {"ant": task["ant"], "assignment": task["id"], "points": points["points"]}
    stored = http.post(f"/videos/{task['video']}/trajectories", json=body, headers=headers)
    score = f"/trajectories/{stored.raise_for_status().json()['id']}/score"
    scored = http.get(score, headers=headers).raise_for_status()
    return [answer.elapsed.total_seconds() for answer in (asked, stored, scored)]


def _cpu_seconds() -> dict[str, float]:
    """Of each part that this process has started, with its children, living or ended."""
    seconds = dict.fromkeys([*_PARTS, "other"], 0.0)
    for child in psutil.Process().children():
        command = " ".join(child.cmdline())
        part = next((part for part, words in _PARTS.items() if words in command), "other")
        for process in (child, *child.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                seconds[part] += sum(process.cpu_times()[:4])
    return seconds
