"""The paper's exact algorithm, whose work grows with the factorial of the number of ants."""

import numpy as np

from app.consensus.graph.part import Part
from app.consensus.graph.problem import Solution
from app.consensus.graph.solvers.greedy import greedy
from app.consensus.graph.solvers.swaps import swap_stretches
from app.consensus.graph.solvers.sweep import Sweep
from app.consensus.model import Deadline
from app.errors import InvalidInput

MAX_STATES = 200_000  # at one time; 8 ants have 40,320 orders
MAX_STATES_IN_ALL = 50_000_000  # the way back through them takes 300 MB
_MAX_PLACES = 20_000_000  # states times ants, which binds from 100 ants on


def exact(part: Part, deadline: Deadline, rng: np.random.Generator) -> Solution:
    known = swap_stretches(part, greedy(part, deadline, rng), deadline)
    if deadline.passed:
        return part.solution(known.paths, part.bound())
    sweep = Sweep(part, known)
    width = min(MAX_STATES, _MAX_PLACES // part.ants)
    while not sweep.finished:
        if deadline.passed:
            return part.solution(known.paths, part.bound())
        if not sweep.advance(width):
            raise _too_large(part, f"{width:,} states at one time")
        if sweep.states_in_all > MAX_STATES_IN_ALL:
            raise _too_large(part, f"{MAX_STATES_IN_ALL:,} states in all")
    best = sweep.best()
    return part.solution(best.paths, best.cost)


def _too_large(part: Part, limit: str) -> InvalidInput:
    return InvalidInput(
        f"too large for exact: {part.ants} ants can meet one another, and sorting them out takes "
        f"more than its limit of {limit} (enough for about 8 ants); use ilp",
        field="method",
    )
