"""A generated colony, whose true positions are known in every frame."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Floats, Ints, Sighting, Tracks
from app.research.simulation.scene import Scene
from app.research.simulation.walkers import Walkers

_TICKS_PER_SECOND = 3


@dataclass(frozen=True, eq=False)
class Colony:
    """`poses` is (ants, ticks, 3): x, y and heading in every `tick_frames`-th frame."""

    scene: Scene
    tick_frames: int
    poses: Floats
    visible: NDArray[np.bool_]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(str(number) for number in range(1, self.scene.ants + 1))

    def tracks(self, frame_step: int = 1) -> Tracks:
        """The truth in every `frame_step`-th frame."""
        frames = np.arange(0, self.scene.frame_count, frame_step)
        return Tracks(self.names, frames, self.positions(frames))

    def positions(self, frames: Ints) -> Floats:
        """(ants, frames, 2), NaN while an ant is out of view."""
        return self._poses_at(frames)[..., :2]

    def headings(self, frames: Ints) -> Floats:
        """(ants, frames) in radians: an ant faces (cos, sin). NaN while it is out of view."""
        return self._poses_at(frames)[..., 2]

    def _poses_at(self, frames: Ints) -> Floats:
        """A quadratic B-spline through the ticks: smooth, and never outside the arena."""
        time = np.asarray(frames) / self.tick_frames
        tick = np.floor(time + 0.5).astype(np.int64)
        offset = (time - tick)[:, None]
        poses: Floats = (
            self.poses[:, np.maximum(tick - 1, 0)] * (0.5 - offset) ** 2 / 2
            + self.poses[:, tick] * (0.75 - offset**2)
            + self.poses[:, tick + 1] * (0.5 + offset) ** 2 / 2
        )
        poses[~self.visible[:, tick]] = np.nan
        return poses


def generate_colony(scene: Scene, seed: int = 0) -> Colony:
    tick_frames = max(round(scene.fps / _TICKS_PER_SECOND), 1)
    ticks = scene.frame_count // tick_frames + 3
    walkers = Walkers(scene, tick_frames / scene.fps, np.random.default_rng(seed))
    poses, visible = np.empty((scene.ants, ticks, 3)), np.empty((scene.ants, ticks), bool)
    for tick in range(ticks):
        poses[:, tick] = np.column_stack([walkers.position * scene.ant_length, walkers.heading])
        visible[:, tick] = walkers.visible
        walkers.advance()
    return Colony(scene, tick_frames, poses, visible)


def first_sightings(tracks: Tracks) -> list[Sighting]:
    """Where each ant that is ever in view first appears."""
    seen = np.isfinite(tracks.positions[..., 0])
    return [
        Sighting(name, int(tracks.frames[step]), *tracks.positions[ant, step].tolist())
        for ant, (name, step) in enumerate(zip(tracks.names, seen.argmax(axis=1), strict=True))
        if seen[ant, step]
    ]
