"""What the methods that ignore time share: cutting plays into curves, and putting times back."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial.distance import cdist

from app.consensus.local.pointwise import grouped_median
from app.consensus.local.polylines import densify, without_repeats
from app.consensus.model import Consensus, Deadline, Floats, Ints, Parameters, Problem
from app.consensus.steps import gather_clicks

# Two or more (n, 2) curves, the most central first, become one.
Combine = Callable[[Sequence[Floats], Parameters], Floats]

# Crossings grow with the square of the segments, so long or crowded stretches are cut down.
MAX_CURVES = 30
MAX_STEPS = 200
MAX_SEGMENTS = 1_200
_SPACING = 1 / 60  # ant lengths between the points to choose from
_MOST_POINTS = 2_000
# Between two plays, all points are equally near to both. This prefers the middle one.
_POWER = 1.1


def curve_consensus(problem: Problem, parameters: Parameters, combine: Combine) -> Consensus:
    """Once the time limit has passed, the most central play stands for each stretch left."""
    deadline, clicks = Deadline(parameters.time_limit), gather_clicks(problem)
    shape = (len(clicks.ants), len(clicks.frames))
    positions, support = np.full((*shape, 2), np.nan), np.zeros(shape, np.int64)
    ant_of_click = clicks.play_ant[clicks.play]
    for ant in np.unique(ant_of_click):
        rows = ant_of_click == ant
        plays, play = np.unique(clicks.play[rows], return_inverse=True)
        grid = np.full((len(plays), shape[1], 2), np.nan)
        grid[play, clicks.step[rows]] = clicks.points[rows]
        for steps, present in _stretches(np.isfinite(grid[..., 0])):
            paths = _one_per_player(grid[present, steps], clicks.play_player[plays[present]])
            if deadline.passed or paths.shape[1] == 1 or (paths == paths[0]).all():
                positions[ant, steps] = paths[0]
            else:
                curve = combine([without_repeats(path) for path in paths], parameters)
                positions[ant, steps] = restore_times(curve, paths, parameters.ant_length)
            support[ant, steps] = len(paths)
    return Consensus(clicks.ants, clicks.frames, positions, np.full(shape, np.nan), support)


def _stretches(seen: Floats) -> Iterator[tuple[slice, Ints]]:
    """Runs of steps that the same plays cover, by (plays, steps) `seen`, and those plays."""
    changes = np.flatnonzero((seen[:, 1:] != seen[:, :-1]).any(axis=0)) + 1
    for first, end in pairwise([0, *changes, seen.shape[1]]):
        if len(present := np.flatnonzero(seen[:, first])):
            longest = min(MAX_STEPS, MAX_SEGMENTS // min(len(present), MAX_CURVES))
            for steps in np.array_split(np.arange(first, end), -((first - end) // longest)):
                yield slice(steps[0], steps[-1] + 1), present


def _one_per_player(plays: Floats, players: Ints) -> Floats:
    """Of (plays, steps, 2): each player's most central play, the most central first."""
    steps = plays.shape[1]
    cells = (players[:, None] * steps + np.arange(steps)).ravel()
    middle = np.median(grouped_median(cells, plays.reshape(-1, 2))[1].reshape(-1, steps, 2), axis=0)
    # Rounded, since two plays are equally far from their middle but for rounding errors.
    distance = np.linalg.norm(plays - middle, axis=2).mean(axis=1).round(6)
    order = np.argsort(distance, kind="stable")
    return plays[order[np.sort(np.unique(players[order], return_index=True)[1])][:MAX_CURVES]]


def restore_times(curve: Floats, plays: Floats, ant_length: float) -> Floats:
    """A point of `curve` for each step of (plays, steps, 2) `plays`.

    The points never go back along the curve, and are in all as near to their steps' clicks as
    that allows. So a loop that the curve skips stays skipped: the ant waits where it branches off.
    """
    points = densify(curve, _SPACING * ant_length, _MOST_POINTS)
    costs = np.array([(cdist(clicks, points) ** _POWER).sum(0) for clicks in plays.swapaxes(0, 1)])
    for step in range(1, len(costs)):
        costs[step] += np.minimum.accumulate(costs[step - 1])
    chosen = [len(points) - 1]
    for totals in costs[::-1]:
        chosen.append(int(totals[: chosen[-1] + 1].argmin()))
    return points[chosen[:0:-1]]
