"""Links over the time in which nobody followed an ant: from where it was lost to where found."""

import numpy as np

from app.consensus.flow.arrays import NONE, best_row, lookup, total, tree
from app.consensus.flow.claims import Claim
from app.consensus.flow.graph import Graph, Links
from app.consensus.flow.margins import Assignment
from app.consensus.flow.motion import Motion
from app.consensus.flow.parameters import GAPS
from app.consensus.model import Floats, Ints


def link_gaps(
    graph: Graph, motion: Motion, unseen: float, first: Assignment, claims: list[Claim]
) -> Links:
    """`first` is the best assignment without such links."""
    is_open = first.appearing < GAPS.most_end_cost
    is_open[[claim.node for claim in claims if not claim.pinned]] = False
    pins = [claim.node for claim in claims if claim.pinned]
    ends = np.flatnonzero(
        (first.vanishing < GAPS.most_end_cost) & (graph.step < graph.evidence.steps - 1)
    )
    beginnings = np.flatnonzero(is_open & (graph.step > 0))
    # Tracks that do end are sought apart, or the many that only might would crowd them out.
    ended = first.vanishing[ends] == 0
    tail, head = np.hstack([_candidates(graph, ends[some], beginnings) for some in (ended, ~ended)])
    name = _commonest_name(graph)
    gain = (
        motion.log_density(tail, head)
        - np.log(unseen)
        + np.log(graph.voices[head].clip(0.01, 1)) * ~np.isin(head, pins)
        + GAPS.same_name_gain * ((name[tail] == name[head]) & (name[tail] != NONE))
        - GAPS.witness_cost * _still_away(graph, tail, head).clip(max=GAPS.most_witnesses)
    )
    loss = first.vanishing[tail] + first.appearing[head]
    return Links(tail, head, gain).only(np.flatnonzero(gain - loss > -GAPS.horizon))


def _candidates(graph: Graph, ends: Ints, beginnings: Ints) -> tuple[Ints, Ints]:
    """Each beginning with the ends that are nearest to it in place and time, and before it."""
    if not len(ends) or not len(beginnings):
        return ends[:0], beginnings[:0]
    depth = GAPS.step_distance * graph.step
    point = graph.centre[beginnings]
    places = np.column_stack([point.real, point.imag, depth[beginnings] - 0.5])
    count = min(GAPS.candidates, len(ends))
    nearest = tree(graph.centre[ends], depth[ends]).query(places, count)[1]
    tail, head = ends[nearest.ravel()], np.repeat(beginnings, count)
    forward = graph.step[tail] < graph.step[head]
    return tail[forward], head[forward]


def _still_away(graph: Graph, tail: Ints, head: Ints) -> Floats:
    """The voices at each tail that saw its ant out of view at the head's step."""
    link, rows = graph.clicks_of(tail)
    away = graph.evidence.hidden[rows] >= (graph.step[head] - graph.step[tail])[link]
    return total(link, graph.weight[rows] * away, len(tail))


def _commonest_name(graph: Graph) -> Ints:
    """The name that most of each node's plays were filed under, or NONE."""
    evidence = graph.evidence
    rows = np.flatnonzero(evidence.human)
    key = graph.node[rows] * (evidence.play_ant.max(initial=0) + 1) + evidence.ant[rows]
    same = np.unique(key, return_inverse=True)[1]
    votes = np.bincount(same, graph.weight[rows])[same]
    return lookup(evidence.ant[rows], best_row(graph.node[rows], votes, graph.size))
