"""The chance that a track is on another ant than before, from how it fits the picture."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.special import expit

from app.consensus.model import Floats


@dataclass(frozen=True)
class SuspicionParameters:
    """Terms of the log odds, set on the cautious side of the mix-ups seen in crowded footage.

    `base` holds for an ant of which 60% is visible, that fits as usual and moves at `usual_spread`.
    """

    base: float = -1.7
    per_hidden: float = 12  # for each share of the ant that others hide
    per_misfit: float = 8  # for each share of it that the picture lacks
    per_log_spread: float = 2.3
    usual_spread: float = 0.04  # ant lengths
    even_jump: float = 0.75  # ant lengths from the expected place, at which the odds are even
    per_jump: float = 12
    at_parting: float = 0.25  # where a new track begins beside this one
    negligible: float = 0.005


def risk_of_fits(
    positions: Floats,
    visible: Floats,
    misfit: Floats,
    surprise: Floats,
    spread: Floats,
    parameters: SuspicionParameters,
) -> Floats:
    """From 0 to 0.5 for each track in one frame. Lengths are in ant lengths."""
    overlap = (
        parameters.base
        + parameters.per_hidden * (0.6 - visible)
        + parameters.per_misfit * np.maximum(misfit - 0.1, 0)
        + parameters.per_log_spread * np.log(spread / parameters.usual_spread)
    )
    jump = parameters.per_jump * (surprise - parameters.even_jump)
    risk: Floats = (expit(np.maximum(overlap, jump)) - parameters.negligible).clip(0, 0.5)
    if len(risk) < 2 or not risk.any():
        return risk / 10
    apart, nearest = (column[:, 0] for column in KDTree(positions).query(positions, [2]))
    # With nobody near there is little to be mistaken for. An exchange takes two, so a track
    # shares the risk of the one that it touches.
    risk = np.where(apart < 2, risk, risk / 10)
    return np.asarray(np.maximum(risk, risk[nearest] * (apart < 0.8) * (visible < 0.9)))
