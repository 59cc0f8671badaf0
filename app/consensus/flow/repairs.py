"""Corrects the clusters where one ant is in two of them for a while, or two ants are in one.

Ants do not come from nowhere, so either mistake shows as a tracklet that begins or ends too soon.
"""

from app.consensus.flow.doubles import merge_doubles
from app.consensus.flow.graph import Graph, build_graph
from app.consensus.flow.piles import part_piles
from app.consensus.flow.scatter import Scatter
from app.consensus.flow.tracklets import trace_roughly
from app.consensus.model import Floats

_ROUNDS = ((merge_doubles, 2), (part_piles, 3))


def repair(graph: Graph, trust: Floats, scatter: Scatter) -> Graph:
    tracklets = trace_roughly(graph)
    for mend, rounds in _ROUNDS:
        for _ in range(rounds):
            label = mend(graph, tracklets, scatter)
            if (label == graph.node).all():
                break
            graph = build_graph(graph.evidence, label, trust)
            tracklets = trace_roughly(graph)
    return graph
