"""Small array tools. Points are complex numbers, x + iy, so that `abs` is a distance."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from app.consensus.model import Floats, Ints

Points = NDArray[np.complex128]
Mask = NDArray[np.bool_]

Numbers = NDArray[Any]

NONE = -1
_BATCH = 8192


def total(group: Ints, values: Floats | Mask, groups: int) -> Floats:
    return np.bincount(group, values, groups).astype(np.float64, copy=False)


def mean_point(group: Ints, points: Points, weight: Numbers, groups: int) -> Points:
    """Each group's weighted mean; 0 where it has no weight."""
    x, y = (total(group, weight * axis, groups) for axis in (points.real, points.imag))
    return np.asarray((x + 1j * y) / np.maximum(total(group, weight, groups), 1e-300))


def group_median(group: Ints, values: Floats, groups: int) -> Floats:
    """Each group's median; 0 where it is empty."""
    size = np.bincount(group, minlength=groups)
    ordered, first = np.append(values[np.lexsort((values, group))], 0), np.cumsum(size) - size
    return np.asarray(
        (ordered[first + (size - 1) // 2] + ordered[first + size // 2]) / 2 * (size > 0)
    )


def shares(group: Ints, member: Ints) -> Floats:
    """1/n for each of the n rows that have the same group and member."""
    key = group * (member.max(initial=0) + 1) + member
    _, same, counts = np.unique(key, return_inverse=True, return_counts=True)
    return np.asarray(1 / counts[same])


def best_row(group: Ints, score: Numbers, groups: int) -> Ints:
    """Each group's row with the highest score (the first, in a tie), or NONE."""
    highest = np.full(groups, -np.inf)
    np.maximum.at(highest, group, score)
    rows = np.flatnonzero(score == highest[group])[::-1]
    best = np.full(groups, NONE)
    best[group[rows]] = rows
    return best


def lookup(values: Ints, rows: Ints) -> Ints:
    """`values[rows]`, with NONE passed through."""
    return np.append(values, NONE)[rows]


def spans(first: Ints, count: Ints) -> tuple[Ints, Ints]:
    """Every number of the ranges first..first + count, after the index of its range."""
    owner = np.repeat(np.arange(len(first)), count)
    return owner, np.arange(len(owner)) + (first - np.cumsum(count) + count)[owner]


def components(one: Ints, other: Ints, size: int) -> Ints:
    """A label for each of `size` items, shared by those that the pairs connect."""
    edges = coo_array((np.ones(len(one), np.bool_), (one, other)), shape=(size, size))
    return np.asarray(connected_components(edges, directed=False)[1], np.int64)


def tree(points: Points, depth: Numbers) -> KDTree:
    """A search tree over points with a third coordinate."""
    places = np.column_stack([points.real, points.imag, depth])
    return KDTree(places, balanced_tree=False, compact_nodes=False)


def nearest_points(
    points: Points, depth: Numbers, wanted: Points, wanted_depth: Numbers
) -> tuple[Floats, Ints]:
    """For each wanted place, the distance to the nearest of the points, and its row."""
    places = np.column_stack([wanted.real, wanted.imag, wanted_depth])
    distance, row = tree(points, depth).query(places)
    return distance, row


def close_pairs(points: Points, step: Ints, radius: float) -> tuple[Ints, Ints]:
    """The rows i < j that are at one step and within `radius`, in order. `step` must not fall."""
    cuts = np.unique(np.append(step.searchsorted(step[::_BATCH]), len(step))).tolist()
    keys = [np.empty(0, np.int64)]
    for first, end in pairwise(cuts):
        batch = tree(points[first:end], 64.0 * radius * step[first:end])
        pairs = first + batch.query_pairs(radius, output_type="ndarray").astype(np.int64)
        keys.append(np.sort(pairs[:, 0] << 32 | pairs[:, 1]))
    key = np.concatenate(keys)
    return key >> 32, key & 0xFFFFFFFF


def batches(rows: int) -> list[slice]:
    """Long arrays are worked through in pieces that fit the processor's cache."""
    return [slice(first, first + _BATCH) for first in range(0, rows, _BATCH)]


def squared(points: Points) -> Floats:
    return np.asarray(points.real**2 + points.imag**2)


def closest_approach(before: Points, after: Points) -> Floats:
    """How near two walkers come, given the offsets between them before and after a step."""
    change = after - before
    when = -(before * change.conj()).real / np.maximum(np.abs(change) ** 2, 1e-12)
    return np.asarray(np.abs(before + when.clip(0, 1) * change))
