"""Tells ants from stray clicks. Lengths are in ant lengths.

Each player finds an ant with a chance of their own, and strays evenly over the picture at a rate of
their own. Both are learned from the counts, so a vandal's clicks weigh next to nothing.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.special import expit

from app.consensus.model import Floats, Ints
from app.services.campaigns.counting.spots import support

_ROUNDS = 15
# What is expected of a player, and worth how many ants of evidence.
_USUAL_FINDS, _USUAL_SCATTER, _PRIOR_ANTS = 0.9, 0.09, 5
_PRIOR_STRAYS = 0.5
_LEAST_SCATTER = 0.05
_DOUBLES = 0.05
# Some ants are hard to see, and everyone finds those less often.
_HARD_SHARE, _HARD_FINDS = 0.1, 0.6


def chances(spots: Floats, middles: Floats, area: float) -> Floats:
    """That each spot is an ant, by expectation-maximisation from the spots that players share."""
    clicked, players = np.isfinite(spots[..., 0]), support(spots)
    squares, rival = _squares(spots, middles), _stronger_neighbours(middles, players)
    rival_squares, has_rival = _squares(spots, middles[rival]), rival != np.arange(len(spots))
    chance: Floats = np.where(players >= 2, 0.9, 0.1) * np.minimum(2 * players / players.max(), 1)
    for _ in range(_ROUNDS):
        ants = chance.sum()
        finds = (chance @ clicked + _PRIOR_ANTS * _USUAL_FINDS) / (ants + _PRIOR_ANTS)
        spread = chance @ squares.sum(axis=1) / 2 + _PRIOR_ANTS * _USUAL_SCATTER**2
        variance = max(spread / (chance @ (players - 1) + _PRIOR_ANTS), _LEAST_SCATTER**2)
        # If the spot is no ant, a click strayed, or was a wide or second one on the ant next to it.
        wide = np.where(clicked[rival], _DOUBLES, finds / (1 - finds)) * has_rival[:, None]
        otherwise = ((1 - chance) @ clicked + _PRIOR_STRAYS) / area
        otherwise = otherwise + chance[rival, None] * wide * _density(rival_squares, variance)
        odds = (clicked * np.log(_density(squares, variance) / otherwise)).sum(axis=1)
        odds += np.log((ants + 1) / area * 2 * np.pi * variance / players)  # wherever the ant is
        odds += np.logaddexp(
            np.log(1 - _HARD_SHARE) + _log_votes(clicked, finds),
            np.log(_HARD_SHARE) + _log_votes(clicked, finds * _HARD_FINDS),
        )
        chance = expit(odds)
    return chance


def _squares(spots: Floats, middles: Floats) -> Floats:
    squares: Floats = np.nan_to_num(((spots - middles[:, None]) ** 2).sum(axis=2))
    return squares


def _density(squares: Floats, variance: float) -> Floats:
    """Of a click around its ant; the tails are heavy."""
    return (1 + squares / (4 * variance)) ** -3 / (2 * np.pi * variance)


def _stronger_neighbours(middles: Floats, players: Ints) -> Ints:
    """For each spot the nearest with more players, or itself if none is near."""
    own = np.arange(len(middles))
    nearest = KDTree(middles).query(middles, min(4, len(middles)))[1].reshape(len(middles), -1)
    strength = players * len(middles) + own
    is_stronger = strength[nearest] > strength[:, None]
    return np.where(is_stronger.any(axis=1), nearest[own, is_stronger.argmax(axis=1)], own)


def _log_votes(clicked: NDArray[np.bool_], finds: Floats) -> Floats:
    """The log chance that just these players find an ant."""
    votes: Floats = np.log(np.where(clicked, finds, 1 - finds)).sum(axis=1)
    return votes
