"""Compares a file with where the ants are known to be, and finds what would make it meet them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from app.analysis.recording import Recording
from app.consensus.model import Floats, Ints, Play, Sighting, Tracks

_MOST_FRAMES, _MOST_IN_A_FRAME = 24, 24  # of the sightings that are compared
_MOST_PLAYS = 500
_MOST_CANDIDATES = 300
_MOST_DISTANCES = 10_000_000  # in the search for another first frame
_FEWEST_TO_EXPLAIN = 3  # any one or two sightings can be met by some offset
_MET, _UNMET = 0.8, 0.3  # shares of the sightings; in a dense colony, a quarter are met by chance


def sightings_in(plays: Iterable[Play]) -> list[Sighting]:
    """One click for each ant and frame, from the first plays."""
    clicks = {
        (play.ant, frame): point
        for play in islice(plays, _MOST_PLAYS)
        for frame, point in zip(play.frames[:500].tolist(), play.points[:500].tolist(), strict=True)
        if not math.isnan(point[0])
    }
    return [Sighting(*key, *point) for key, point in clicks.items()]


def sightings_on(tracks: Tracks) -> list[Sighting]:
    """Their positions in a few of their frames."""
    return [
        Sighting(name, int(tracks.frames[step]), *point)
        for step in _spread(np.arange(len(tracks.frames)))
        for name, point in zip(tracks.names, tracks.positions[:, step].tolist(), strict=True)
        if not math.isnan(point[0])
    ]


def at_frames(plays: Sequence[Play], wanted: Sequence[int]) -> Tracks:
    """A track for each played ant, in the earliest of the `wanted` frames."""
    frames = np.unique(np.array(wanted, np.int64))[:_MOST_FRAMES]
    rows = {name: row for row, name in enumerate(dict.fromkeys(play.ant for play in plays))}
    positions = np.full((len(rows), len(frames), 2), np.nan)
    for play in plays:
        kept = np.isin(play.frames, frames) & np.isfinite(play.points[:, 0])
        positions[rows[play.ant], frames.searchsorted(play.frames[kept])] = play.points[kept]
    return Tracks(tuple(rows), frames, positions)


class Comparison:
    """A sighting is met by a position in its frame within half an ant's length, of any name."""

    def __init__(self, tracks: Tracks, sightings: Sequence[Sighting], video: Recording) -> None:
        self._tracks, self._video, self._reach = tracks, video, video.ant_length / 2
        by_frame: dict[int, dict[str, tuple[float, float]]] = {}
        for ant, frame, x, y in sightings:
            by_frame.setdefault(frame, {})[ant] = x, y
        self._seen = {frame: np.array([*ants.values()]) for frame, ants in sorted(by_frame.items())}
        has_position = np.isfinite(tracks.positions[..., 0]).any(axis=0)
        shared = np.intersect1d(tracks.frames[has_position], np.array([*self._seen], np.int64))
        self._pairs = []  # in each frame, the sightings and the file's positions
        for frame in _spread(shared):
            points = tracks.positions[:, tracks.frames.searchsorted(frame)]
            points, seen = points[np.isfinite(points[:, 0])], self._seen[frame]
            self._pairs.append((seen, points))
        self._gaps = self._residuals(np.ones(2), np.zeros(2))
        self._share = self._share_met(self._gaps)

    def confirms_pixels(self) -> bool:
        """Ants that were listed from this very file lie exactly on it, and confirm nothing."""
        return self._share >= _MET and bool(self._gaps.any())

    def confirms_frames(self) -> bool:
        return self.confirms_pixels() and len(self._pairs) > 1

    def misfit(self) -> str | None:
        if self._share >= _MET or not self._seen:
            return None
        explanations = [*self._moves(), *self._shifts()] if self._tracks.frames.size else []
        share, cause = max(explanations, key=lambda found: round(found[0], 1), default=(0, ""))
        is_explained = share >= max(_MET, self._share + _UNMET)
        if not is_explained and (self._share > _UNMET or not self._pairs):
            return None
        if not is_explained:
            cause = (
                "it may be of another video, a crop, a smaller copy or other units, or number its "
                "frames otherwise; if so, load it with an offset, a scale or a first frame"
            )
        met = f"an ant in only {self._share:.0%} of the places" if self._share else "no ant"
        return f"it meets {met} where ants are known to be: {cause}"

    def _residuals(self, scale: Floats, offset: Floats) -> Floats:
        """(n, 2), from the file's moved positions to the sightings nearest to them."""
        found = [np.empty((0, 2))]
        for seen, points in self._pairs:
            moved = points * scale + offset
            if len(seen) <= len(moved):  # a tracker may follow only some ants, and players too
                gaps = seen[:_MOST_IN_A_FRAME, None] - moved
            else:
                gaps = seen - moved[:_MOST_IN_A_FRAME, None]
            found.append(gaps[np.arange(len(gaps)), (gaps**2).sum(axis=2).argmin(axis=1)])
        return np.concatenate(found)

    def _share_met(self, gaps: Floats) -> float:
        return float((np.linalg.norm(gaps, axis=1) <= self._reach).mean()) if len(gaps) else 0.0

    def _moves(self) -> Iterator[tuple[float, str]]:
        """Tries each offset and scale that would take one of the file's positions to a sighting."""
        if len(self._gaps) < _FEWEST_TO_EXPLAIN:
            return
        one, none = np.ones(2), np.zeros(2)
        pairs = (
            (sighting, point)
            for seen, points in self._pairs[:: max(len(self._pairs) // 2, 1)]
            for sighting in (seen[:2] if len(seen) <= len(points) else seen)
            for point in (points if len(seen) <= len(points) else points[:2])
        )
        tried = list(islice(pairs, _MOST_CANDIDATES))
        offset = max((to - start for to, start in tried), key=lambda by: self._score(one, by))
        offset = offset + np.median(self._residuals(one, offset), axis=0)
        yield (
            self._score(one, offset),
            "it seems to be of a crop or another origin; load it with an offset of about "
            f"{offset[0]:.0f} in x and {offset[1]:.0f} in y",
        )
        if ratios := [to @ start / (start @ start) for to, start in tried if start.any()]:
            scale = max(ratios, key=lambda ratio: self._score(one * ratio, none))
            yield (
                self._score(one * scale, none),
                "it seems to be of a resized copy, or in other units such as millimetres; load it "
                f"with a scale of about {scale:.3g}",
            )
        if height := self._video.height:
            yield (
                self._score(np.array([1.0, -1]), np.array([0.0, height])),
                "its y seems to point up; load it with a scale of 1 in x and -1 in y, "
                f"and an offset of {height} in y",
            )

    def _score(self, scale: Floats, offset: Floats) -> float:
        return self._share_met(self._residuals(scale, offset))

    def _shifts(self) -> Iterator[tuple[float, str]]:
        """Tries each first frame, as far as time allows."""
        frames, positions = self._tracks.frames, self._tracks.positions
        sightings = [
            (frame, point)
            for frame in _spread(np.array([*self._seen]))
            for point in self._seen[frame][:3]
        ]
        most = _MOST_DISTANCES // (2 * len(sightings) * len(positions))
        most = min(most, max(int(frames[-1]), *self._seen), 100_000)
        shifts = np.arange(-most, most + 1)
        compared, met, cost = np.zeros((3, len(shifts)))
        for frame, point in sightings:
            steps = frames.searchsorted(frame - shifts).clip(max=len(frames) - 1)
            is_there = frames[steps] == frame - shifts
            gaps = np.fmin.reduce(np.linalg.norm(positions[:, steps[is_there]] - point, axis=2))
            compared[is_there] += 1
            met[is_there] += gaps <= self._reach
            cost[is_there] += np.fmin(gaps, self._reach)
        is_judged = compared >= max(_FEWEST_TO_EXPLAIN, compared.max() / 2)
        if is_judged.any():
            best = np.where(is_judged, cost / compared.clip(1), np.inf).argmin()
            if shifts[best]:
                advice = f"load it with a first frame of about {shifts[best]}"
                yield met[best] / compared[best], f"its frames seem to be shifted; {advice}"


def _spread(frames: Ints) -> list[int]:
    chosen: list[int] = frames[:: max(-(-len(frames) // _MOST_FRAMES), 1)].tolist()
    return chosen
