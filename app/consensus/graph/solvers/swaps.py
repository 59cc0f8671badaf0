"""Improves a solution by letting two ants exchange what they do between two of their meetings."""

from collections import deque

import numpy as np

from app.consensus.graph.part import Part
from app.consensus.graph.problem import Path, Solution
from app.consensus.model import Deadline


def swap_stretches(part: Part, solution: Solution, deadline: Deadline) -> Solution:
    paths = list(solution.paths)
    visits = np.zeros((part.ants, part.end), bool)
    for ant, path in enumerate(paths):
        visits[ant, part.tails[path]] = True
    unsettled = deque(range(part.ants))
    while unsettled and not deadline.passed:
        ant = unsettled.popleft()
        for other in np.flatnonzero(visits[:, visits[ant]].any(axis=1)).tolist():
            if other != ant and _swap(part, paths, ant, other):
                for changed in (ant, other):
                    visits[changed] = False
                    visits[changed, part.tails[paths[changed]]] = True
                    if changed not in unsettled:
                        unsettled.append(changed)
    return part.solution(paths)


def _swap(part: Part, paths: list[Path], ant: int, other: int) -> bool:
    """Make every exchange that pays, and say whether there was one."""
    meetings = np.intersect1d(part.tails[paths[ant]], part.tails[paths[other]])
    edges = np.array(paths[ant] + paths[other])
    is_own = np.arange(len(edges)) < len(paths[ant])
    stretch = meetings.searchsorted(part.tails[edges], "right")
    preference = part.weights[edges, ant] - part.weights[edges, other]
    pays = np.bincount(stretch, np.where(is_own, -preference, preference)) > 0
    pays[0] = False  # they have not met yet
    is_own ^= pays[stretch]
    paths[ant], paths[other] = sorted(edges[is_own].tolist()), sorted(edges[~is_own].tolist())
    return bool(pays.any())
