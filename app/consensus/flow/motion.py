"""The distribution of an ant's move, learnt from the speeds of its plays around that step."""

from dataclasses import dataclass

import numpy as np

from app.consensus.flow.arrays import Points, mean_point, total
from app.consensus.flow.graph import Graph
from app.consensus.flow.parameters import MOTION
from app.consensus.model import Floats, Ints


@dataclass(frozen=True, eq=False)
class Motion:
    """Per node: the pace and the move of its plays just before it and just after it.

    `usual` and `spread` describe the log of all paces. `likeness` is its correlation from
    before to after, and `persistence` the share of a move that carries over to the next.
    """

    centre: Points
    step: Ints
    before: Floats
    after: Floats
    arrival: Points
    departure: Points
    usual: float
    spread: float
    likeness: float
    persistence: float

    def log_density(self, tail: Ints, head: Ints) -> Floats:
        """Log density, per square ant length, of each `tail`'s ant being next seen in `head`."""
        gap = self.step[head] - self.step[tail]
        kept = 1 / (1 + (gap - 1) / MOTION.forgetting)
        pace = kept * (self.before[tail] + self.after[head]) / 2 + (1 - kept) * np.exp(self.usual)
        drift = self.persistence * (self.arrival[tail] + self.departure[head])
        scale = (MOTION.scale * pace * gap**MOTION.scale_exponent) ** 2 + 0.1 * np.abs(drift) ** 2
        square = np.abs(self.centre[head] - self.centre[tail] - drift) ** 2
        move = -np.log(2 * np.pi * scale) - (MOTION.degrees_of_freedom / 2 + 1) * np.log1p(
            square / (MOTION.degrees_of_freedom * scale)
        )
        return np.asarray(move + self._same_pace(tail, head, self.likeness * np.sqrt(kept)))

    def _same_pace(self, tail: Ints, head: Ints, likeness: Floats) -> Floats:
        """The log odds that the paces before `tail` and after `head` are one ant's."""
        one, other = (
            (np.log(p) - self.usual) / self.spread for p in (self.before[tail], self.after[head])
        )
        free = 1 - likeness**2
        form = likeness**2 * (one**2 + other**2) - 2 * likeness * one * other
        return np.asarray(
            np.clip(
                -0.5 * np.log(free) - form / (2 * free),
                -MOTION.most_pace_odds,
                MOTION.most_pace_odds,
            )
        )


def detour_cost(distance: Floats, pace: Floats) -> Floats:
    """The negative log chance that an unseen ant went at least this far in one step."""
    return np.asarray(
        MOTION.degrees_of_freedom
        / 2
        * np.log1p(distance**2 / (MOTION.degrees_of_freedom * (MOTION.scale * pace) ** 2))
    )


def learn_motion(graph: Graph) -> Motion:
    move = (graph.centre[graph.head] - graph.centre[graph.tail]) / (
        graph.step[graph.head] - graph.step[graph.tail]
    )
    votes = graph.per_edge(graph.weight)
    usual_pace = float(np.median(np.abs(move))) if len(move) else 0.0
    before = _paces(graph, graph.tail, graph.head, np.abs(move), votes, usual_pace)
    after = _paces(graph, graph.head, graph.tail, np.abs(move), votes, usual_pace)
    arrival = mean_point(graph.head, move, votes, graph.size)
    departure = mean_point(graph.tail, move, votes, graph.size)
    logs = np.log(np.append(before, after))
    usual, spread = (float(logs.mean()), max(float(logs.std()), 0.3)) if len(logs) else (0.0, 1.0)
    product = (np.log(before[graph.tail]) - usual) * (np.log(after[graph.head]) - usual)
    likeness = np.clip(product.sum() / spread**2 / (len(product) + 50), 0, MOTION.most_likeness)
    around = arrival[graph.tail] + departure[graph.head]
    persistence = (move * around.conj()).real.sum() / ((np.abs(around) ** 2).sum() + 1)
    return Motion(
        graph.centre,
        graph.step,
        before,
        after,
        arrival,
        departure,
        usual,
        spread,
        float(likeness),
        float(np.clip(persistence, 0, MOTION.most_persistence)),
    )


def _paces(
    graph: Graph, source: Ints, node: Ints, speed: Floats, votes: Floats, usual: float
) -> Floats:
    """Each node's fading mean speed along the edges that reach it from `source`."""
    share = votes / total(node, votes, graph.size)[node]
    distance, weight = np.zeros(graph.size), np.zeros(graph.size)
    for _ in range(MOTION.window):
        distance = total(node, share * (speed + MOTION.memory * distance[source]), graph.size)
        weight = total(node, share * (1 + MOTION.memory * weight[source]), graph.size)
    return np.hypot(
        (distance + MOTION.prior_weight * usual) / (weight + MOTION.prior_weight), MOTION.slowest
    )
