"""The ways that an ant may go from node to node, and how much each would explain.

A link's gain is a log odds: of one ant taking it, against one ant dropping out of sight at its
tail, another turning up at its head, and everyone who went along it having changed ant.
"""

import numpy as np

from app.consensus.flow.arrays import (
    NONE,
    Mask,
    best_row,
    close_pairs,
    closest_approach,
    lookup,
    total,
)
from app.consensus.flow.graph import Graph, Links
from app.consensus.flow.motion import Motion, detour_cost
from app.consensus.flow.parameters import LINKS, SLIPS, TRACKER
from app.consensus.flow.tracker_links import unconfirmed, unseen_edges
from app.consensus.flow.votes import slip_cost
from app.consensus.model import Floats, Ints


def weigh_links(graph: Graph, motion: Motion, unseen: float, horizon: float) -> Links:
    """The links that plays took, and those that they all may have missed at an encounter.

    `unseen` is the density of ants that nobody follows. Swaps that would cost more than
    `horizon` are left out.
    """
    evidence = graph.evidence
    votes = graph.per_edge(graph.weight * evidence.human)
    tracked = graph.per_edge(~evidence.human) > 0
    suspicion = graph.per_edge(evidence.suspicion)
    # Where players took the other ways at both ends, only they can say which ways were slips:
    # exchanged paths always cross, so the wrong ones would supply their own encounter.
    disputed = (graph.ways_out[graph.tail] > 1) & (graph.ways_in[graph.head] > 1)
    remote = np.minimum(votes, 1) * ~disputed * _distance_cost(graph, motion, LINKS.reach)
    slipping = _followers_cost(graph, votes)
    if tracked.any():
        excess = np.maximum(slipping + remote - LINKS.empty_circle_cost, 0)
        slipping -= excess * (unconfirmed(graph)[graph.tail] & ~tracked)
        remote += (tracked & (suspicion == 0)) * _distance_cost(graph, motion, LINKS.tracker_reach)
    gain = motion.log_density(graph.tail, graph.head) - np.log(unseen) + remote + slipping
    gain -= tracked * np.log(np.clip(suspicion, LINKS.tracker_slip, 1))
    played = Links(
        graph.tail, graph.head, np.where(unseen_edges(graph), TRACKER.false_detection_gain, gain)
    )
    swaps = _swaps(graph, motion, played, remote - np.log(unseen), votes == 0, horizon)
    return played.joined(swaps, graph.size)


def _followers_cost(graph: Graph, votes: Floats) -> Floats:
    """What it would cost to say that the players on each edge slipped."""
    evidence = graph.evidence
    followers = total(graph.tail, votes, graph.size)
    gone = total(graph.node, graph.weight * (evidence.vanishes & evidence.last), graph.size)
    followers = (followers + gone)[graph.tail]
    hidden = graph.step[graph.head] - graph.step[graph.tail] > 1
    cost = np.where(
        hidden, slip_cost(votes, followers, SLIPS.out_of_view), slip_cost(votes, followers)
    )
    # Those who saw the ant leave for good speak against every way on.
    return np.asarray(cost - slip_cost(gone[graph.tail], followers, SLIPS.out_of_view) * ~hidden)


def _distance_cost(graph: Graph, motion: Motion, reach: float) -> Floats:
    """What it costs for the two ants in a slip along each edge to have come within `reach`."""
    tail, head = graph.centre[graph.tail], graph.centre[graph.head]
    votes = graph.per_edge(graph.weight)
    went = lookup(graph.head, _rival(graph.tail, votes, graph.size))
    came = lookup(graph.tail, _rival(graph.head, votes, graph.size))
    left_ant = np.where(went == NONE, tail, graph.centre[went])
    taken_ant = np.where(came == NONE, head, graph.centre[came])
    short = np.maximum(closest_approach(tail - taken_ant, left_ant - head) - reach, 0)
    before, after = (
        motion.before[graph.tail] * (went == NONE),
        motion.after[graph.head] * (came == NONE),
    )
    cost = detour_cost(short, np.hypot(np.hypot(before, after), LINKS.path_error))
    # The faster an unseen ant, the more of its possible ways miss the other.
    cost += np.log1p(np.hypot(before, after) / (2 * reach))
    return np.asarray(
        np.minimum(cost, LINKS.most_distance_cost)
        * (graph.step[graph.head] - graph.step[graph.tail] == 1)
    )


def _rival(node: Ints, votes: Floats, nodes: int) -> Ints:
    """For each edge, the strongest other edge at the same node, or NONE."""
    edges = np.arange(len(node))
    best = best_row(node, votes, nodes)[node]
    rest = np.flatnonzero(best != edges)
    second = lookup(rest, best_row(node[rest], votes[rest], nodes))[node]
    return np.where(best == edges, second, best)


def _swaps(
    graph: Graph, motion: Motion, played: Links, base: Floats, unplayed: Mask, horizon: float
) -> Links:
    """For two edges that pass each other, the two links that would exchange their ants."""
    rows = np.flatnonzero(graph.step[graph.head] - graph.step[graph.tail] == 1)
    middle = (graph.centre[graph.tail[rows]] + graph.centre[graph.head[rows]]) / 2
    one, other = (
        rows[i] for i in close_pairs(middle, graph.step[graph.tail[rows]], LINKS.encounter)
    )
    distinct = (graph.tail[one] != graph.tail[other]) & (graph.head[one] != graph.head[other])
    own = np.stack([one, other])[:, distinct]
    tail, head = graph.tail[own], graph.head[own[::-1]]
    before, after = (np.diff(graph.centre[nodes], axis=0)[0] for nodes in (tail, head))
    reach = np.where(unplayed[own], LINKS.tracker_reach, LINKS.reach)
    short = np.maximum(closest_approach(before, after) - reach, 0)
    gain = (
        motion.log_density(tail, head)
        + base[own]
        - np.minimum(detour_cost(short, np.array(LINKS.path_error)), LINKS.most_distance_cost)
    )
    found = played.find(tail, head, graph.size)
    gain = np.where(found == NONE, gain, played.gain[found])
    margin = played.gain[own].sum(axis=0) - gain.sum(axis=0)
    near = margin < horizon
    return Links(tail[:, near].ravel(), head[:, near].ravel(), gain[:, near].ravel())
