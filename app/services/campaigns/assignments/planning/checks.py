"""AdminSpot checks of a tracker, at places that nothing points to."""

import math

from app.services.campaigns.assignments.planning.estimate import Estimate
from app.services.campaigns.assignments.planning.model import Task
from app.services.campaigns.assignments.planning.stretches import Stretches

_STEPS = 5
_ANTS_A_CHECK, _FEWEST = 10, 3
# Multiples of the golden ratio spread evenly, and stay the same from one plan to the next.
_GOLDEN = (math.sqrt(5) - 1) / 2


def spot_checks(estimate: Estimate, stretches: Stretches) -> list[Task]:
    ants, steps = estimate.seen.shape
    count = min(max(ants // _ANTS_A_CHECK, _FEWEST), ants)
    tasks = []
    for check in range(count):
        ant = check * ants // count
        room = max(steps - 1 - estimate.born[ant] - _STEPS, 0)
        begin = int(estimate.born[ant] + 1 + room * ((check + 1) * _GOLDEN % 1))
        end = min(begin + _STEPS, steps) - 1
        unasked = not stretches.asked[ant, begin : end + 1].any()
        if begin <= end and unasked and estimate.seen[ant, begin - 1]:
            tasks.append(Task(ant, begin, end, 1, "check"))
    return tasks
