"""Finds sudden shifts of the whole picture, so that they are not taken for the ants' own moves."""

import numpy as np
from scipy.ndimage import median_filter

from app.consensus.flow.arrays import Points, group_median, mean_point
from app.consensus.flow.evidence import Evidence
from app.consensus.flow.parameters import CAMERA


def camera_offsets(evidence: Evidence) -> Points:
    """How far the picture has shifted by each step, in ant lengths.

    A shift is a move that the followed ants share at one step, and not at the steps around it.
    """
    steps = evidence.steps
    rows = np.flatnonzero(evidence.human & ~evidence.first)
    rows = rows[evidence.step[rows] - evidence.step[rows - 1] == 1]
    # One move for each ant and step, so that an ant with many plays weighs no more.
    cells, cell = np.unique(evidence.ant[rows] * steps + evidence.step[rows], return_inverse=True)
    move, step = (
        mean_point(cell, evidence.move[rows], np.ones(len(rows)), len(cells)),
        cells % steps,
    )
    ants = np.bincount(step, minlength=steps)
    x, y = (group_median(step, axis, steps) for axis in (move.real, move.imag))
    shift = (
        x
        - median_filter(x, CAMERA.window, mode="constant")
        + 1j * (y - median_filter(y, CAMERA.window, mode="constant"))
    )
    spread = group_median(step, np.abs(move - (x + 1j * y)[step]), steps)
    clear = (ants >= CAMERA.fewest_ants) & (
        np.abs(shift) > np.maximum(CAMERA.least_shift, CAMERA.least_ratio * spread)
    )
    return np.asarray(np.cumsum(shift * clear))
