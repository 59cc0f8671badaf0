"""Links over the time in which nobody followed an ant: from where it was lost to where found."""

import numpy as np

from app.consensus.flow.arrays import NONE, best_row, lookup, total, tree
from app.consensus.flow.claims import Claim
from app.consensus.flow.graph import Graph, Links
from app.consensus.flow.margins import Assignment
from app.consensus.flow.motion import Motion
from app.consensus.model import Floats, Ints

_LOOSE = 5.0  # a track may end or begin where that costs less than this
_CANDIDATES = 24
_STEP_LENGTH = 0.03  # in the search for candidates, a step counts as this many ant lengths
_SAME_NAME = 1.5
_LEFT_COST, _MOST_WITNESSES = 2.0, 4  # for each follower who says that it is still out of view
_HORIZON = 7.0


def link_gaps(
    graph: Graph, motion: Motion, unseen: float, first: Assignment, claims: list[Claim]
) -> Links:
    """`first` is the best assignment without such links."""
    is_open = first.appearing < _LOOSE
    is_open[[claim.node for claim in claims if not claim.pinned]] = False
    pins = [claim.node for claim in claims if claim.pinned]
    ends = np.flatnonzero((first.vanishing < _LOOSE) & (graph.step < graph.evidence.steps - 1))
    beginnings = np.flatnonzero(is_open & (graph.step > 0))
    # Tracks that do end are sought apart, or the many that only might would crowd them out.
    ended = first.vanishing[ends] == 0
    tail, head = np.hstack([_candidates(graph, ends[some], beginnings) for some in (ended, ~ended)])
    name = _commonest_name(graph)
    gain = (
        motion.log_density(tail, head)
        - np.log(unseen)
        + np.log(graph.voices[head].clip(0.01, 1)) * ~np.isin(head, pins)
        + _SAME_NAME * ((name[tail] == name[head]) & (name[tail] != NONE))
        - _LEFT_COST * _still_away(graph, tail, head).clip(max=_MOST_WITNESSES)
    )
    loss = first.vanishing[tail] + first.appearing[head]
    return Links(tail, head, gain).only(np.flatnonzero(gain - loss > -_HORIZON))


def _candidates(graph: Graph, ends: Ints, beginnings: Ints) -> tuple[Ints, Ints]:
    """Each beginning with the ends that are nearest to it in place and time, and before it."""
    if not len(ends) or not len(beginnings):
        return ends[:0], beginnings[:0]
    depth = _STEP_LENGTH * graph.step
    point = graph.centre[beginnings]
    places = np.column_stack([point.real, point.imag, depth[beginnings] - 0.5])
    count = min(_CANDIDATES, len(ends))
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
