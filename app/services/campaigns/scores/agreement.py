"""The crowd's path, and how well a play agrees with it or with the true path.

A path is (steps, 2), in ant lengths, and NaN where it has no point. The crowd's is made from other
players' clicks alone: the consensus holds the player's own, and may still be due.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Floats

Bools = NDArray[np.bool_]

ON_THE_ANT = 0.3  # nearer than this earns full credit
OFF_THE_ANT = 0.7  # further than this earns none
_GLIMPSE_STEPS = 3


class StepPath(NamedTuple):
    """`hidden` marks the steps at which the ant is said to be out of sight."""

    points: Floats
    hidden: Bools

    @classmethod
    def unknown(cls, steps: int) -> "StepPath":
        return cls(np.full((steps, 2), np.nan), np.zeros(steps, bool))

    @property
    def seen(self) -> Bools:
        return np.asarray(np.isfinite(self.points).all(axis=1))

    @property
    def answered(self) -> Bools:
        return self.seen | self.hidden


def distance(one: Floats, other: Floats) -> Floats:
    return np.asarray(np.linalg.norm(one - other, axis=-1))


def credit(own: StepPath, reference: StepPath) -> Floats:
    """From 0 to 1 at each step, and NaN where the reference has nothing to say."""
    apart = distance(own.points, reference.points)
    near = np.nan_to_num(np.clip((OFF_THE_ANT - apart) / (OFF_THE_ANT - ON_THE_ANT), 0, 1))
    return np.where(reference.answered, np.where(reference.hidden, own.hidden, near), np.nan)


def moves(start: Floats, reference: StepPath) -> Bools:
    """The steps at which the ant has left both its circle and the place of its last move.

    Only these tell following from idling: most ants rest most of the time.
    """
    moved = np.zeros(len(reference.points), bool)
    place = start
    for step in np.flatnonzero(distance(reference.points, start) >= OFF_THE_ANT):
        if distance(reference.points[step], place) >= OFF_THE_ANT:
            moved[step], place = True, reference.points[step]
    return moved


def revealed(own: StepPath, crowd: StepPath) -> Bools:
    """Where a player may see the crowd's path: as far as they kept up, and a glimpse beyond.

    That shows where they lost the ant, and gives little to one who never tried.
    """
    if not own.seen.any():
        return own.seen
    with_crowd = distance(own.points, crowd.points) < OFF_THE_ANT
    recently = np.convolve([True, *with_crowd], np.ones(_GLIMPSE_STEPS + 1))
    return np.asarray(recently[1 : len(with_crowd) + 1] > 0)


def crowd_track(own: StepPath, others: Sequence[StepPath]) -> StepPath:
    """At each step, the middle of the largest group among `others`, who are one to a player.

    A tie goes to whoever is more often in company. Only there does `own` have a say.
    """
    if not others:
        return StepPath.unknown(len(own.points))
    points = np.stack([track.points for track in others])
    together = distance(points[:, None], points[None]) < OFF_THE_ANT  # (others, others, steps)
    group_sizes = together.sum(axis=1)
    company = (group_sizes > 1) | (distance(points, own.points) < OFF_THE_ANT)
    leaders = (group_sizes + company.mean(axis=1, keepdims=True) / 2).argmax(axis=0)
    groups = together[leaders, :, np.arange(len(leaders))].T
    sizes = groups.sum(axis=0)
    hidden = np.sum([track.hidden for track in others], axis=0) > sizes
    middle = np.where(groups[..., None], points, 0).sum(axis=0) / np.maximum(sizes, 1)[:, None]
    middle[hidden | (sizes == 0)] = np.nan
    return StepPath(middle, hidden)
