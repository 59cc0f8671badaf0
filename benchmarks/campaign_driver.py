"""Runs the service's planner against a simulated crowd, with no database in between.

The planner sees the ant list, the plays and their consensus. A player is shown a circle and no
name, and follows whichever ant is really in it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from app.consensus import Consensus, Parameters, Play, Problem, Sighting, Tracks, solve
from app.consensus.model import Floats, Ints
from app.services.campaigns.assignments.planning.choice import Leases, choose_offer
from app.services.campaigns.assignments.planning.estimate import Estimate, step_of
from app.services.campaigns.assignments.planning.model import Campaign, Offer, Plan, Rules, Spans
from app.services.campaigns.assignments.planning.planner import make_plan

# (x, y, first step, last step, player) to clicks, as `Crowd.follow` has it.
Follow = Callable[[float, float, int, int, int], Floats]


@dataclass(eq=False)
class Driver:
    """Players come in random order. After each round of plays, the consensus is recomputed.

    `clicks` counts every point of every play, with the click on the circle that starts it.
    """

    rules: Rules
    frames: Ints
    starts: list[Sighting]
    follow: Follow
    players: int
    rng: np.random.Generator
    tracker: Tracks | None = None
    clicks: int = 0
    plays: list[Play] = field(default_factory=list)
    _round_began: int = 0
    _done: list[tuple[int, ...]] = field(default_factory=list)
    _asked: list[tuple[int, ...]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.estimate = Estimate(self.frames, self.starts)
        if self.tracker is not None:
            self._solve()

    @property
    def result(self) -> Consensus:
        assert self.estimate.result is not None
        return self.estimate.result

    def plan(self) -> Plan:
        spans = Spans.of(self._done), Spans.of(self._asked)
        campaign = Campaign(self.rules, self.frames, self.starts, *spans, self.tracker is not None)
        return make_plan(campaign, self.estimate)

    def play_round(self, budget: int, most_clicks: int) -> bool:
        """False if nothing was played: the video has retired, or the budget is spent."""
        plan, before = self.plan(), len(self.plays)
        earlier, self._round_began = self._round_began, before
        limit = min(budget, self.clicks + most_clicks)
        waiting = self.rng.permutation(self.players).tolist()
        while waiting:
            player = waiting.pop(0)
            asked = Spans.of(self._asked)
            leases = Leases(
                live=asked.where(asked.id >= before),
                given=asked.where(asked.player == player),
                recent=asked.where(asked.id >= earlier),
            )
            offer = choose_offer(plan, self.estimate, self.rules, player, leases)
            if offer is None:
                continue
            if self.clicks + len(offer.frames) > limit:
                break
            self._play(player, offer)
            waiting.append(player)
        if len(self.plays) > before:
            self._solve()
        return len(self.plays) > before

    def _play(self, player: int, offer: Offer) -> None:
        first, last = step_of(self.frames, [offer.frames[0], offer.frames[-1]]).tolist()
        points = self.follow(offer.x, offer.y, first, last, player)
        number, frames = len(self.plays), np.array(offer.frames[: len(points)])
        name = self.starts[offer.ant].ant
        self.plays.append(Play(str(number), str(player), name, frames, points))
        self._done.append((number, offer.ant, player, first, first + len(points) - 1))
        self._asked.append((number, offer.ant, player, first, last))
        self.clicks += len(points)

    def _solve(self) -> None:
        problem = Problem(self.plays, self.frames, self.starts, tracker=self.tracker)
        result = solve(problem, Parameters(ant_length=self.rules.ant_length))
        self.estimate = Estimate(self.frames, self.starts, result, range(len(self.plays)))
