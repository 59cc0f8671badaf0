"""How well several workers, and several API processes, share the work."""

import statistics
import time
from collections.abc import Iterator, Sequence
from functools import partial

from sqlalchemy import func, select

from app.cli.client import Client, connect
from app.ops.embedded.child import running
from app.storage.tables.runs import RecomputeRequest
from benchmarks.load.colony import paper_sized
from benchmarks.load.ingest import endless_plays
from benchmarks.load.rig import Rig, start_rig
from benchmarks.load.traffic import hammer, take_turns


def two_workers_against_one(videos: int, rounds: int) -> Iterator[str]:
    seconds: dict[int, list[float]] = {1: [], 2: []}
    with start_rig() as rig, rig.api() as api, connect(api.url, rig.admin_key) as admin:
        video_ids = [paper_sized().load(admin) for _ in range(videos)]
        for count in [1, 2] * rounds:
            with running(*(rig.worker("quick") for _ in range(count))):
                _recompute_all(rig, admin, video_ids)  # until every worker has started
                seconds[count].append(_recompute_all(rig, admin, video_ids))
    one, two = (statistics.median(seconds[count]) for count in (1, 2))
    yield f"one worker: {videos / one:.1f} runs a second"
    yield f"two workers: {videos / two:.1f} runs a second"
    yield f"ratio: {one / two:.2f}"


def two_api_processes_against_one(seconds: float, rounds: int) -> Iterator[str]:
    with start_rig() as rig, rig.api(1) as one, rig.api(2) as two:
        turns = {
            "one process": partial(hammer, one, endless_plays(rig, one), seconds),
            "two processes": partial(hammer, two, endless_plays(rig, two), seconds),
        }
        paces = take_turns(turns, rounds)
    yield from (f"{name}: {pace}" for name, pace in paces.items())
    yield f"ratio: {paces['two processes'].per_second / paces['one process'].per_second:.2f}"


def _recompute_all(rig: Rig, admin: Client, video_ids: Sequence[int]) -> float:
    started = time.perf_counter()
    for video_id in video_ids:
        admin.post(f"/videos/{video_id}/runs", {})
    with rig.database.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as database:
        while database.scalar(select(func.count()).select_from(RecomputeRequest)):
            if time.perf_counter() - started > 600:
                raise TimeoutError("the workers did not finish")
            time.sleep(0.1)
    return time.perf_counter() - started
