"""Tells whether the ant length that was given fits what is known of the ants."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from app.consensus import Play
from app.consensus.model import Floats, Ints
from app.consensus.steps import latest_clicks

# Two players' clicks on one ant are this many lengths apart, in the median. The paper's real
# plays give 0.105, and simulated ones 0.08.
_CLICKS_APART = 0.09
_HAND_PIXELS = 2.0  # they may be this far apart however small the ant is
_TOLERANCE = 2.0  # the factor by which an estimate may be off
_FEWEST_PAIRS, _FEWEST_DISTANCES = 30, 10
# Ants take up room: in a crowded nest, most have no neighbour nearer than this many lengths.
_NEIGHBOURS_APART = 0.5
_FEWEST_ANTS = 5


class LengthEstimate(NamedTuple):
    """The `evidence` suggests `pixels`, and allows the lengths from `least` to `most`."""

    evidence: str
    pixels: float
    least: float
    most: float


def length_warning(ant_length: float, estimates: Iterable[LengthEstimate]) -> str | None:
    """From the first estimate that rules the length out, so give the best first."""
    estimate = next((each for each in estimates if not each.least <= ant_length <= each.most), None)
    if estimate is None:
        return None
    effect = "ants that are close may be merged, and walking ants counted as at rest"
    if ant_length < estimate.pixels:
        effect = "one ant may be split in two, and good plays set aside"
    size = f"{'about' if estimate.least else 'at most about'} {float(f'{estimate.pixels:.2g}'):g}"
    return (
        f"the ant length is {ant_length:g} pixels, but {estimate.evidence}, which suggests {size}. "
        f"If so, {effect}"
    )


def estimates_from_clicks(plays: Sequence[Play]) -> list[LengthEstimate]:
    """The shortest first, as each kind errs upwards. None where there are too few clicks."""
    return sorted(_estimates(_Clicks.of(plays)), key=lambda each: each.pixels) if plays else []


def _estimates(clicks: "_Clicks") -> Iterator[LengthEstimate]:
    apart = _between_players(clicks)
    # Clicks that a program made, or copied, are apart by a few fixed amounts.
    if len(apart) >= _FEWEST_PAIRS and len(np.unique(apart.round(3))) >= _FEWEST_DISTANCES:
        usual = _usual_distance(apart)
        evidence = f"players' clicks on one ant are typically {usual:.2g} pixels apart"
        pixels, least = usual / _CLICKS_APART, max(usual - _HAND_PIXELS, 0) / _CLICKS_APART
        yield LengthEstimate(evidence, pixels, least / _TOLERANCE, pixels * _TOLERANCE)
    if (nearest := _between_neighbours(clicks)) is not None:
        evidence = f"many ants start within {nearest:.2g} pixels of another"
        pixels = nearest / _NEIGHBOURS_APART
        yield LengthEstimate(evidence, pixels, 0, pixels * _TOLERANCE)


class _Clicks(NamedTuple):
    """The visible ones, by ant, frame and player. `is_first` marks each play's first."""

    ant: Ints
    frame: Ints
    player: Ints
    is_first: Ints
    points: Floats

    @classmethod
    def of(cls, plays: Sequence[Play]) -> "_Clicks":
        frames, points = zip(*(latest_clicks(p.frames, p.points) for p in plays), strict=True)
        sizes = [len(each) for each in frames]
        ant, player = (
            np.unique(names, return_inverse=True)[1].repeat(sizes)
            for names in ([play.ant for play in plays], [play.player for play in plays])
        )
        is_first = np.concatenate([np.arange(size) == 0 for size in sizes])
        frame, point = np.concatenate(frames), np.concatenate(points)
        order = np.lexsort((player, frame, ant))
        order = order[np.isfinite(point[order]).all(axis=1)]
        return cls(ant[order], frame[order], player[order], is_first[order], point[order])


def _between_players(clicks: _Clicks) -> Floats:
    """Of clicks under one name in one frame. A first click is on a circle, so it is left out."""
    ant, frame, player, _, points = (column[clicks.is_first == 0] for column in clicks)
    is_pair = (np.diff(ant) == 0) & (np.diff(frame) == 0) & (np.diff(player) != 0)
    distances: Floats = np.linalg.norm(np.diff(points, axis=0)[is_pair], axis=1)
    return distances[distances > 0]


def _usual_distance(apart: Floats) -> float:
    """The median of the pairs that are on one ant. Those of a player who strayed are far longer."""
    return float(np.median(apart[apart <= 5 * np.quantile(apart, 0.2)]))


def _between_neighbours(clicks: _Clicks) -> float | None:
    """The lower quartile of the distance to the nearest ant, in the earliest frame."""
    at_start = clicks.frame == clicks.frame.min(initial=np.iinfo(np.int64).max)
    ant, points = clicks.ant[at_start], clicks.points[at_start]
    groups = np.split(points, np.flatnonzero(np.diff(ant)) + 1)
    if len(groups) < _FEWEST_ANTS:
        return None
    from scipy.spatial import KDTree  # only now, since it is slow to load

    places = np.array([np.median(group, axis=0) for group in groups])
    return float(np.quantile(KDTree(places).query(places, 2)[0][:, 1], 0.25)) or None
