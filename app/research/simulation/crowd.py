"""Simulated players who click on known tracks."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from app.consensus.model import Floats, Ints, Play, Tracks
from app.errors import InvalidInput
from app.research.simulation.habits import PROFILES, Profile, drift, lay_traps, rest_mouse

NO_ANT = -1


@dataclass(frozen=True, eq=False)
class SimulatedPlay(Play):
    """`followed` indexes the ant that each click was really on, or is `NO_ANT`."""

    followed: Ints


class Crowd:
    """The players of one scene, numbered from 0. They click once in each of `truth`'s frames.

    Clicks stay within `size`, the picture's width and height, or else within the tracks' extent.
    """

    def __init__(
        self,
        truth: Tracks,
        ant_length: float,
        profile: Profile = PROFILES["paper"],
        seed: int = 0,
        size: tuple[int, int] | None = None,
    ) -> None:
        self.truth, self.ant_length, self.profile = truth, ant_length, profile
        self._rng = rng = np.random.default_rng(seed)
        self.sloppiness = rng.lognormal(0, 0.35, profile.players)
        self.vandal = rng.random(profile.players) < profile.vandals
        self.rests_mouse = rng.random(profile.players) < profile.mouse_resters
        positions = truth.positions
        self._seen = positions + drift(rng, positions.shape, profile.shared_error * ant_length)
        self._traps = lay_traps(rng, positions, ant_length, profile)
        self._far_corner = np.subtract(size, 1) if size else np.nanmax(self._seen, (0, 1))
        self._ids = count(1)

    def plays(self) -> list[SimulatedPlay]:
        """A whole campaign, in random order. Each ant is followed from where it first appears."""
        fewest, most = np.minimum(self.profile.plays_per_ant, self.profile.players)
        plays = []
        for ant, seen in enumerate(np.isfinite(self.truth.positions[..., 0])):
            number = self._rng.integers(fewest, most + 1) if seen.any() else 0
            for player in self._rng.choice(self.profile.players, number, replace=False):
                plays.append(self.play(ant, int(player), self.truth.frames[seen.argmax()]))
        return [plays[index] for index in self._rng.permutation(len(plays))]

    def play(
        self, ant: int, player: int, first_frame: int = 0, last_frame: int | None = None
    ) -> SimulatedPlay:
        """One pass over the ant with this index, starting exactly on it."""
        steps = self._stretch(first_frame, last_frame)
        if len(steps) > 2 and self._rng.random() < self.profile.quitters:
            steps = steps[: self._rng.integers(2, len(steps))]
        start = self.truth.positions[ant, steps[0]]
        if self.vandal[player]:
            followed, clicks = np.full(len(steps), NO_ANT), self._scribble(start, len(steps))
        else:
            followed = self._pursue(ant, player, steps)
            clicks = self._seen[followed, steps] + self._own_error(player, len(steps))
        followed[0], clicks[0] = ant, start
        if self.rests_mouse[player]:
            clicks = rest_mouse(clicks, self.ant_length)
        return SimulatedPlay(
            id=str(next(self._ids)),
            player=f"p{player}",
            ant=self.truth.names[ant],
            frames=self.truth.frames[steps],
            points=np.clip(clicks, 0, self._far_corner),
            followed=followed,
        )

    def follow(
        self, x: float, y: float, first_frame: int, last_frame: int, player: int
    ) -> SimulatedPlay:
        """A pass by a player who is shown a circle at (x, y), and takes the nearest ant."""
        here = self.truth.positions[:, self._stretch(first_frame, last_frame)[0]]
        distances = np.nan_to_num(np.linalg.norm(here - (x, y), axis=1), nan=np.inf)
        play = self.play(int(distances.argmin()), player, first_frame, last_frame)
        play.points[0] = x, y
        return play

    def oracle(self, plays: Sequence[SimulatedPlay]) -> Tracks:
        """The mean of the clicks that were really on each ant: what perfect identities give."""
        sums = np.zeros_like(self.truth.positions)
        counts = np.zeros((*sums.shape[:2], 1))
        for play in plays:
            on_ant = (play.followed != NO_ANT) & np.isfinite(play.points[:, 0])
            cells = play.followed[on_ant], self.truth.frames.searchsorted(play.frames[on_ant])
            sums[cells] += play.points[on_ant]
            counts[cells] += 1
        return Tracks(self.truth.names, self.truth.frames, sums / np.where(counts, counts, np.nan))

    def _stretch(self, first_frame: int, last_frame: int | None) -> Ints:
        frames = self.truth.frames
        last = frames[-1] if last_frame is None else last_frame
        steps = np.flatnonzero((frames >= first_frame) & (frames <= last))
        if not len(steps):
            raise InvalidInput(f"the tracks have no frame from {first_frame} to {last}")
        return steps

    def _pursue(self, ant: int, player: int, steps: Ints) -> Ints:
        followed = [current := ant]
        recovers = self._rng.random(len(steps) - 1) < self.profile.recover
        for step, recovered in zip(steps[1:].tolist(), recovers.tolist(), strict=True):
            for other, chance in self._traps.get((current, step), ()):
                if self._rng.random() < chance * self.sloppiness[player]:
                    current = other
            followed.append(current := ant if recovered else current)
        return np.array(followed)

    def _own_error(self, player: int, clicks: int) -> Floats:
        size = self.profile.own_error * self.ant_length * self.sloppiness[player]
        return drift(self._rng, (clicks, 2), size * self._rng.lognormal(0, 0.25))

    def _scribble(self, start: Floats, clicks: int) -> Floats:
        stride = self.ant_length * self._rng.choice([0.0, 0.5])
        return start + np.cumsum(self._rng.normal(0, float(stride), (clicks, 2)), axis=0)
