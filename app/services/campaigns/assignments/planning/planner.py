"""From the plays so far and their consensus to what is still to be asked."""

import math

from app.services.campaigns.assignments.planning.doubts import DoubtPlanner
from app.services.campaigns.assignments.planning.estimate import Estimate
from app.services.campaigns.assignments.planning.model import Campaign, Plan, Task
from app.services.campaigns.assignments.planning.stretches import USUAL_OVERLAP, Stretches

_PLAYS_A_DOUBT = 1.5  # some take several, and answers raise new ones


def make_plan(campaign: Campaign, estimate: Estimate) -> Plan:
    rules, plays = campaign.rules, estimate.by_circled_ant(campaign.plays)
    stretches = Stretches(campaign, estimate, plays)
    (ready, early), spots, lacking = stretches.tasks(), stretches.spots(), stretches.lacking()
    extra = []
    if rules.adaptive:
        doubts = DoubtPlanner(rules, estimate, stretches)
        extra, spots = doubts.tasks(), doubts.spots() + spots
    if campaign.relies_on_tracker:
        extra += spot_checks(estimate, stretches)
    extra_clicks = sum(task.end - task.begin + 1 + USUAL_OVERLAP for task in extra)
    return Plan(
        tasks=ready + extra + early,
        is_waiting=not estimate.holds(plays).all(),
        spots=spots,
        clicks_left=int(lacking.sum()) + round(_PLAYS_A_DOUBT * extra_clicks),
        plays=plays,
        asked=campaign.asked,
        bounds=stretches.bounds,
        players=stretches.players(),
        lacking=lacking,
        relies_on_tracker=campaign.relies_on_tracker,
    )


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
