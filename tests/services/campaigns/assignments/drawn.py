"""A campaign whose consensus is drawn by the test, so that the planner is tested alone.

Frames are steps. Three ants rest far apart for 40 steps, in two stretches.
"""

import numpy as np

from app.consensus import Consensus, Sighting
from app.consensus.model import Doubt, PlayReport
from app.services.campaigns.assignments.planning.choice import Leases, choose_offer
from app.services.campaigns.assignments.planning.estimate import Estimate
from app.services.campaigns.assignments.planning.model import Campaign, Rules, Spans
from app.services.campaigns.assignments.planning.planner import make_plan

FRAMES = np.arange(41)
NAMES = ("a", "b", "c")
NEWCOMER = 99


def doubt(ants, first, last, chance):
    return Doubt(tuple(ants), first, last, 100.0, 100.0, chance)


class Drawn:
    def __init__(self, has_tracker=False, **changes):
        rules = {
            "quota": 2,
            "stretch_steps": 20,
            "search_steps": 30,
            "ant_length": 60,
            "adaptive": True,
        }
        self.rules = Rules(**{**rules, "target_confidence": 0.99, "spot_limit": 4, **changes})
        self.has_tracker = has_tracker
        self.starts = [Sighting(name, 0, 100, 100 + 200 * i) for i, name in enumerate(NAMES)]
        self.positions = np.array([[(s.x, s.y)] * len(FRAMES) for s in self.starts], float)
        self.doubts, self.players = [], {}
        self._plays, self._asked, self._reports = [], [], {}

    def play(self, ant, player, first, last, asked_to=None, circled=None, weighed=True):
        row = len(self._plays), NAMES.index(ant), player, first
        self._plays.append((*row, last))
        self._asked.append((*row, asked_to or last))
        if weighed:
            self._reports[str(row[0])] = PlayReport(1.0, circled or ant)

    def fill_quota(self, ants=NAMES):
        for ant in ants:
            for player in range(self.rules.quota):
                self.play(ant, player, 0, 40)
        return self

    def estimate(self):
        ones = np.ones(self.positions.shape[:2], int)
        tracks = NAMES, FRAMES, self.positions, ones * 1.0, ones
        result = Consensus(*tracks, self.doubts, self._reports, self.players)
        return Estimate(FRAMES, self.starts, result, map(int, self._reports))

    def plan(self):
        spans = Spans.of(self._plays), Spans.of(self._asked)
        campaign = Campaign(self.rules, FRAMES, self.starts, *spans, self.has_tracker)
        return make_plan(campaign, self.estimate())

    def tasks(self):
        return [(NAMES[task.ant], task.begin, task.end) for task in self.plan().tasks]

    def offer(self, player=NEWCOMER, around=(), leases=()):
        """`around` are players who have just had a lease; `leases` are (ant, first, last)."""
        plan, asked = self.plan(), Spans.of(self._asked)
        live = Spans.of(
            (0, NAMES.index(ant), 50 + i, *span) for i, (ant, *span) in enumerate(leases)
        )
        recent = Spans.of((0, 2, who, 0, 1) for who in around)
        given = asked.where(asked.player == player)
        return choose_offer(plan, self.estimate(), self.rules, player, Leases(live, given, recent))
