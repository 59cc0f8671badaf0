"""Merges a player's repeats before solving, so that they add neither weight nor cost."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.consensus.flow.arrays import NONE, mean_point, total
from app.consensus.flow.evidence import Evidence
from app.consensus.flow.parameters import REPEATS
from app.consensus.model import Floats, Ints


class Merged(NamedTuple):
    """`source` is the row in `evidence` of each original click, or NONE if it was left out.

    `copies` is, for each play, how many clicks were averaged into each of its own.
    """

    evidence: Evidence
    source: Ints
    copies: Floats


def merge_repeats(evidence: Evidence) -> Merged:
    """Average each play with its repeats.

    A play repeats one of the same player and name that is near it at all its steps. A play that
    differs stays as it is, unless several others already cover each of its steps: then it is
    left out. Exact copies count once in an average.
    """
    original = _find_originals(evidence)
    used = original == np.arange(len(original))
    source = np.where(original == NONE, NONE, np.cumsum(used)[original] - 1)
    if used.all():
        return Merged(evidence, source, np.ones(len(evidence.play_ant)))
    heard = source != NONE
    order = np.lexsort((evidence.point.real[heard], evidence.point.imag[heard], source[heard]))
    row, point = source[heard][order], evidence.point[heard][order]
    fresh = np.append(True, (np.diff(row) != 0) | (np.diff(point) != 0))
    merged = replace(evidence.only(used), point=mean_point(row, point, fresh, 0))
    averaged = total(merged.play[row], fresh, len(evidence.play_ant))
    clicks = np.bincount(merged.play, minlength=len(averaged))
    return Merged(merged, source, np.maximum(averaged, 1) / np.maximum(clicks, 1))


def _find_originals(evidence: Evidence) -> Ints:
    """For each click, the row that stands for it: its own, that of a play it repeats, or NONE."""
    original = np.arange(len(evidence.play))
    bounds = evidence.play.searchsorted(np.arange(len(evidence.play_ant) + 1))
    groups: dict[tuple[int, int], list[slice]] = {}
    for play in np.argsort(-np.diff(bounds), kind="stable").tolist():
        if evidence.play_ant[play] != NONE and bounds[play] < bounds[play + 1]:
            key = evidence.play_player[play], evidence.play_ant[play]
            groups.setdefault(key, []).append(slice(bounds[play], bounds[play + 1]))
    for plays in groups.values():
        if len(plays) > 1:
            _reduce(evidence, plays, original)
    return original


def _reduce(evidence: Evidence, plays: list[slice], original: Ints) -> None:
    """Fill in `original` for one player's plays of one ant, which come longest first."""
    used: list[slice] = []
    depth = np.zeros(evidence.steps, np.int64)
    for play in plays:
        steps = evidence.step[play]
        matches = (_matching_rows(evidence, play, other) for other in used if depth[steps[0]])
        if (rows := next((rows for rows in matches if rows is not None), None)) is not None:
            original[play] = rows
        elif depth[steps].min() >= REPEATS.most_plays:
            original[play] = NONE
        else:
            used.append(play)
            depth[steps] += 1


def _matching_rows(evidence: Evidence, play: slice, other: slice) -> Ints | None:
    """The other play's rows at this one's steps, if it has them all and is near at each."""
    steps, others = evidence.step[play], evidence.step[other]
    if steps[0] < others[0] or steps[-1] > others[-1]:
        return None
    rows = other.start + others.searchsorted(steps)
    near = np.abs(evidence.point[rows] - evidence.point[play]) < REPEATS.distance
    return np.asarray(rows) if (near & (evidence.step[rows] == steps)).all() else None
