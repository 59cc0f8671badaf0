"""The paper's greedy heuristic: the heaviest path of any ant, then the heaviest that is left."""

import numpy as np

from app.consensus.graph.part import Part
from app.consensus.graph.problem import Solution
from app.consensus.graph.solvers.allocation import Allocation
from app.consensus.model import Deadline

_BATCH = 32  # ants whose longest paths are found in one pass


def greedy(part: Part, deadline: Deadline, rng: np.random.Generator) -> Solution:
    allocation = Allocation(part)
    # An ant's longest path only ever gets shorter, so only the leaders need a fresh look.
    at_most = np.full(part.ants, np.inf)
    while len(allocation.waiting) and not deadline.passed:
        leaders = np.argsort(-at_most, kind="stable")[: min(_BATCH, len(allocation.waiting))]
        best = part.best_from(allocation.open_gains(part.weights[:, leaders]))
        at_most[leaders] = best[part.sources[leaders], np.arange(len(leaders))]
        ant = int(at_most.argmax())
        if ant in leaders:
            allocation.give(ant, part.weights[:, ant], best[:, leaders.tolist().index(ant)])
            at_most[ant] = -np.inf
    return allocation.finish(part.weights)
