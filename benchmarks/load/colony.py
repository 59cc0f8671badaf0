"""Generated colonies with simulated players, loaded through the API."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

from app.cli.client import Client, Json
from app.cli.uploading import play_json, upload_plays
from app.consensus import Play
from app.errors import NotFound
from app.research.simulation.colony import first_sightings, generate_colony
from app.research.simulation.crowd import Crowd
from app.research.simulation.habits import PROFILES, Profile
from app.research.simulation.scene import Scene

_FRAME_STEP = 100


@dataclass(frozen=True)
class Campaign:
    video: Json
    plays: Sequence[Play]

    def load(self, client: Client, **settings: object) -> int:
        video_id = int(client.post("/videos", self.video | settings)["id"])
        upload_plays(client, video_id, self.plays)
        return video_id

    def trajectories(self) -> list[Json]:
        """The plays as a game client would post them."""
        bodies = map(play_json, self.plays)
        return [{"ant": body["ant"], "points": body["points"]} for body in bodies]


def paper_crowd() -> Crowd:
    return _crowd(Scene(), PROFILES["paper"])


@cache
def paper_sized() -> Campaign:
    """50 ants, 100 steps and about 250 plays."""
    crowd = paper_crowd()
    return Campaign(_video(Scene(), crowd) | {"min_submissions": 2}, list(crowd.plays()))


def of_size(ants: int, plays_per_ant: int) -> tuple[Campaign, Crowd]:
    """A colony as crowded as the paper's, and the players behind its plays."""
    scene = Scene(ants=ants).at_density(Scene().density)
    profile = replace(PROFILES["paper"], plays_per_ant=(plays_per_ant,) * 2, players=2 * ants)
    crowd = _crowd(scene, profile)
    return Campaign(_video(scene, crowd), crowd.plays()), crowd


def _crowd(scene: Scene, profile: Profile) -> Crowd:
    truth = generate_colony(scene, seed=1).tracks(_FRAME_STEP)
    return Crowd(truth, scene.ant_length, profile, 1, (scene.width, scene.height))


def _video(scene: Scene, crowd: Crowd) -> Json:
    measures = ("width", "height", "fps", "frame_count", "ant_length")
    starts = first_sightings(crowd.truth)
    return {
        "name": "generated colony",
        **{name: getattr(scene, name) for name in measures},
        "frame_step": _FRAME_STEP,
        "ants": [{"name": ant, "frame": frame, "x": x, "y": y} for ant, frame, x, y in starts],
    }


def wait_for_version(client: Client, video_id: int, plays: int) -> None:
    """Until the newest version holds that many plays."""
    deadline = time.monotonic() + 600
    while time.monotonic() < deadline:
        with suppress(NotFound, IndexError):
            newest = client.get(f"/videos/{video_id}/versions", limit="1")["items"][0]
            if newest["trajectory_count"] >= plays:
                return
        time.sleep(0.02)
    raise TimeoutError(f"video {video_id} got no version with {plays} plays")
