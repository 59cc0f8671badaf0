"""Runs of linked nodes: tracklets, traced by votes alone, and the chains of an assignment.

A chain is the track of one ant that has no name yet.
"""

from dataclasses import dataclass

import numpy as np

from app.consensus.flow.arrays import NONE, Points, components, total
from app.consensus.flow.assignment import choose_links
from app.consensus.flow.graph import Graph, Links
from app.consensus.flow.margins import Assignment
from app.consensus.flow.parameters import MARGINS
from app.consensus.model import Floats, Ints


@dataclass(frozen=True, eq=False)
class Tracklets:
    """`order` lists the nodes by tracklet and step, and `bounds` where each tracklet begins in it.

    Per node: its `tracklet`, and its `place` in `order`.
    """

    tracklet: Ints
    order: Ints
    place: Ints
    bounds: Ints

    @property
    def firsts(self) -> Ints:
        return self.order[self.bounds[:-1]]

    @property
    def lasts(self) -> Ints:
        return self.order[self.bounds[1:] - 1]

    def since(self, node: int) -> Ints:
        """The node and those after it in its tracklet."""
        return self.order[self.place[node] : self.bounds[self.tracklet[node] + 1]]

    def until(self, node: int) -> Ints:
        """The node and those before it."""
        return self.order[self.bounds[self.tracklet[node]] : self.place[node] + 1]

    def before(self, node: int) -> Ints:
        return self.until(node)[:-1]


def linked_tracklets(tail: Ints, head: Ints, step: Ints) -> Tracklets:
    tracklet = components(tail, head, len(step))
    order = np.lexsort((step, tracklet))
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    return Tracklets(tracklet, order, place, np.append(0, np.cumsum(np.bincount(tracklet))))


def trace_by_votes(graph: Graph) -> Tracklets:
    move = np.abs(graph.centre[graph.head] - graph.centre[graph.tail])
    gain = 4 + np.log(graph.per_edge(graph.weight)).clip(-2) - np.log1p(move).clip(max=1.5)
    chosen = choose_links(Links(graph.tail, graph.head, gain))
    return linked_tracklets(graph.tail[chosen], graph.head[chosen], graph.step)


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
    runs = linked_tracklets(links.tail[chosen], links.head[chosen], step)
    played = total(graph.node, graph.evidence.human, graph.size) > 0
    clustered = played[links.tail] | played[links.head]
    odds = np.exp(
        -assignment.margin
        * np.where(clustered, _margin_scale(assignment, graph.centre), MARGINS.scale)
    )
    all_ways = total(links.tail, odds, len(step)) + np.exp(-assignment.vanishing)
    chances = 1 / all_ways, odds / all_ways[links.tail]
    return Chains(runs.tracklet, runs.order, runs.place, runs.bounds, assignment, *chances)


def _margin_scale(assignment: Assignment, centre: Points) -> Floats:
    """For each link. It is smaller where the link runs close to the ones that it would displace."""
    links, chosen = assignment.links, assignment.chosen
    previous = np.full(len(centre), NONE)
    previous[links.head[chosen]] = links.tail[chosen]
    place = np.append(centre, np.nan)
    tail, head = centre[links.tail], centre[links.head]
    own_head, own_tail = place[assignment.next_node()[links.tail]], place[previous[links.head]]
    apart = np.fmin(np.abs(head - own_head), np.abs(tail - own_tail))
    move = np.fmax(np.abs(own_head - tail), np.abs(head - own_tail))
    blur = np.nan_to_num(
        np.interp(apart, MARGINS.close, (1, 0)) * np.interp(move, MARGINS.moving, (0, 1))
    )
    return np.asarray(MARGINS.scale + blur * (MARGINS.close_scale - MARGINS.scale))
