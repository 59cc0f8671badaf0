"""Runs of linked nodes, and a rough first tracing of them by votes alone."""

from dataclasses import dataclass

import numpy as np

from app.consensus.flow.arrays import components
from app.consensus.flow.assignment import choose_links
from app.consensus.flow.graph import Graph, Links
from app.consensus.model import Ints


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


def join_tracklets(tail: Ints, head: Ints, step: Ints) -> Tracklets:
    tracklet = components(tail, head, len(step))
    order = np.lexsort((step, tracklet))
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    return Tracklets(tracklet, order, place, np.append(0, np.cumsum(np.bincount(tracklet))))


def trace_roughly(graph: Graph) -> Tracklets:
    move = np.abs(graph.centre[graph.head] - graph.centre[graph.tail])
    gain = 4 + np.log(graph.per_edge(graph.weight)).clip(-2) - np.log1p(move).clip(max=1.5)
    chosen = choose_links(Links(graph.tail, graph.head, gain))
    return join_tracklets(graph.tail[chosen], graph.head[chosen], graph.step)
