"""The chance that a track is on another ant than before, from how it fits the picture."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.special import expit

from app.consensus.model import Floats
from app.vision.fitting import VISIBLE

_TOUCHING, _ALONE = 0.8, 2.0  # ant lengths to the nearest track
_USUAL_MISFIT, _PALE = 0.1, 0.8


@dataclass(frozen=True)
class SuspicionParameters:
    """Terms of the log odds. Lengths are in ant lengths.

    They are a logistic fit to the mix-ups in rendered colonies, and in real clips that were shrunk,
    sped up and laid over each other. Other footage will differ, so `caution` is added.
    """

    base: float = -9.5
    caution: float = 2.5
    per_hidden: float = 8.3  # for each share of the ant that others hide
    per_misfit: float = 11.7  # for each share of it that the picture lacks
    per_neighbours_misfit: float = 4.4
    per_distance: float = -3  # to the nearest track, up to 1
    if_parallel: float = 1.4  # with a track that it touches
    per_turn: float = 4.8  # radians in one frame
    per_surprise: float = 2.6  # from the expected place
    # Few of those clips have fast animals, so the fit is not trusted to clear them.
    per_log_spread: float = 2.3
    usual_spread: float = 0.025
    per_paleness: float = 8  # for each share of the usual contrast that it lacks, as under paint
    even_jump: float = 0.75  # the surprise at which the odds are even, whatever else is seen
    per_jump: float = 12
    at_parting: float = 0.25  # where a new track begins beside this one
    negligible: float = 0.005


def risk_of_fits(
    fits: Floats,
    length: float,
    misfit: Floats,
    contrast: Floats,
    surprise: Floats,
    spread: Floats,
    turn: Floats,
    parameters: SuspicionParameters,
) -> Floats:
    """From 0 to 0.5 for each track in one frame.

    `contrast` is its ant's, as a share of the usual. `surprise` and `spread` are in pixels.
    """
    places, visible, surprise = fits[:, :2] / length, fits[:, VISIBLE], surprise / length
    apart, nearest = (column[:, 0] for column in KDTree(places).query(places, [2]))
    touches = apart < _TOUCHING
    other = np.where(touches, nearest, np.arange(len(fits)))
    misfit = np.maximum(misfit - _USUAL_MISFIT, 0)
    overlap = (
        parameters.base
        + parameters.caution
        + parameters.per_hidden * (1 - visible)
        + parameters.per_misfit * misfit
        + parameters.per_neighbours_misfit * misfit[other] * touches
        + parameters.per_paleness * np.maximum(_PALE - contrast, 0)
        + parameters.per_distance * np.minimum(apart, 1)
        + parameters.if_parallel * np.cos(fits[:, 2] - fits[other, 2]) ** 2 * touches
        + parameters.per_turn * np.minimum(np.abs(turn), 0.8)
        + parameters.per_surprise * np.maximum(surprise, surprise[other]).clip(max=0.5)
        + parameters.per_log_spread * np.log(spread / length / parameters.usual_spread).clip(0)
    )
    jump = parameters.per_jump * (surprise - parameters.even_jump)
    risk = np.minimum(expit(np.maximum(overlap, jump)), 0.5)
    # With nobody near there is little to be mistaken for. An exchange takes two, so a track
    # shares the risk of the one that it touches.
    risk = np.where(apart < _ALONE, risk, risk / 10)
    risk = np.maximum(risk, risk[other] * (visible < 0.9))
    return np.asarray(np.maximum(risk - parameters.negligible, 0))
