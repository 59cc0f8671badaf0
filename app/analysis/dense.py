"""A position in every frame: a tracker's where one sees the ant, and else on a straight line."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.analysis.interpolation import links
from app.consensus.model import Consensus, Floats, Ints, Tracks

SOURCES = ("", "clicked", "computer", "interpolated")
UNKNOWN, CLICKED, COMPUTER, INTERPOLATED = range(len(SOURCES))

# How far an ant strays from a straight line, midway, per axis: as a share of how far it goes, and
# of how much its course changes at the line's ends. Set on real footage, with Student t tails.
_STRAY_PER_MOVE, _STRAY_PER_TURN, _TAILS = 0.15, 0.15, 3.0
_LOST = 0.5  # ant lengths


@dataclass(frozen=True, eq=False)
class Spans:
    """Row by row: `ant` is on `tracker`'s `track` from frame `first` to `last`.

    Rows are sorted by ant and frame, and an ant's do not overlap.
    """

    tracker: Tracks
    ant: Ints
    track: Ints
    first: Ints
    last: Ints
    confidence: Floats


class Points(NamedTuple):
    """Arrays are (ants, frames), and `positions` (ants, frames, 2). `source` indexes `SOURCES`."""

    frames: Ints
    positions: Floats
    confidence: Floats
    support: Ints
    source: Ints


class DenseTracks:
    """Gives the points of any frames, so that a long video need never be in memory at once.

    With `trusts_lines`, a point on a straight line is as sure as the less sure of its ends.
    """

    def __init__(
        self,
        result: Consensus,
        ant_length: float,
        spans: Spans | None = None,
        *,
        trusts_lines: bool = False,
    ) -> None:
        self._result, self._length, self._spans = result, ant_length, spans
        self._trusts_lines = trusts_lines
        self._linked = links(result)
        self._stray = _stray_between_steps(result)
        # Lines run between these: the known steps, and the ends of the spans.
        ant, step = np.nonzero(np.isfinite(result.positions[..., 0]))
        anchors = [
            (ant, result.frames[step], result.positions[ant, step], result.confidence[ant, step])
        ]
        if spans is not None:
            self._span_keys = _key(spans.ant, spans.first)
            anchors[:0] = [
                (spans.ant, end, _on_tracks(spans.tracker, spans.track, end)[0], spans.confidence)
                for end in (spans.first, spans.last)
            ]
        ants, frames, positions, confidence = map(np.concatenate, zip(*anchors, strict=True))
        self._keys, rows = np.unique(_key(ants, frames), return_index=True)
        self._anchors = frames[rows], positions[rows], confidence[rows]

    @property
    def names(self) -> tuple[str, ...]:
        return self._result.names

    @property
    def last_seen_frame(self) -> int | None:
        """The last frame in which an ant is on a track. None without a tracker."""
        return int(self._spans.last.max()) if self._spans and len(self._spans.last) else None

    def at(self, frames: Ints, ants: Ints | None = None) -> Points:
        """For increasing `frames`, and for all ants or for these rows of the result."""
        result = self._result
        ants = np.arange(len(result.names)) if ants is None else ants
        shape = len(ants), len(frames)
        points = Points(
            frames,
            np.full((*shape, 2), np.nan),
            np.full(shape, np.nan),
            np.zeros(shape, np.int64),
            np.full(shape, UNKNOWN),
        )
        if len(self._keys):
            self._interpolate(points, ants)
            steps = result.frames.searchsorted(frames).clip(max=len(result.frames) - 1)
            columns = np.flatnonzero(result.frames[steps] == frames)
            cells = np.ix_(ants, steps[columns])
            points.positions[:, columns] = result.positions[cells]
            points.support[:, columns] = result.support[cells]
            # A step with no player and no track behind it is an admin's click: a start or a pin.
            is_known = np.isfinite(points.positions[:, columns, 0])
            points.source[:, columns] = np.where(is_known, CLICKED, UNKNOWN)
            if self._spans is not None and len(self._spans.ant):
                self._take_spans(points, ants[:, None], self._spans)
            points.confidence[:, columns] = result.confidence[cells]
        return points

    def _interpolate(self, points: Points, ants: Ints) -> None:
        steps, frames = self._result.frames, points.frames
        step = steps.searchsorted(frames, "right") - 1
        cells = np.nonzero(self._linked[np.ix_(ants, step)] & (step >= 0))
        ant, frame, step = ants[cells[0]], frames[cells[1]], step[cells[1]]
        before = self._keys.searchsorted(_key(ant, frame), "right") - 1
        (begin, start, one), (end, stop, other) = (
            [values[row] for values in self._anchors] for row in (before, before + 1)
        )
        share = (frame - begin) / (end - begin)
        stray = self._stray[ant, step] * (end - begin) / (steps[step + 1] - steps[step])
        stray = np.maximum(stray, _STRAY_PER_MOVE * np.linalg.norm(stop - start, axis=1))
        stray *= np.sin(np.pi * share) / self._length
        on_line = 1 - (1 + _LOST**2 / (_TAILS * np.maximum(stray, 1e-6) ** 2)) ** (-_TAILS / 2)
        points.positions[cells] = start + share[:, None] * (stop - start)
        points.confidence[cells] = np.minimum(one, other) * (self._trusts_lines or on_line)
        points.source[cells] = INTERPOLATED

    def _take_spans(self, points: Points, ants: Ints, spans: Spans) -> None:
        row = self._span_keys.searchsorted(_key(ants, points.frames), "right") - 1
        is_in = (row >= 0) & (spans.ant[row] == ants) & (spans.last[row] >= points.frames)
        cells, row = np.nonzero(is_in), row[is_in]
        positions, is_exact = _on_tracks(spans.tracker, spans.track[row], points.frames[cells[1]])
        points.positions[cells], points.confidence[cells] = positions, spans.confidence[row]
        seen = np.where(is_exact, COMPUTER, INTERPOLATED)
        points.source[cells] = np.where(points.support[cells] > 0, CLICKED, seen)


def _key(ant: Ints, frame: Ints) -> Ints:
    return (ant << 40) + frame


def _on_tracks(tracker: Tracks, track: Ints, frame: Ints) -> tuple[Floats, np.ndarray]:
    """Positions in frames that these tracks cover, and which the tracker has a row for."""
    after = tracker.frames.searchsorted(frame)
    is_exact = tracker.frames[after] == frame
    before = after - ~is_exact
    pause = np.maximum(tracker.frames[after] - tracker.frames[before], 1)
    start, stop = tracker.positions[track, before], tracker.positions[track, after]
    return start + ((frame - tracker.frames[before]) / pause)[:, None] * (stop - start), is_exact


def _stray_between_steps(result: Consensus) -> Floats:
    """(ants, steps), in pixels: from each step to the next."""
    moves = (
        np.diff(result.positions, axis=1, append=np.nan) if len(result.frames) else result.positions
    )
    length = np.linalg.norm(moves, axis=2)
    turns = [np.linalg.norm(moves - np.roll(moves, way, axis=1), axis=2) for way in (1, -1)]
    turn = np.fmax(*turns)
    stray = np.hypot(
        _STRAY_PER_MOVE * length, _STRAY_PER_TURN * np.where(np.isnan(turn), length, turn)
    )
    return np.asarray(np.nan_to_num(stray))
