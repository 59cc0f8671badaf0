"""The demo's colony and simulated players, the same at every start, loaded through the API.

The computer follows the ants. Simulated players have been through the video's beginning, and the
doubts in the rest are left for the visitor.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from app.cli.client import Client, Json
from app.cli.uploading import upload_plays
from app.consensus import Play, Tracks
from app.errors import NotFound, Unavailable
from app.formats.tracks import write_tracks
from app.research.simulation.colony import Colony, first_sightings, generate_colony
from app.research.simulation.crowd import Crowd
from app.research.simulation.habits import Profile
from app.research.simulation.scene import Scene

VIDEO_NAME = "Generated colony with simulated players"

_SEED = 6  # its ants start apart, and it has a vandal and several doubts to look at
_FRAME_STEP = 20
_PLAYED_FRAMES = 200
_SCENE = Scene(ants=16, frame_count=601, fps=15, speed=0.5, resting=0.3, rest_seconds=7, meetings=5)
_PROFILE = Profile(plays_per_ant=(3, 6), players=12, switch=0.04, vandals=0.1, quitters=0.1)


def demo_colony() -> Colony:
    return generate_colony(_SCENE, _SEED)


def demo_video(colony: Colony) -> dict[str, Any]:
    """The body of the request that creates the video."""
    measures = ("width", "height", "fps", "frame_count", "ant_length")
    starts = first_sightings(colony.tracks(_FRAME_STEP))
    return {
        "name": VIDEO_NAME,
        **{name: getattr(colony.scene, name) for name in measures},
        "frame_step": _FRAME_STEP,
        "auto_track": True,
        "ants": [{"name": ant, "frame": frame, "x": x, "y": y} for ant, frame, x, y in starts],
    }


def demo_truth(colony: Colony) -> bytes:
    return "".join(write_tracks(colony.tracks(_FRAME_STEP))).encode()


def demo_plays(colony: Colony) -> list[Play]:
    scene, frames = colony.scene, np.arange(0, _PLAYED_FRAMES + 1, _FRAME_STEP)
    truth = Tracks(colony.names, frames, colony.positions(frames))
    crowd = Crowd(truth, scene.ant_length, _PROFILE, _SEED, (scene.width, scene.height))
    return [replace(play, player=f"simulated {play.player}") for play in crowd.plays()]


_TIMEOUT_SECONDS = 300


def load_colony(client: Client) -> int:
    """Add whatever an earlier start has not, and return the video's id."""
    colony = demo_colony()
    earlier = client.get("/videos", name=VIDEO_NAME)["items"]
    video = earlier[0] if earlier else client.post("/videos", demo_video(colony))
    path = f"/videos/{video['id']}"
    media = _find(client, f"{path}/media")
    if media is None or media["state"] == "failed":
        client.put(f"{path}/media", _film(colony))
    if _find(client, f"{path}/truth") is None:
        client.put(f"{path}/truth", demo_truth(colony))
    upload_plays(client, video["id"], demo_plays(colony))
    return int(video["id"])


def wait_for_consensus(client: Client, video_id: int) -> Json:
    return _wait_for(client, f"/videos/{video_id}/consensus", lambda found: not found["stale"])


def wait_for_media(client: Client, video_id: int) -> None:
    path = f"/videos/{video_id}/media"
    media = _wait_for(client, path, lambda found: found["state"] in ("ready", "failed"))
    if media["error"]:
        raise Unavailable(f"the demo's video cannot be played: {media['error']}")


def _film(colony: Colony) -> bytes:
    from app.research.simulation.rendering import (
        render_colony,  # only now, since it loads the codecs
    )

    with TemporaryDirectory() as folder:
        path = Path(folder) / "colony.mp4"
        render_colony(colony, path)
        return path.read_bytes()


def _find(client: Client, path: str) -> Json | None:
    with suppress(NotFound):
        return client.get(path)
    return None


def _wait_for(client: Client, path: str, is_done: Callable[[Json], bool]) -> Json:
    deadline = time.monotonic() + _TIMEOUT_SECONDS
    while time.monotonic() < deadline:
        if (found := _find(client, path)) and is_done(found):
            return found
        time.sleep(0.25)
    raise Unavailable(f"the worker did not finish {path} in {_TIMEOUT_SECONDS} s; see its log")
