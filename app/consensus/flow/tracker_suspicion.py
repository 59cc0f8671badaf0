"""Sets the gains of a tracker's links so that the ants' confidence falls by its suspicion.

An edge's suspicion is shared out: to exchanges with the tracks that are suspect at the same
place, and what is left to its ant having been lost there.
"""

import numpy as np

from app.consensus.flow.arrays import NONE, Mask, total
from app.consensus.flow.chains import HEED
from app.consensus.flow.graph import Graph, Links
from app.consensus.flow.slips import slip_cost
from app.consensus.flow.tracker import TrackerPoints
from app.consensus.flow.tracker_links import unseen_edges
from app.consensus.model import Floats

_SURE = 20.0  # the margin of an edge that nothing speaks against; a pin can still overrule it
_MOST = 0.6  # a greater suspicion would make the tracker's own way the less likely by far
_AGAINST_PLAYERS = 1.2  # what a calibrated tracker's sure edge gains where players go another way


def strengthen_sure_edges(graph: Graph, links: Links, tracker: TrackerPoints | None) -> Links:
    """Three players then tie with a calibrated tracker about an exchange that it rules out."""
    if tracker is None or not tracker.is_calibrated:
        return links
    is_sure = _tracked(graph) & (graph.per_edge(graph.evidence.suspicion) == 0)
    gain = links.gain.copy()
    gain[links.find(graph.tail, graph.head, graph.size)] += _AGAINST_PLAYERS * is_sure
    return Links(links.tail, links.head, gain)


def weigh_suspicion(graph: Graph, links: Links, tracker: TrackerPoints | None) -> Links:
    """A loaded tracker's suspicion only adds doubt. A calibrated one's also takes doubt away."""
    if tracker is None:
        return links
    edge = graph.edge[~graph.evidence.human]
    suspicion = np.zeros(len(graph.tail))
    np.maximum.at(suspicion, edge[edge != NONE], tracker.suspicion[edge != NONE].clip(max=_MOST))
    odds = suspicion / (1 - suspicion)
    pairs = edge[tracker.rivals]
    pairs = pairs[
        :, np.diff(graph.tail[pairs], axis=0)[0] * np.diff(graph.head[pairs], axis=0)[0] != 0
    ]
    weight = odds[pairs].min(axis=0)
    claimed = total(pairs.ravel(), np.tile(weight, 2), len(odds))
    exchange = weight * (odds / np.maximum(claimed, odds + 1e-300))[pairs].min(axis=0)
    lost = odds - total(pairs.ravel(), np.tile(exchange, 2), len(odds))

    votes = graph.per_edge(graph.weight * graph.evidence.human)
    backing = slip_cost(votes, votes)
    rows = links.find(graph.tail, graph.head, graph.size)
    free = _tracked(graph) & (graph.ways_out[graph.tail] == 1) & (graph.ways_in[graph.head] == 1)
    gain, own, wanted = links.gain.copy(), links.gain[rows], _margin(lost, 1) + backing
    if tracker.is_calibrated:
        own = np.where(free, np.where(votes > 0, np.maximum(own, wanted), wanted), own)
        gain = np.minimum(gain, _ceiling(graph, links, np.where(free, own - backing, np.inf)))
    else:
        # All ways on fall together, so that no exchange becomes likelier than it was.
        excess = (own - wanted).clip(0) * (free & (votes == 0) & (wanted < _SURE))
        own, gain = own - excess, gain - total(graph.tail, excess, graph.size)[links.tail]
    gain[rows] = own

    tail, head = graph.tail[pairs].ravel(), graph.head[pairs[::-1]].ravel()
    # The two links share the margin, so that neither is cheaper where the other's ant is lost.
    alone, margin = (own - backing)[pairs], _margin(exchange, HEED)
    swap = (alone - np.maximum(np.minimum(margin / 2, alone), margin - alone[::-1])).ravel()
    found = links.find(tail, head, graph.size)
    backed = np.zeros(len(gain) + 1)
    backed[rows] = backing
    np.maximum.at(gain, found[found != NONE], (swap + backed[found])[found != NONE])
    return Links(links.tail, links.head, gain).joined(Links(tail, head, swap), graph.size)


def _tracked(graph: Graph) -> Mask:
    return np.asarray((graph.per_edge(~graph.evidence.human) > 0) & ~unseen_edges(graph))


def _margin(odds: Floats, heeded: float) -> Floats:
    return np.asarray(np.minimum(-np.log(odds.clip(1e-300)) / heeded, _SURE))


def _ceiling(graph: Graph, links: Links, edge_gain: Floats) -> Floats:
    """The most that a link may gain from motion alone, if it would cut two of these edges."""
    leaving, entering = np.full((2, graph.size), np.inf)
    leaving[graph.tail], entering[graph.head] = edge_gain, edge_gain
    cut = np.stack([leaving[links.tail], entering[links.head]])
    return np.where(np.isfinite(cut).all(axis=0), cut.min(axis=0) - _SURE / 2, np.inf)
