"""When a tracker's word stands, and when it falls.

Only players overrule it: where they have not looked, an odd turn is a doubt and not a correction.
"""

from dataclasses import replace

import numpy as np

from app.consensus.flow.arrays import Mask, total
from app.consensus.flow.graph import Graph, Links
from app.consensus.flow.majority import binding_edges
from app.consensus.flow.margins import Assignment, assign

PHANTOM_GAIN = -3.0
_WITNESSES = 1.5  # voices that must find no ant in a circle


def assign_upholding(graph: Graph, links: Links, phantom: Mask, horizon: float) -> Assignment:
    """The best assignment that keeps majorities' edges, and the tracker's unopposed ones."""
    players = binding_edges(graph) & ~unconfirmed(graph)[graph.tail] & ~phantom[graph.head]
    rows = links.find(graph.tail, graph.head, graph.size)[players | _unopposed(graph, phantom)]
    return assign(links, graph.size, horizon, rows)


def _unopposed(graph: Graph, phantom: Mask) -> Mask:
    alone = (graph.ways_out[graph.tail] == 1) & (graph.ways_in[graph.head] == 1)
    tracked = graph.per_edge(~graph.evidence.human) > 0
    return np.asarray(
        alone & tracked & ~phantom[graph.tail] & ~phantom[graph.head] & ~unseen_edges(graph)
    )


def unseen_edges(graph: Graph) -> Mask:
    """The tracker's own edges from where players saw the ant go, or to where they saw it return."""
    evidence = graph.evidence
    gone, back = (
        total(graph.node, marked, graph.size)
        for marked in (evidence.vanishes, np.roll(evidence.vanishes & ~evidence.last, 1))
    )
    # Plays that have only just begun on the track know no better than the circle that they got.
    young = evidence.first | np.roll(evidence.first, 1)
    seasoned = graph.per_edge(evidence.human & ~young)
    doubted = (seasoned == 0) & (graph.per_edge(evidence.human) <= back[graph.head])
    doubted &= (back[graph.head] > 0) & (graph.per_edge(evidence.vanishes) == 0)
    silent = (graph.per_edge(evidence.human) == 0) & (gone[graph.tail] > 0)
    return np.asarray((graph.per_edge(~evidence.human) > 0) & (doubted | silent))


def unconfirmed(graph: Graph) -> Mask:
    """The tracker's nodes with no click but first ones, which only repeat the circle shown."""
    evidence = graph.evidence
    clicked = total(graph.node, evidence.human & ~evidence.first, graph.size) > 0
    return np.asarray((total(graph.node, ~evidence.human, graph.size) > 0) & ~clicked)


def find_phantoms(graph: Graph, assignment: Assignment) -> Mask:
    """The tracker's nodes from whose circle all players went straight to some other ant."""
    votes = graph.per_edge(graph.weight * graph.evidence.human)
    taken = assignment.next_node()[graph.tail] == graph.head
    along = total(
        graph.tail, votes * (taken | (graph.per_edge(~graph.evidence.human) > 0)), graph.size
    )
    away = total(graph.tail, votes, graph.size) - along
    return np.asarray(
        unconfirmed(graph) & (graph.ways_in > 0) & (along == 0) & (away >= _WITNESSES)
    )


def shun(links: Links, phantom: Mask) -> Links:
    touches = phantom[links.tail] | phantom[links.head]
    return replace(links, gain=np.where(touches, np.minimum(links.gain, PHANTOM_GAIN), links.gain))
