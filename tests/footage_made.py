"""Rendered footage with known positions, and what the computer makes of it."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from app.cli.weighing import weigh
from app.consensus.tracklets import join_tracklets
from app.formats.video.frames import file_frames
from app.research.simulation.colony import Colony, first_sightings, generate_colony
from app.research.simulation.rendering import render_colony
from app.research.simulation.scene import Look, Scene
from app.vision.parts import follow_part
from app.vision.readability import read_ants

PLAIN = Look()


class Film(NamedTuple):
    path: Path
    colony: Colony

    @property
    def length(self):
        return self.colony.scene.ant_length

    @property
    def truth(self):
        return self.colony.tracks().positions

    @property
    def starts(self):
        return first_sightings(self.colony.tracks())

    def read(self, starts=None, length=None):
        size = self.colony.scene.width, self.colony.scene.height
        frames = partial(file_frames, self.path)
        return read_ants(frames, starts or self.starts, size, length or self.length)

    def follow(self, starts=None, outline=None):
        reading = self.read(starts)
        assert reading.obstacle is None
        frames = file_frames(self.path)
        return follow_part(frames, reading.appearance, starts or self.starts, outline)

    def outcome(self, tracklets):
        """With no plays: each point's error in ant lengths, and its confidence."""
        count = self.colony.scene.frame_count
        tracker = join_tracklets(tracklets, self.length)
        points = weigh(self.starts, [], tracker, self.length, count).at(np.arange(count))
        error = np.linalg.norm(points.positions - self.truth, axis=2) / self.length
        return error, points.confidence


def filmed(folder, colony, look=PLAIN):
    render_colony(colony, folder / "film.mp4", look=look)
    return Film(folder / "film.mp4", colony)


def lively(length=20, lengths=(12, 8), seed=0, **settings):
    """A generated colony in which most ants walk, in an arena of so many ant lengths."""
    width, height = (side * length for side in lengths)
    settings = {"ants": 5, "frame_count": 60, "speed": 1.5, "resting": 0.2} | settings
    return generate_colony(Scene(width=width, height=height, ant_length=length, **settings), seed)


def scripted(walks, frame_count, away=()):
    """Ants of 20 pixels that each go straight from one place to another, or rest facing right.

    `away` lists an ant and the first and last frame in which it is out of view.
    """
    scene = Scene(ants=len(walks), width=240, height=160, ant_length=20, frame_count=frame_count)
    start, end = np.array(walks, float).swapaxes(0, 1)
    places = np.linspace(start, end, frame_count + 2, axis=1)
    heading = np.arctan2(*(end - start).T[::-1])[:, None].repeat(frame_count + 2, axis=1)
    visible = np.ones(heading.shape, bool)
    for ant, first, last in away:
        visible[ant, first : last + 1] = False
    return Colony(scene, 1, np.dstack([places, heading]), visible)
