"""From the plays so far and their consensus to what is still to be asked."""

from app.services.campaigns.assignments.planning.checks import spot_checks
from app.services.campaigns.assignments.planning.doubts import DoubtPlanner
from app.services.campaigns.assignments.planning.estimate import Estimate
from app.services.campaigns.assignments.planning.model import Campaign, Plan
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
    )
