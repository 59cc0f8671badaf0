"""Finds players who agree on made-up paths.

They keep each other company, so they do not look like scribblers. But they are outvoted on ant
after ant, at places where no majority sees any ant.
"""

import numpy as np
from scipy.special import expit

from app.consensus.flow.arrays import Mask, best_row, total
from app.consensus.flow.graph import Graph
from app.consensus.flow.parameters import COLLUSION, MAJORITY
from app.consensus.model import Floats


def collusion_factor(graph: Graph, trust: Floats) -> Floats:
    """A factor for the trust in each play: 1, unless its player more likely colludes than not."""
    evidence, (judged, astray) = graph.evidence, _plays_astray(graph, trust)
    honest, rate = np.ones(len(trust)), COLLUSION.colluding_rate
    # The second round learns the honest players' rate without the first round's suspects.
    for _ in range(2):
        share = honest[astray].sum() / max(float(honest[judged].sum()), 1)
        usual = np.clip(share, COLLUSION.honest_rate, rate)
        odds = judged * np.log(np.where(astray, rate / usual, (1 - rate) / (1 - usual)))
        record = total(evidence.play_player, odds, evidence.players)[evidence.play_player]
        honest = expit(-record - np.log(COLLUSION.colluders))
    return np.minimum(2 * honest, 1)


def _plays_astray(graph: Graph, trust: Floats) -> tuple[Mask, Mask]:
    """The plays that others could have outvoted, and those of them that went astray."""
    evidence = graph.evidence
    rows = np.flatnonzero(evidence.human)
    play, node = evidence.play[rows], graph.node[rows]
    weight = graph.weight[rows] * trust[play]
    # A cell is one name at one step, and its clicks vote for their nodes.
    cells, cell = np.unique(
        evidence.ant[rows] * evidence.steps + evidence.step[rows], return_inverse=True
    )
    choice = np.unique(cell * graph.size + node, return_inverse=True)[1]
    votes = total(choice, weight, 0)[choice]
    leader = best_row(cell, votes, len(cells))[cell]
    backed = total(graph.node, ~evidence.human, graph.size) > 0
    backed[node[votes[leader] - votes <= MAJORITY.least_lead]] = True
    far = np.abs(evidence.point[rows] - graph.centre[node[leader]]) > COLLUSION.distance
    astray = total(play, far & ~backed[node], len(trust))
    others = total(cell, weight, 0)[cell] - weight
    checked = total(play, others > 1 + MAJORITY.least_lead, len(trust))
    judged = checked >= COLLUSION.fewest_checked
    needed = np.maximum(COLLUSION.fewest_astray, COLLUSION.least_astray_share * checked)
    return judged, judged & (astray >= needed)
