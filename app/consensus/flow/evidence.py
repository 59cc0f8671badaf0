"""Players' clicks and a tracker's points in one table, measured in ant lengths."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.consensus.flow.arrays import NONE, Mask, Points
from app.consensus.model import Floats, Ints
from app.consensus.steps import Clicks


@dataclass(frozen=True, eq=False)
class Evidence:
    """A row per click, sorted by play and then by step.

    A tracker's tracks come last, as the plays of one more player, filed under no ant.
    `hidden` counts the steps after a click in which the play saw its ant out of view. `suspicion`
    is the chance that a tracker changed ant before its next point, judged from its track alone.
    `play_player` and `play_ant` have a row per play.
    """

    play: Ints
    step: Ints
    point: Points
    hidden: Ints
    suspicion: Floats
    play_player: Ints
    play_ant: Ints
    players: int
    steps: int

    @cached_property
    def player(self) -> Ints:
        return self.play_player[self.play]

    @cached_property
    def ant(self) -> Ints:
        return self.play_ant[self.play]

    @cached_property
    def human(self) -> Mask:
        return np.asarray(self.ant != NONE)

    @cached_property
    def vanishes(self) -> Mask:
        return self.hidden > 0

    @cached_property
    def first(self) -> Mask:
        """Where a play begins, or goes on after steps at which its player said nothing."""
        resumes = np.diff(self.step, prepend=0) > 1 + np.roll(self.hidden, 1)
        return np.asarray((np.diff(self.play, prepend=NONE) != 0) | resumes & self.human)

    @cached_property
    def last(self) -> Mask:
        return np.roll(self.first, -1)

    @cached_property
    def earliest_of_name(self) -> Mask:
        """The clicks that are the earliest to be filed under their name."""
        rows = np.flatnonzero(self.first & self.human)
        earliest = np.full(self.play_ant.max(initial=0) + 2, self.steps)
        np.minimum.at(earliest, self.ant[rows], self.step[rows])
        return np.asarray(self.human & (self.step == earliest[self.ant]))

    @cached_property
    def move(self) -> Points:
        """From the play's click before; 0 at its first."""
        return np.where(self.first, 0, self.point - np.roll(self.point, 1))

    @cached_property
    def speed(self) -> Floats:
        """The longer of the moves to and from each click."""
        return np.asarray(np.maximum(np.abs(self.move), np.abs(np.roll(self.move, -1))))

    @cached_property
    def pace(self) -> Floats:
        """The variance, per axis, of the moves around each click's own."""
        square, counted = np.abs(self.move) ** 2 / 2, ~self.first * 1.0
        before = np.roll(square, 1) * counted, np.roll(counted, 1) * counted
        moves = counted + before[1] + np.roll(counted, -1)
        return np.asarray((square + before[0] + np.roll(square, -1)) / np.maximum(moves, 1))

    def only(self, rows: Mask) -> "Evidence":
        return replace(
            self,
            play=self.play[rows],
            step=self.step[rows],
            point=self.point[rows],
            hidden=self.hidden[rows],
            suspicion=self.suspicion[rows],
        )


def as_points(positions: Floats, ant_length: float) -> Points:
    return np.asarray((positions[..., 0] + 1j * positions[..., 1]) / ant_length)


def players_evidence(clicks: Clicks, ant_length: float) -> Evidence:
    steps = len(clicks.frames)
    hidden, seen = (
        clicks.hidden_play * steps + clicks.hidden_step,
        clicks.play * steps + clicks.step,
    )
    until = np.minimum(np.append(seen[1:], seen[-1:] + steps), (clicks.play + 1) * steps)
    return Evidence(
        play=clicks.play,
        step=clicks.step,
        point=as_points(clicks.points, ant_length),
        hidden=hidden.searchsorted(until) - hidden.searchsorted(seen),
        suspicion=np.zeros(len(clicks.play)),
        play_player=clicks.play_player,
        play_ant=clicks.play_ant,
        players=len(clicks.players) + 1,
        steps=steps,
    )
