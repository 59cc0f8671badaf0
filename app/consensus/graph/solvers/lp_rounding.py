"""The paper's LP with rounding: draw an ant, fix its path, solve again. The best of five."""

import numpy as np

from app.consensus.graph.part import Part
from app.consensus.graph.problem import Solution
from app.consensus.graph.solvers.allocation import Allocation
from app.consensus.graph.solvers.greedy import greedy
from app.consensus.graph.solvers.relaxation import Relaxation, relax
from app.consensus.model import Deadline, Floats

ROUNDS = 5
_BOUND_TOLERANCE = 1e-5
_GUIDE_TOLERANCE = 3e-3  # later solutions only steer the rounding
_WHOLE = 0.999


def lp_rounding(part: Part, deadline: Deadline, rng: np.random.Generator) -> Solution:
    relaxation = relax(part, deadline.share(0.7), _BOUND_TOLERANCE)
    if relaxation is None:  # too large for the time, which may still be enough for greedy
        return part.solution(greedy(part, deadline, rng).paths, part.bound())
    bound = min(part.bound(relaxation.prices), part.bound())
    tries: list[Solution] = []
    for _ in range(ROUNDS):
        tries.append(part.solution(_round(part, relaxation, deadline, rng).paths, bound))
        if tries[-1].optimal or deadline.passed:
            break
    return max(tries, key=lambda solution: solution.cost)


def _round(
    part: Part, relaxation: Relaxation, deadline: Deadline, rng: np.random.Generator
) -> Solution:
    allocation, gains = Allocation(part), _gains(part, relaxation)
    while len(allocation.waiting) and not deadline.passed:
        worth = gains.sum(axis=0)[allocation.waiting] + 1e-9
        ant = int(rng.choice(allocation.waiting, p=worth / worth.sum()))
        path = allocation.give(ant, gains[:, ant])
        # If the LP had this very path, what is left of its solution is still optimal.
        if len(allocation.waiting) > 1 and relaxation.shares[path, ant].min() < _WHOLE:
            allowed = allocation.free[:, None] & np.isin(range(part.ants), allocation.waiting)
            relaxation = relax(part, deadline, _GUIDE_TOLERANCE, allowed, relaxation) or relaxation
            gains = _gains(part, relaxation)
        if len(allocation.waiting) == 1:
            gains = part.weights  # the LP of one ant is its longest path
    return allocation.finish(gains)


def _gains(part: Part, relaxation: Relaxation) -> Floats:
    """The small addition keeps an ant on the LP's path where it has no weight."""
    return (part.weights + 1e-3) * relaxation.shares
