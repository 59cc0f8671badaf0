"""The ways in which simulated players err."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from app.consensus.model import Floats

Traps = dict[tuple[int, int], list[tuple[int, float]]]

_ERROR_MEMORY = 0.62
_BRUSH_DISTANCE = 0.5  # in ant lengths, as are the two below
_BRUSH_SPEED = 0.2
_MOUSE_SLACK = 0.12
_TRAP_SHAPE = 0.15  # small, so that a few spots mislead most players and most spots nobody


@dataclass(frozen=True)
class Profile:
    """Errors are per axis, as a share of the ant's length, and close to real players'."""

    plays_per_ant: tuple[int, int] = (2, 8)
    players: int = 40
    switch: float = 0.02  # mean chance of taking the wrong ant where two brush past each other
    shared_slips: bool = True  # a spot that misleads one player tends to mislead others
    recover: float = 0.0  # chance a step of finding one's own ant again
    vandals: float = 0.0  # share of players who click at random or never move
    quitters: float = 0.0  # share of plays that stop early
    mouse_resters: float = 0.0  # share of players who keep the mouse still while the ant is near
    shared_error: float = 0.06
    own_error: float = 0.05


PROFILES = {
    "paper": Profile(),
    "hard": Profile(switch=0.06),
    "wild": Profile(plays_per_ant=(4, 9), switch=0.03, recover=0.01, vandals=0.15, quitters=0.25),
    "independent": Profile(switch=0.04, shared_slips=False),
    "resting": Profile(mouse_resters=0.8),
}


def drift(rng: np.random.Generator, shape: tuple[int, ...], size: float) -> Floats:
    """Heavy-tailed error of deviation `size`, which persists along the second-last axis."""
    error: Floats = rng.standard_t(6, shape) * size / np.sqrt(1.5)
    error[..., 1:, :] *= np.sqrt(1 - _ERROR_MEMORY**2)
    for step in range(1, shape[-2]):
        error[..., step, :] += _ERROR_MEMORY * error[..., step - 1, :]
    return error


def lay_traps(rng: np.random.Generator, truth: Floats, length: float, profile: Profile) -> Traps:
    """For (ant, step): the ants that it has just brushed past, and the chance of taking each."""
    traps: Traps = {}
    for step in range(1, truth.shape[1]):
        for pair in _brushes(truth[:, step - 1] / length, truth[:, step] / length):
            for ant, other in (pair, pair[::-1]):
                chance = profile.switch
                if profile.shared_slips and 0 < chance < 1:
                    chance = rng.beta(_TRAP_SHAPE, _TRAP_SHAPE / chance - _TRAP_SHAPE)
                traps.setdefault((ant, step), []).append((other, chance))
    return traps


def rest_mouse(clicks: Floats, length: float) -> Floats:
    """Repeat each click exactly for as long as the next would have been close to it."""
    rested = clicks.copy()
    for step in range(1, len(rested)):
        if np.hypot(*(rested[step] - rested[step - 1])) < _MOUSE_SLACK * length:
            rested[step] = rested[step - 1]
    return rested


def _brushes(before: Floats, after: Floats) -> list[list[int]]:
    """The pairs of ants that pass close by each other between two steps."""
    ants = np.flatnonzero(np.isfinite(before + after).all(axis=1))
    start, move = before[ants], (after - before)[ants]
    reach = _BRUSH_DISTANCE + np.linalg.norm(move, axis=1).max(initial=0)
    pairs = KDTree(start + move / 2).query_pairs(reach, output_type="ndarray")
    gap, change = (values[pairs[:, 0]] - values[pairs[:, 1]] for values in (start, move))
    speed = np.linalg.norm(change, axis=1)
    when = np.clip(-(gap * change).sum(axis=1) / np.maximum(speed**2, 1e-9), 0, 1)
    closest = np.linalg.norm(gap + when[:, None] * change, axis=1)
    return sorted(ants[pairs[(closest < _BRUSH_DISTANCE) & (speed > _BRUSH_SPEED)]].tolist())
