"""Keeps a tracker's links unless players contradict them, and weighs them by its suspicion.

Where no player has looked, an odd turn is a doubt and not a correction. An edge's suspicion is
shared out: to exchanges with the tracks that are suspect at the same place, and what is left to
its ant having been lost there.
"""

from dataclasses import replace

import numpy as np

from app.consensus.flow.arrays import NONE, Mask, total
from app.consensus.flow.graph import Graph, Links
from app.consensus.flow.margins import Assignment, assign
from app.consensus.flow.parameters import MARGINS, TRACKER
from app.consensus.flow.tracker import TrackerPoints
from app.consensus.flow.votes import binding_edges, slip_cost
from app.consensus.model import Floats


def assign_keeping_links(graph: Graph, links: Links, is_false: Mask, horizon: float) -> Assignment:
    """The best assignment that keeps majorities' edges, and the tracker's unopposed ones."""
    players = binding_edges(graph) & ~unconfirmed(graph)[graph.tail] & ~is_false[graph.head]
    rows = links.find(graph.tail, graph.head, graph.size)[players | _unopposed(graph, is_false)]
    return assign(links, graph.size, horizon, rows)


def _unopposed(graph: Graph, is_false: Mask) -> Mask:
    alone = (graph.ways_out[graph.tail] == 1) & (graph.ways_in[graph.head] == 1)
    tracked = graph.per_edge(~graph.evidence.human) > 0
    return np.asarray(
        alone & tracked & ~is_false[graph.tail] & ~is_false[graph.head] & ~unseen_edges(graph)
    )


def unseen_edges(graph: Graph) -> Mask:
    """The tracker's own edges from where players saw the ant go, or to where they saw it return."""
    evidence = graph.evidence
    gone, back = (
        total(graph.node, marked, graph.size)
        for marked in (evidence.vanishes, np.roll(evidence.vanishes & ~evidence.last, 1))
    )
    # Plays that have only just begun on the track know no better than the circle that they got.
    just_begun = evidence.first | np.roll(evidence.first, 1)
    established = graph.per_edge(evidence.human & ~just_begun)
    doubted = (established == 0) & (graph.per_edge(evidence.human) <= back[graph.head])
    doubted &= (back[graph.head] > 0) & (graph.per_edge(evidence.vanishes) == 0)
    silent = (graph.per_edge(evidence.human) == 0) & (gone[graph.tail] > 0)
    return np.asarray((graph.per_edge(~evidence.human) > 0) & (doubted | silent))


def unconfirmed(graph: Graph) -> Mask:
    """The tracker's nodes with no click but first ones, which only repeat the circle shown."""
    evidence = graph.evidence
    clicked = total(graph.node, evidence.human & ~evidence.first, graph.size) > 0
    return np.asarray((total(graph.node, ~evidence.human, graph.size) > 0) & ~clicked)


def find_false_detections(graph: Graph, assignment: Assignment) -> Mask:
    """The tracker's nodes from whose circle all players went straight to some other ant."""
    votes = graph.per_edge(graph.weight * graph.evidence.human)
    taken = assignment.next_node()[graph.tail] == graph.head
    along = total(
        graph.tail, votes * (taken | (graph.per_edge(~graph.evidence.human) > 0)), graph.size
    )
    away = total(graph.tail, votes, graph.size) - along
    return np.asarray(
        unconfirmed(graph) & (graph.ways_in > 0) & (along == 0) & (away >= TRACKER.witnesses)
    )


def penalise_false_detections(links: Links, is_false: Mask) -> Links:
    """The links, with a loss for each that touches a node in which players found no ant."""
    touches = is_false[links.tail] | is_false[links.head]
    return replace(
        links,
        gain=np.where(touches, np.minimum(links.gain, TRACKER.false_detection_gain), links.gain),
    )


def strengthen_sure_edges(graph: Graph, links: Links, tracker: TrackerPoints | None) -> Links:
    """Three players then tie with a calibrated tracker about an exchange that it rules out."""
    if tracker is None or not tracker.is_calibrated:
        return links
    is_sure = _tracked(graph) & (graph.per_edge(graph.evidence.suspicion) == 0)
    gain = links.gain.copy()
    gain[links.find(graph.tail, graph.head, graph.size)] += TRACKER.calibrated_gain * is_sure
    return Links(links.tail, links.head, gain)


def weigh_suspicion(graph: Graph, links: Links, tracker: TrackerPoints | None) -> Links:
    """A loaded tracker's suspicion only adds doubt. A calibrated one's also takes doubt away."""
    if tracker is None:
        return links
    edge = graph.edge[~graph.evidence.human]
    suspicion = np.zeros(len(graph.tail))
    np.maximum.at(
        suspicion,
        edge[edge != NONE],
        tracker.suspicion[edge != NONE].clip(max=TRACKER.most_suspicion),
    )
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
        excess = (own - wanted).clip(0) * (free & (votes == 0) & (wanted < TRACKER.sure_margin))
        own, gain = own - excess, gain - total(graph.tail, excess, graph.size)[links.tail]
    gain[rows] = own

    tail, head = graph.tail[pairs].ravel(), graph.head[pairs[::-1]].ravel()
    # The two links share the margin, so that neither is cheaper where the other's ant is lost.
    alone, margin = (own - backing)[pairs], _margin(exchange, MARGINS.scale)
    swap = (alone - np.maximum(np.minimum(margin / 2, alone), margin - alone[::-1])).ravel()
    found = links.find(tail, head, graph.size)
    backed = np.zeros(len(gain) + 1)
    backed[rows] = backing
    np.maximum.at(gain, found[found != NONE], (swap + backed[found])[found != NONE])
    return Links(links.tail, links.head, gain).joined(Links(tail, head, swap), graph.size)


def _tracked(graph: Graph) -> Mask:
    return np.asarray((graph.per_edge(~graph.evidence.human) > 0) & ~unseen_edges(graph))


def _margin(odds: Floats, scale: float) -> Floats:
    return np.asarray(np.minimum(-np.log(odds.clip(1e-300)) / scale, TRACKER.sure_margin))


def _ceiling(graph: Graph, links: Links, edge_gain: Floats) -> Floats:
    """The most that a link may gain from motion alone, if it would cut two of these edges."""
    leaving, entering = np.full((2, graph.size), np.inf)
    leaving[graph.tail], entering[graph.head] = edge_gain, edge_gain
    cut = np.stack([leaving[links.tail], entering[links.head]])
    return np.where(np.isfinite(cut).all(axis=0), cut.min(axis=0) - TRACKER.sure_margin / 2, np.inf)
