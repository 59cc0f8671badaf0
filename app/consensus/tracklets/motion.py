"""Where an ant will be after a gap, learnt from how the tracklets themselves move."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.consensus.flow.arrays import Points
from app.consensus.model import Floats, Ints
from app.consensus.tracklets.model import JOINING, Tracklet

_VELOCITY_ROWS = 3
_SAMPLE, _FEWEST = 20_000, 10  # pairs of rows, for each lag
_STILL = 0.005  # ant lengths a row
_WANDERING = 0.65  # beyond the longest lag, the error grows as this power of the time


@dataclass(frozen=True, eq=False)
class Rows:
    """All tracklets' rows, one after the other. Points are complex, and in ant lengths.

    `first` and `last` are each tracklet's rows. `period` is the usual frames from row to row.
    """

    owner: Ints
    frame: Ints
    point: Points
    first: Ints
    last: Ints
    period: float

    @classmethod
    def of(cls, tracklets: Sequence[Tracklet], ant_length: float) -> "Rows":
        count = np.array([len(tracklet.frames) for tracklet in tracklets])
        frame = np.concatenate([tracklet.frames for tracklet in tracklets]).astype(np.int64)
        x, y = np.concatenate([tracklet.positions for tracklet in tracklets]).T / ant_length
        owner, last = np.repeat(np.arange(len(count)), count), np.cumsum(count) - 1
        pauses: Ints = np.diff(frame)[np.diff(owner) == 0]
        pauses = pauses if len(pauses) else np.diff(np.unique(frame)).astype(np.int64)
        period = float(np.median(pauses)) if len(pauses) else 1.0
        return cls(owner, frame, x + 1j * y, last - count + 1, last, period)

    def velocity(self, rows: Ints, direction: int) -> Points:
        """The move in one period, just before (-1) or after (1) each row. NaN in a lone row."""
        owner = self.owner[rows]
        other = (rows + direction * _VELOCITY_ROWS).clip(self.first[owner], self.last[owner])
        time = np.where(other == rows, np.nan, self.frame[other] - self.frame[rows])
        return np.asarray((self.point[other] - self.point[rows]) * (self.period / time))


class Motion:
    """Predicts the move from a `tail` row to a later `head` row from the velocities at both.

    For each lag it learns how long the velocity lasts, and the error for a given speed.
    """

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        sample = np.arange(0, len(rows.frame), len(rows.frame) // _SAMPLE + 1)
        speeds = np.abs(rows.velocity(sample, 1))
        self._usual = float(np.median(np.append(speeds[np.isfinite(speeds)], 0))) + _STILL
        table, lag = [], 1
        while len(tail := sample[sample + lag < rows.last[rows.owner[sample]]]) >= _FEWEST:
            velocity, speed = self._around(tail, tail + lag)
            move = (rows.point[tail + lag] - rows.point[tail]) / speed
            velocity /= speed
            lasting = (move * velocity.conj()).real.sum() / (np.vdot(velocity, velocity).real + 1)
            lasting = np.clip(lasting, 0, lag)
            # Tracks that are straight and steady are no reason to think that ants never turn.
            error = max(np.median(np.abs(move - lasting * velocity)), 0.1 * lag**_WANDERING)
            table.append((lag, lasting, error))
            lag *= 2
        self._lags, self._lasting, self._error = np.array(table or [(1, 0.5, 1)]).T

    def density(self, tail: Ints, head: Ints) -> Floats:
        """Of the tail's ant being at the head's place, per square ant length."""
        rows = self._rows
        time = (rows.frame[head] - rows.frame[tail]) / rows.period
        lag = np.maximum(np.abs(time), 1)
        velocity, speed = self._around(tail, head)
        lasting = np.interp(lag, self._lags, self._lasting) * time / lag
        error = np.interp(lag, self._lags, self._error)
        error *= np.maximum(lag / self._lags[-1], 1) ** _WANDERING
        variance = (error * speed) ** 2 + JOINING.end_error**2 * np.sqrt(lag)
        square = np.abs(rows.point[head] - rows.point[tail] - lasting * velocity) ** 2
        fit = (1 + square / (JOINING.tails * variance)) ** (-JOINING.tails / 2 - 1)
        return np.asarray(fit / (2 * np.pi * variance))

    def on_untracked_ant(self, tail: Ints, head: Ints) -> Floats:
        """The chance that an ant which no track follows is at the head, and not the tail's."""
        missed = ((self._rows.frame[head] - self._rows.frame[tail]) / self._rows.period - 1).clip(0)
        untracked_density = JOINING.untracked_density * missed / (missed + JOINING.short_gap)
        return np.asarray(untracked_density / (untracked_density + self.density(tail, head)))

    def exchangeable(self, one: tuple[Ints, Ints], other: tuple[Ints, Ints]) -> Floats:
        """From 0 to 1: how well two moves, each a tail and a head, fit with their heads exchanged.

        Ants that stay apart over a gap of a few frames cannot have changed places in it.
        """
        crossed = self.density(one[0], other[1]) * self.density(other[0], one[1])
        ratio = crossed / np.maximum(self.density(*one) * self.density(*other), 1e-300)
        return np.asarray(np.minimum(JOINING.exchange_odds * np.sqrt(ratio), 1))

    def _around(self, tail: Ints, head: Ints) -> tuple[Points, Floats]:
        """The mean velocity before the tail and after the head, and a speed to scale errors by."""
        before, after = self._rows.velocity(tail, -1), self._rows.velocity(head, 1)
        before, after = (
            np.nan_to_num(np.where(np.isnan(one), other, one))
            for one, other in ((before, after), (after, before))
        )
        return (before + after) / 2, (np.abs(before) + np.abs(after)) / 2 + self._usual
