"""Which play one player gets."""

from collections import defaultdict
from typing import NamedTuple

from app.services.campaigns.assignments.planning.circles import make_offer
from app.services.campaigns.assignments.planning.estimate import Estimate
from app.services.campaigns.assignments.planning.model import Offer, Plan, Rules, Spans, Task

_OVERLAP = 5  # steps
_Stretch = tuple[int, int, int]  # player, first, last


class Leases(NamedTuple):
    """Everybody's `live` ones, all that this player was ever `given`, and everybody's `recent`."""

    live: Spans
    given: Spans
    recent: Spans


def choose_offer(
    plan: Plan, estimate: Estimate, rules: Rules, player: int, leases: Leases
) -> Offer | None:
    held = _by_ant(leases.live)
    known = _by_ant(leases.given.join(plan.plays.where(plan.plays.player == player)))
    is_reliable = player in estimate.standing.reliable
    tasks = sorted(plan.tasks, key=lambda task: not task.is_hard) if is_reliable else plan.tasks
    for task in tasks:
        if task.reason != "quota" and player in estimate.standing.distrusted:
            continue
        holders = {who for who, first, last in held[task.ant] if _covers(task, first, last)}
        if len(holders) >= task.wanted or _who_has_played(task, known[task.ant]):
            continue
        if task.is_hard and not is_reliable and _has_a_better_taker(task, plan, estimate, leases):
            continue
        used = [first for _, first, _ in known[task.ant]]
        if offer := make_offer(task, plan, estimate, rules, used):
            return offer
    return None


def _has_a_better_taker(task: Task, plan: Plan, estimate: Estimate, leases: Leases) -> bool:
    """A hard spot waits for a reliable player only while one is around who has not seen it."""
    around = estimate.standing.reliable.intersection(leases.recent.player.tolist())
    seen = leases.recent.join(plan.plays).join(plan.asked)
    return bool(around - _who_has_played(task, _by_ant(seen.where(seen.ant == task.ant))[task.ant]))


def _who_has_played(task: Task, spans: list[_Stretch]) -> set[int]:
    return {who for who, first, last in spans if _repeats(task, first, last)}


def _covers(task: Task, first: int, last: int) -> bool:
    return first < (task.begin + task.end) // 2 <= last


def _repeats(task: Task, first: int, last: int) -> bool:
    """Neighbouring stretches overlap a little, which is no repeat."""
    shared = min(last, task.end) - max(first, task.begin - 1)
    return shared > (_OVERLAP if task.reason == "quota" else 0) or _covers(task, first, last)


def _by_ant(spans: Spans) -> defaultdict[int, list[_Stretch]]:
    grouped: defaultdict[int, list[_Stretch]] = defaultdict(list)
    columns = (values.tolist() for values in (spans.ant, spans.player, spans.first, spans.last))
    for ant, player, first, last in zip(*columns, strict=True):
        grouped[ant].append((player, first, last))
    return grouped
