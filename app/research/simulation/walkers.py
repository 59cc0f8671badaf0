"""How generated ants behave from one moment to the next. Lengths here are in ant lengths."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from app.consensus.model import Floats
from app.research.simulation.scene import Scene

_WALL_GAP = 0.5
_BODY_GAP = 0.4  # closer ants ease apart, though a walker can still push past
_TOUCH = 0.5
_GREETING_SECONDS = 2.0
_TURN_RATE = 2.0  # radians a second, when heading for something
_WANDER = 0.5  # radians per root second
_NEIGHBOURS = 4
_NOBODY = -1


class Walkers:
    """Every ant's state. `advance` moves them all on by `seconds`."""

    def __init__(self, scene: Scene, seconds: float, rng: np.random.Generator) -> None:
        self.scene, self.seconds, self.rng, self.time = scene, seconds, rng, 0.0
        count, duration = scene.ants, scene.frame_count / scene.fps
        self.far_corner = np.array([scene.width, scene.height]) / scene.ant_length - _WALL_GAP
        self.door = np.array([_WALL_GAP, (self.far_corner[1] + _WALL_GAP) / 2])
        self.position = rng.uniform(_WALL_GAP, self.far_corner, (count, 2))
        self.heading = rng.uniform(-np.pi, np.pi, count)
        self.pace = scene.speed * rng.lognormal(0, 0.35, count)
        self.idleness = np.clip(scene.resting ** rng.lognormal(0, 0.8, count), 0, 1 - 1e-9)
        self.resting = rng.random(count) < self.idleness
        self.speed = np.where(self.resting, 0, self.pace)
        self.friend = np.full(count, _NOBODY)
        self.greets_until = np.zeros(count)
        self.enters_at = np.where(
            self._some(scene.late), rng.uniform(0.1, 0.6, count) * duration, 0
        )
        wish = self.enters_at + rng.uniform(0.05, 0.3, count) * duration
        self.leaves_at = np.where(self._some(scene.leaving), wish, np.inf)
        self.position[~self.visible] = self.door
        for _ in range(20):
            self._make_room(share=1)

    @property
    def visible(self) -> NDArray[np.bool_]:
        return self.enters_at <= self.time

    def advance(self) -> None:
        self.time += self.seconds
        self._rest_or_wake()
        self._meet()
        leaving = self._leave()
        self._steer(leaving)
        walking = (leaving | ~self.resting) & (self.greets_until <= self.time)
        self.speed += (self.pace * walking - self.speed) * min(2 * self.seconds, 1)
        direction = np.column_stack([np.cos(self.heading), np.sin(self.heading)])
        self.position += direction * (self.speed * self.visible * self.seconds)[:, None]
        self._make_room(share=min(self.seconds, 1))

    def _some(self, share: float) -> NDArray[np.bool_]:
        return self.rng.permutation(self.scene.ants) < round(share * self.scene.ants)

    def _happens(self, per_second: Floats | float) -> NDArray[np.bool_]:
        return self.rng.random(self.scene.ants) < per_second * self.seconds

    def _rest_or_wake(self) -> None:
        waking = (self.scene.resting < 1) / self.scene.rest_seconds
        tiring = self.idleness / (1 - self.idleness) / self.scene.rest_seconds
        self.resting ^= self._happens(np.where(self.resting, waking, tiring))
        self.resting &= self.visible

    def _meet(self) -> None:
        """Some walkers pick a neighbour, and on reaching it both stop for a moment."""
        seekers = np.flatnonzero(self._happens(self.scene.meetings / 60) & ~self.resting)
        if len(seekers) and self.scene.ants > 1:
            rank = self.rng.integers(2, min(_NEIGHBOURS + 1, self.scene.ants) + 1)
            _, chosen = KDTree(self.position).query(self.position[seekers], [rank])
            self.friend[seekers] = chosen[:, 0]
        self.friend[self.resting | ~self.visible | ~self.visible[self.friend]] = _NOBODY
        near = np.linalg.norm(self.position[self.friend] - self.position, axis=1) < _TOUCH
        met = np.flatnonzero(near & (self.friend != _NOBODY))
        until = self.time + self.rng.exponential(_GREETING_SECONDS, len(met))
        self.greets_until[met] = self.greets_until[self.friend[met]] = until
        self.friend[met] = _NOBODY

    def _leave(self) -> NDArray[np.bool_]:
        """Let out those at the door who wish to go, and return who is still on the way."""
        leaving: NDArray[np.bool_] = self.leaves_at <= self.time
        out: NDArray[np.bool_] = leaving & (
            np.linalg.norm(self.position - self.door, axis=1) < _TOUCH
        )
        away = self.scene.away_seconds * self.rng.uniform(0.5, 1.5, out.sum())
        self.enters_at[out], self.leaves_at[out] = self.time + away, np.inf
        return leaving & ~out

    def _steer(self, leaving: NDArray[np.bool_]) -> None:
        inner = np.clip(self.position, 1.5 * _WALL_GAP, self.far_corner - _WALL_GAP / 2)
        goal = np.where((self.friend != _NOBODY)[:, None], self.position[self.friend], inner)
        goal[leaving], goal[~self.visible] = self.door, self.far_corner / 2
        dx, dy = (goal - self.position).T
        bearing = (np.arctan2(dy, dx) - self.heading + np.pi) % (2 * np.pi) - np.pi
        most = _TURN_RATE * self.seconds
        turn = np.where((dx != 0) | (dy != 0), np.clip(bearing, -most, most), 0)
        turn += self.rng.normal(0, _WANDER * np.sqrt(self.seconds), len(turn))
        self.heading += turn * self.speed / np.maximum(self.pace, 1e-9)

    def _make_room(self, share: float) -> None:
        pairs = KDTree(self.position).query_pairs(_BODY_GAP, output_type="ndarray")
        first, second = pairs[self.visible[pairs].all(axis=1)].T
        gap = self.position[first] - self.position[second]
        distance = np.linalg.norm(gap, axis=1, keepdims=True)
        push = share * (_BODY_GAP - distance) / 2 * gap / np.maximum(distance, 1e-9)
        np.add.at(self.position, first, push)
        np.add.at(self.position, second, -push)
        self.position = np.clip(self.position, _WALL_GAP, self.far_corner)
