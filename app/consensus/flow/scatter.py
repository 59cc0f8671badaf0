"""How far apart two clicks on one ant fall, learnt from the plays themselves."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from app.consensus.flow.arrays import NONE, batches, squared, total
from app.consensus.flow.evidence import Evidence
from app.consensus.flow.parameters import NEIGHBOURS, SCATTER
from app.consensus.model import Floats, Ints

_TAILS = 6.0  # degrees of freedom of a click error; `error_density` has the power that goes with it
_MEDIAN_SQUARE = 1.25  # of a pair's distance, over its variance


class Spread(NamedTuple):
    """Per click: its variance at rest, and what its speed adds."""

    own: Floats
    lag: Floats

    def between(self, one: Ints, other: Ints) -> Floats:
        own, lag = self
        return np.asarray(own[one] + own[other] + np.minimum(lag[one], lag[other]))


@dataclass(frozen=True, eq=False)
class Scatter:
    """Each play's variance at rest. `lag` times the squared speed adds to a pair's.

    `memory` is the share of an error that persists to the next step. `jitter` is the
    whole crowd's variance as measured, so 0 where no two plays can be compared.
    """

    variance: Floats
    lag: float
    memory: float
    jitter: float

    def per_click(self, evidence: Evidence) -> Floats:
        return np.asarray(
            self.variance[evidence.play] + SCATTER.first_click_variance * evidence.first
        )

    def spread(self, evidence: Evidence) -> Spread:
        return Spread(self.per_click(evidence), self.lag * evidence.speed**2)


def crowd_scatter(evidence: Evidence) -> Scatter:
    """One figure for all, from pairs of plays that were filed under the same ant."""
    rows = np.flatnonzero(evidence.human & ~evidence.first)
    cell = evidence.ant[rows] * evidence.steps + evidence.step[rows]
    order = np.argsort(cell, kind="stable")
    together = np.diff(cell[order]) == 0
    one, other = rows[order[:-1][together]], rows[order[1:][together]]
    offset = evidence.point[one] - evidence.point[other]
    square = np.abs(offset) ** 2 / _MEDIAN_SQUARE
    speed = np.minimum(evidence.speed[one], evidence.speed[other])
    usable = (evidence.player[one] != evidence.player[other]) & (square < SCATTER.widest_square)
    pair = _median(square[usable], 2 * SCATTER.usual_variance)
    fast = usable & (speed > max(0.3, 4 * np.sqrt(pair)))
    lag = _median((square[fast] - pair) / speed[fast] ** 2, SCATTER.usual_lag)
    before = offset - evidence.move[one] + evidence.move[other]
    usable &= np.abs(before) ** 2 < SCATTER.widest_square
    kept, spread = (offset * before.conj()).real[usable].sum(), square[usable].sum()
    memory = (kept + 20 * pair * SCATTER.usual_memory) / (
        _MEDIAN_SQUARE * spread + 20 * pair + 1e-12
    )
    variance = np.where(
        evidence.play_ant == NONE, SCATTER.tracker_variance, max(pair / 2, SCATTER.least_variance)
    )
    return Scatter(
        variance,
        max(lag, 0.0),
        float(np.clip(memory, 0, SCATTER.most_memory)),
        _median(square[usable], 0) / 2,
    )


def plays_scatter(evidence: Evidence, one: Ints, other: Ints, crowd: Scatter) -> Scatter:
    """Each play's own figure, from pairs of close clicks, and drawn towards its player's."""
    player, scatter = evidence.play_player, crowd
    for _ in range(2):
        spread, (count, excess) = scatter.spread(evidence), np.zeros((2, len(player)))
        for rows in batches(len(one)):
            same, surplus = _surplus(evidence, spread, one[rows], other[rows])
            for play in (evidence.play[one[rows]], evidence.play[other[rows]]):
                count += total(play, same, len(player))
                excess += total(play, same * surplus, len(player))
        own = scatter.variance * np.clip(
            1 + 1.5 * excess / np.maximum(count, 1e-9), *SCATTER.play_range
        )
        usual = _shrink(player, own, count, crowd.variance)
        own = _shrink(np.arange(len(player)), own, count, usual)
        scatter = replace(crowd, variance=np.maximum(own, SCATTER.least_variance))
    return scatter


def _surplus(evidence: Evidence, spread: Spread, one: Ints, other: Ints) -> tuple[Floats, Floats]:
    """Each pair's chance of being on one ant, and the share by which it is wider than expected."""
    square = squared(evidence.point[one] - evidence.point[other])
    usable = evidence.player[one] != evidence.player[other]
    usable &= ~evidence.first[one] & ~evidence.first[other]
    variance = spread.between(one, other)
    same = usable / (1 + two_ants_density(square) / error_density(square, variance))
    return same, np.minimum(square / (2 * variance), 5) - 1


def error_density(square: Floats, variance: Floats) -> Floats:
    """Density of a Student-t click error, per square ant length, given its squared length."""
    scale = variance * (_TAILS - 2)
    base = 1 + square / scale
    return np.asarray(_TAILS / (2 * np.pi) / (scale * (base * base) ** 2))


def two_ants_density(square: Floats) -> Floats:
    """Density of another ant at this squared distance from an ant, per square ant length."""
    return np.minimum(NEIGHBOURS.nearest_density + NEIGHBOURS.rise * square, NEIGHBOURS.far_density)


def walk_density(shift: Floats, variance: Floats, square: Floats) -> Floats:
    """Density of a change in two ants' offset, given its squared length and the offset's."""
    base = 1 + shift / (2 * variance)
    return np.asarray(
        np.minimum(NEIGHBOURS.nearest_share + NEIGHBOURS.rise * square, 1)
        / (np.pi * variance * base**2 * base)
    )


def _shrink(group: Ints, values: Floats, count: Floats, prior: Floats) -> Floats:
    """For each row, its group's mean, drawn towards the row's `prior`."""
    summed, counted = (total(group, x, 0)[group] for x in (values * count, count))
    return np.asarray((summed + SCATTER.prior_clicks * prior) / (counted + SCATTER.prior_clicks))


def _median(values: Floats, prior: float) -> float:
    """The median of the values and three copies of `prior`."""
    return float(np.median(np.append(values, np.full(3, prior))))
