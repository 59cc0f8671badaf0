"""Groups players' clicks into spots, each with at most one click of a player.

That rule keeps touching ants apart: one player who clicked both is enough to make two spots.
Lengths are in ant lengths.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from scipy.spatial import KDTree

from app.consensus.model import Floats, Ints

_DOUBLE_CLICK = 0.12  # two ants' middles are further apart, even side by side
_REACH = 0.5
_NEIGHBOURS = 6
_ROUNDS = 3


def group_clicks(counts: Sequence[Floats]) -> Floats:
    """(spots, players, 2), NaN where a player did not click a spot."""
    counts = [_without_doubles(clicks) for clicks in counts]
    clicks = np.concatenate(counts)
    player = np.repeat(np.arange(len(counts)), [len(own) for own in counts])
    spot = np.full(len(clicks), -1)
    # Each player in turn is taken out, and matched again to the spots of all the others.
    for turn in list(range(len(counts))) * _ROUNDS:
        is_other = (player != turn) & (spot >= 0)
        _, spot[is_other], sizes = np.unique(
            spot[is_other], return_inverse=True, return_counts=True
        )
        totals = [np.bincount(spot[is_other], axis) for axis in clicks[is_other].T]
        spot[player == turn] = _match(counts[turn], np.column_stack(totals) / sizes[:, None], sizes)
    _, spot = np.unique(spot, return_inverse=True)
    spots = np.full((spot.max(initial=-1) + 1, len(counts), 2), np.nan)
    spots[spot, player] = clicks
    return spots


def support(spots: Floats) -> Ints:
    players: Ints = np.isfinite(spots[..., 0]).sum(axis=1)
    return players


def _without_doubles(clicks: Floats) -> Floats:
    tree, is_kept = KDTree(clicks), np.ones(len(clicks), bool)
    for index in range(len(clicks)):
        if is_kept[index]:
            is_kept[tree.query_ball_point(clicks[index], _DOUBLE_CLICK)] = False
            is_kept[index] = True
    return clicks[is_kept]


def _match(clicks: Floats, spots: Floats, sizes: Ints) -> Ints:
    """Each click's spot, numbered on past `spots` if it is new. Many players draw more than one."""
    if not (len(clicks) and len(spots)):
        return len(spots) + np.arange(len(clicks))
    tree = KDTree(spots)
    distances, nearest = tree.query(clicks, _NEIGHBOURS, distance_upper_bound=_REACH)
    click, rank = np.nonzero(np.isfinite(distances))
    spot = nearest[click, rank]
    pull = np.minimum(sizes[spot], 3)
    gain = pull + 4 * (1 - distances[click, rank] / _REACH) - 1.5
    # Each click also has a column of its own, which stands for a new spot.
    own = np.arange(len(clicks))
    costs = np.concatenate([10 - gain, np.full(len(clicks), 10)])
    cells = (np.concatenate([click, own]), np.concatenate([spot, len(spots) + own]))
    _, columns = min_weight_full_bipartite_matching(coo_array((costs, cells)).tocsr())
    return np.asarray(columns, np.int64)
