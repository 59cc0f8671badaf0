"""Which of a tracker's tracks each ant is on, frame by frame, under the consensus's identities."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from app.analysis.dense import Spans
from app.consensus.model import Consensus, Floats, Ints, Tracks
from app.consensus.tracklets import JoinedTracks

NO_TRACK = -1
_ON_TRACK = 0.5  # ant lengths from a step's position
_LONGEST_SKIP = 5  # frames between a tracker's rows, across which it still counts as seeing
_MOST_CANDIDATES = 12
_LEAST_SUSPICION, _LOST = 1e-4, 1e-3  # a frame: of an unsuspected change, and of being on no track
_CHANGE_REACH = 0.5  # ant lengths between two tracks, within which a change is likely

Span = tuple[int, int, int, float]  # track, first and last column of the tracker, confidence


def find_spans(result: Consensus, tracker: JoinedTracks, ant_length: float) -> Spans:
    rows: list[tuple[int, int, int, int, float]] = []
    if len(tracker.frames) and len(result.frames):
        columns = nearest_columns(tracker.frames, result.frames)
        on = _tracks_at_steps(result, tracker, columns, ant_length)
        paths = PathFinder(tracker, ant_length)
        confidence = np.nan_to_num(result.confidence, nan=1)
        is_known = np.isfinite(result.positions[..., 0])
        for ant in range(len(result.names)):
            spans = paths.along(columns, on[ant], confidence[ant], is_known[ant])
            rows += [(ant, *span) for span in _merged(spans, tracker.frames)]
    table = np.reshape(rows, (-1, 5))
    ant_rows, track, first, last = table[:, :4].astype(np.int64).T
    return Spans(tracker, ant_rows, track, tracker.frames[first], tracker.frames[last], table[:, 4])


def nearest_columns(own: Ints, frames: Ints) -> Ints:
    after = own.searchsorted(frames).clip(max=len(own) - 1)
    before = np.maximum(after - 1, 0)
    return np.where(frames - own[before] < own[after] - frames, before, after)


def _tracks_at_steps(result: Consensus, tracker: Tracks, columns: Ints, length: float) -> Ints:
    """(ants, steps). No two ants get one track."""
    on = np.full(result.confidence.shape, NO_TRACK)
    is_near = np.abs(tracker.frames[columns] - result.frames) <= _LONGEST_SKIP // 2
    for step in np.flatnonzero(is_near):
        ants, tracks = result.positions[:, step], tracker.positions[:, columns[step]]
        seen = np.flatnonzero(np.isfinite(tracks[:, 0]))
        apart = np.fmin(cdist(ants, tracks[seen]) / length, _ON_TRACK)
        ant, track = linear_sum_assignment(apart**2)
        is_on = apart[ant, track] < _ON_TRACK
        on[ant[is_on], step] = seen[track[is_on]]
    return on


class PathFinder:
    """The likeliest tracks between places where an ant is known to be on one."""

    def __init__(self, tracker: JoinedTracks, ant_length: float) -> None:
        self._tracker, self._length = tracker, ant_length
        self._seen = np.isfinite(tracker.positions[..., 0])
        self._is_skip = np.diff(tracker.frames) > _LONGEST_SKIP

    def along(
        self, columns: Ints, on: Ints, confidence: Floats, is_known: np.ndarray
    ) -> Iterator[Span]:
        """From each of these columns up to the next, and after the last to the tracker's end."""
        end_of_all = len(self._tracker.frames)
        for step, (begin, track) in enumerate(zip(columns.tolist(), on.tolist(), strict=True)):
            if step + 1 == len(columns):
                yield from self._one_way(track, np.arange(begin, end_of_all), confidence[step])
                return
            end, other = int(columns[step + 1]), int(on[step + 1])
            if end == begin or track == other == NO_TRACK:
                continue
            if not is_known[step + 1]:
                # A track that is still seen where its ant is not has gone on with another.
                last = begin + 1 if self._seen[track, end] else end
                yield from self._one_way(track, np.arange(begin, last), confidence[step])
            elif not is_known[step]:
                if not self._seen[other, begin]:
                    back = np.arange(end, begin, -1)
                    spans = list(self._one_way(other, back, confidence[step + 1]))[::-1]
                    yield from ((t, a, min(b, end - 1), c) for t, a, b, c in spans if a < end)
            else:
                yield from self._between(track, other, begin, end, confidence[step : step + 2])

    def _one_way(self, track: int, columns: Ints, confidence: float) -> Iterator[Span]:
        """Along `columns`, forwards or backwards, for as long as the track is seen."""
        if track == NO_TRACK:
            return
        columns = columns[np.logical_and.accumulate(self._seen[track, columns])]
        crossed = self._tracker.suspicion[track, np.minimum(columns[:-1], columns[1:])]
        chance = confidence * np.cumprod(np.append(1, 1 - crossed))[: len(columns)]
        for rows in _runs(
            _grade(chance), np.abs(np.diff(self._tracker.frames[columns])) > _LONGEST_SKIP
        ):
            yield track, int(columns[rows].min()), int(columns[rows].max()), chance[rows].min()

    def _between(self, one: int, other: int, begin: int, end: int, ends: Floats) -> Iterator[Span]:
        inner = slice(begin, end)
        is_whole = one == other and self._seen[one, inner].all() and not self._is_skip[inner].any()
        if is_whole and not self._tracker.suspicion[one, inner].any():
            yield one, begin, end - 1, ends.min()
            return
        if is_whole or end - begin == 1:
            track, chance = np.full(end - begin, one), np.ones(end - begin)
            kept = np.cumprod(np.append(1, 1 - self._tracker.suspicion[one, inner]))
            before, after = kept[:-1], kept[-1] / np.maximum(kept[:-1], 1e-12)
            # To be off the track in between, the ant must have left it and come back.
            chance = 1 - (1 - before) * (1 - after)
            # A doubt that the steps leave open counts from where the track may have changed ant.
            spent = (1 - before) / max(1 - kept[-1], 1e-12)
            chance *= ends[0] + (ends[1] - ends[0]) * spent
        else:
            track, chance = self._changing(one, other, begin, end)
            chance *= ends.min()
        for rows in _runs(1000 * track + _grade(chance), self._is_skip[begin : end - 1]):
            if track[rows.start] != NO_TRACK:
                yield (
                    int(track[rows.start]),
                    begin + rows.start,
                    begin + rows.stop - 1,
                    chance[rows].min(),
                )

    def _changing(self, one: int, other: int, begin: int, end: int) -> tuple[Ints, Floats]:
        """By the forward-backward algorithm over the tracks nearby, and being on none."""
        window, ends = slice(begin, end + 1), [t for t in {one, other} if t != NO_TRACK]
        nearby = np.flatnonzero(self._seen[:, window].any(axis=1))
        points = self._tracker.positions[nearby, window] / self._length
        gaps = np.linalg.norm(points[:, None] - points[nearby.searchsorted(ends)], axis=3)
        closest = np.fmin.reduce(gaps, axis=(1, 2), initial=np.inf)
        chosen = np.argsort(closest, kind="stable")[: min(_MOST_CANDIDATES, (closest < 2).sum())]
        tracks, points = np.append(nearby[chosen], NO_TRACK), points[chosen].swapaxes(0, 1)
        moves = self._moves(points, self._tracker.suspicion[nearby[chosen], begin:end].T)
        forward, backward = [1.0 * (tracks == one)], [1.0 * (tracks == other)]
        for ahead, behind in zip(moves, moves[::-1], strict=True):
            forward.append(_normalised(forward[-1] @ ahead))
            backward.append(_normalised(behind @ backward[-1]))
        posterior = _normalised(np.array(forward) * backward[::-1])[:-1]
        best = posterior.argmax(axis=1)
        # The point is right also if the ant is on another track that lies at the same place.
        own = np.append(points[:-1], np.full((len(best), 1, 2), np.nan), axis=1)
        is_same = np.linalg.norm(own - own[np.arange(len(best)), best][:, None], axis=2) < 0.3
        return tracks[best], (posterior * is_same).sum(axis=1)

    @staticmethod
    def _moves(points: Floats, suspicion: Floats) -> Floats:
        """(frames, from, to) weights, whose last row and column stand for no track."""
        count, seen = points.shape[1], np.isfinite(points[..., 0])
        apart = np.linalg.norm(points[:-1, :, None] - points[1:, None], axis=3) / _CHANGE_REACH
        either = np.maximum(suspicion[:, :, None], suspicion[:, None]) + _LEAST_SUSPICION
        moves = np.zeros((len(suspicion), count + 1, count + 1))
        moves[:, :count, :count] = np.nan_to_num(either * (1 + apart**2 / 3) ** -3)
        moves[:, range(count), range(count)] = (1 - suspicion) * seen[:-1] * seen[1:]
        moves[:, :count, count] = (
            np.where(seen[1:], _LOST * either.diagonal(0, 1, 2), 1) * seen[:-1]
        )
        moves[:, count, :count] = (
            np.where(seen[:-1], _LOST * either.diagonal(0, 1, 2), 1) * seen[1:]
        )
        moves[:, count, count] = 0.95
        return moves


def _normalised(weights: Floats) -> Floats:
    return np.asarray(weights / np.maximum(weights.sum(axis=-1, keepdims=True), 1e-300))


def _grade(chance: Floats) -> Ints:
    """Chances of one grade share a span, which states the lowest. 0.9 and 0.99 begin grades."""
    return np.searchsorted([0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99], chance, "right")


def _runs(values: Ints, is_break: np.ndarray) -> list[slice]:
    cuts = [0, *(np.flatnonzero((np.diff(values) != 0) | is_break) + 1).tolist(), len(values)]
    return [slice(*pair) for pair in pairwise(cuts) if pair[0] < pair[1]]


def _merged(spans: Iterator[Span], frames: Ints) -> list[Span]:
    merged: list[Span] = []
    for track, first, last, confidence in spans:
        confidence = np.floor(1000 * confidence) / 1000
        goes_on = merged and merged[-1][0] == track and merged[-1][2:] == (first - 1, confidence)
        if goes_on and frames[first] - frames[first - 1] <= _LONGEST_SKIP:
            first = merged.pop()[1]
        merged.append((track, first, last, confidence))
    return merged
