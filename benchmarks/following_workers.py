"""How much sooner two Celery workers follow one long 1080p video than one does.

It needs two idle cores. Exits 1 if a target is missed.
"""

import argparse
import sys
import time
from contextlib import ExitStack
from typing import Any

import psutil

from app.cli.client import Client, connect
from app.ops.embedded.child import Child, running
from app.research.simulation.colony import first_sightings, generate_colony
from app.research.simulation.rendering import render_colony
from app.research.simulation.scene import Scene
from benchmarks.load.rig import start_rig

_LEAST_GAIN, _MOST_BYTES = 1.6, 10**9


def _wait(client: Client, path: str, state: str, workers: list[Child]) -> int:
    """Returns the most memory that one worker held meanwhile, with its pool."""
    most = 0
    while (found := client.get(path))["state"] != state:
        if found["state"] in ("failed", "stepped_back"):
            raise SystemExit(f"{path}: {found}")
        for worker in map(psutil.Process, (each.pid for each in workers)):
            most = max(most, sum(p.memory_info().rss for p in (worker, *worker.children())))
        time.sleep(0.25)
    return most


def _follow(client: Client, path: str, workers: list[Child]) -> tuple[float, int]:
    """Seconds from the request to the joined tracks, and the most memory."""
    started = time.perf_counter()
    client.post(f"{path}/following", {})
    most = _wait(client, f"{path}/following", "done", workers)
    return time.perf_counter() - started, most


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.following_workers", description=__doc__)
    parser.add_argument("--frames", type=int, default=9001)
    scene = Scene(
        ants=30, width=1920, height=1080, frame_count=parser.parse_args().frames, resting=0.5
    )
    colony = generate_colony(scene, seed=0)
    starts = first_sightings(colony.tracks(100))
    video: dict[str, Any] = {
        name: getattr(scene, name) for name in ("width", "height", "fps", "frame_count")
    }
    video |= {"name": "long", "ant_length": scene.ant_length, "auto_track": True}
    video["ants"] = [{"name": ant, "x": x, "y": y} for ant, _, x, y in starts]
    with start_rig() as rig, rig.api() as site, ExitStack() as stack:
        render_colony(colony, film := rig.folder / "colony.mp4")
        client = stack.enter_context(connect(site.url, rig.admin_key))
        path = f"/videos/{client.post('/videos', video)['id']}"
        workers = [rig.worker("long"), rig.worker("long")]
        # The first pass loads both workers' libraries, and is not timed.
        second = stack.enter_context(ExitStack())
        stack.enter_context(running(workers[0]))
        second.enter_context(running(workers[1]))
        client.put(f"{path}/media", film.read_bytes())
        _wait(client, f"{path}/media", "ready", workers)
        _wait(client, f"{path}/following", "done", workers)
        two, memory = _follow(client, path, workers)
        second.close()
        one, alone = _follow(client, path, workers[:1])
    memory = max(memory, alone)
    print(f"{scene.frame_count:,} frames: one worker {one:.1f} s, two {two:.1f} s")
    print(f"two are {one / two:.2f} times as fast; a worker held at most {memory / 1e6:.0f} MB")
    return 0 if one / two >= _LEAST_GAIN and memory < _MOST_BYTES else 1


if __name__ == "__main__":
    sys.exit(main())
