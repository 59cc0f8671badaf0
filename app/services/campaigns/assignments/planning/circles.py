"""Where a play starts and ends: around its task, where the ant cannot be mistaken.

A circle on a heap of ants says nothing about which one is meant, and neither does a last click
there. So a play reaches out to the nearest steps at which its ant stands clear.
"""

from typing import NamedTuple

import numpy as np

from app.consensus.model import Floats
from app.services.campaigns.assignments.planning.estimate import Estimate
from app.services.campaigns.assignments.planning.model import Offer, Plan, Rules, Task

_CLEAR = 0.45  # ant lengths to the next ant
_LAST_RESORT = 100


class _Costs(NamedTuple):
    """Of one more step, and of a circle that was tried before, as shares of `_CLEAR`."""

    step: float
    retry: float


_AMONG_CLICKS = _Costs(step=0.02, retry=0.1)
# A tracker places the ants more exactly than clicks do, so a shorter play tells them apart.
_WITH_TRACKER = _Costs(step=0.1, retry=0.2)


def make_offer(
    task: Task, plan: Plan, estimate: Estimate, rules: Rules, used: list[int]
) -> Offer | None:
    """`used` are the steps at which this player has had this ant's circle. None if all are."""
    steps, merit = _first_steps(task, plan, estimate, rules)
    merit[np.isin(steps, used)] = -np.inf
    if merit.max() == -np.inf:
        return None
    first = steps[merit.argmax()]
    last = _last_step(task, plan, estimate, rules, first) if task.reason == "doubt" else task.end
    frames = estimate.frames[first : last + 1].tolist()
    x, y = (round(value, 2) for value in estimate.positions[task.ant, first].tolist())
    if first == estimate.born[task.ant]:
        _, frames[0], x, y = estimate.starts[task.ant]
    return Offer(task.ant, x, y, frames)


def _first_steps(task: Task, plan: Plan, estimate: Estimate, rules: Rules) -> tuple[range, Floats]:
    last_seen = estimate.last_seen[task.ant]
    latest = int(last_seen[task.begin - 1])
    # A stretch starts inside the one before, so that the two share a move and not only a frame.
    overlaps = task.reason == "quota" and latest == task.begin - 1 > 0
    overlaps = overlaps and last_seen[latest - 1] == latest - 1
    earliest = max(min(task.end - rules.reach, latest - int(overlaps)), 0)
    steps = range(latest, earliest - 1, -1)
    merit = _merit(task.ant, steps, plan, estimate, rules)
    merit[0] -= _LAST_RESORT * overlaps
    if task.reason == "doubt":
        # The circle itself may be what misled the earlier players, so try another.
        tried = plan.asked.first[plan.asked.ant == task.ant]
        merit -= _costs(plan).retry * np.bincount(tried, minlength=latest + 1)[steps]
    return steps, merit


def _last_step(task: Task, plan: Plan, estimate: Estimate, rules: Rules, first: int) -> int:
    latest = max(min(first + rules.reach, len(estimate.frames) - 1), task.end)
    steps = range(task.end, latest + 1)
    return steps[_merit(task.ant, steps, plan, estimate, rules).argmax()]


def _merit(ant: int, steps: range, plan: Plan, estimate: Estimate, rules: Rules) -> Floats:
    """How clear the ant stands at each of the steps, less the cost of going that far."""
    positions = estimate.positions[:, steps]
    gaps = np.linalg.norm(positions - positions[ant], axis=2) / (_CLEAR * rules.ant_length)
    gaps[ant] = 1
    clearance = np.where(estimate.seen[ant, steps], np.fmin.reduce(gaps, axis=0), -np.inf)
    return np.asarray(clearance - _costs(plan).step * np.arange(len(steps)))


def _costs(plan: Plan) -> _Costs:
    return _WITH_TRACKER if plan.relies_on_tracker else _AMONG_CLICKS
