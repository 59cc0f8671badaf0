"""An assignment as chains of nodes, each the track of one ant that has no name yet."""

from dataclasses import dataclass

import numpy as np

from app.consensus.flow.arrays import NONE, Points, total
from app.consensus.flow.graph import Graph
from app.consensus.flow.margins import Assignment
from app.consensus.flow.tracklets import Tracklets, join_tracklets
from app.consensus.model import Floats

# Margins take the clusters for granted, so only a share of one is heeded. Where moving ants all
# but coincide, the clusters are themselves a guess, and the share is smaller.
HEED, _HEED_IF_CLOSE = 0.6, 0.36
_CLOSE, _MOVING = (0.15, 0.3), (0.05, 0.3)  # in ant lengths: where one share gives way to the other


@dataclass(frozen=True, eq=False)
class Chains(Tracklets):
    """`onward` is the chance that each node's ant goes on as assigned.

    `chance` is that of each link, for an ant at its tail.
    """

    assignment: Assignment
    onward: Floats
    chance: Floats


def trace_chains(assignment: Assignment, graph: Graph) -> Chains:
    links, chosen, step = assignment.links, assignment.chosen, graph.step
    runs = join_tracklets(links.tail[chosen], links.head[chosen], step)
    played = total(graph.node, graph.evidence.human, graph.size) > 0
    clustered = played[links.tail] | played[links.head]
    odds = np.exp(-assignment.margin * np.where(clustered, _heed(assignment, graph.centre), HEED))
    all_ways = total(links.tail, odds, len(step)) + np.exp(-assignment.vanishing)
    chances = 1 / all_ways, odds / all_ways[links.tail]
    return Chains(runs.tracklet, runs.order, runs.place, runs.bounds, assignment, *chances)


def _heed(assignment: Assignment, centre: Points) -> Floats:
    """For each link, by how near it runs to the chosen links that it would displace."""
    links, chosen = assignment.links, assignment.chosen
    previous = np.full(len(centre), NONE)
    previous[links.head[chosen]] = links.tail[chosen]
    place = np.append(centre, np.nan)
    tail, head = centre[links.tail], centre[links.head]
    own_head, own_tail = place[assignment.next_node()[links.tail]], place[previous[links.head]]
    apart = np.fmin(np.abs(head - own_head), np.abs(tail - own_tail))
    move = np.fmax(np.abs(own_head - tail), np.abs(head - own_tail))
    blur = np.nan_to_num(np.interp(apart, _CLOSE, (1, 0)) * np.interp(move, _MOVING, (0, 1)))
    return np.asarray(HEED + blur * (_HEED_IF_CLOSE - HEED))
