"""Groups the clicks of each step by average linkage on their chances of being on one ant.

It then corrects the clusters where one ant is in two of them for a while, or two ants are in one.
Ants do not come from nowhere, so either mistake shows as a tracklet that begins or ends too soon.
"""

import numpy as np

from app.consensus.flow.arrays import Mask, best_row, components, total
from app.consensus.flow.chains import trace_by_votes
from app.consensus.flow.doubles import merge_doubles
from app.consensus.flow.evidence import Evidence
from app.consensus.flow.graph import Graph, build_graph
from app.consensus.flow.pairs import Pairs
from app.consensus.flow.piles import part_piles
from app.consensus.flow.scatter import Scatter
from app.consensus.flow.trust import judge_plays
from app.consensus.model import Floats, Ints

_ROUNDS = ((merge_doubles, 2), (part_piles, 3))


def cluster_evidence(
    evidence: Evidence, pairs: Pairs, scatter: Scatter
) -> tuple[Graph, Floats, Mask]:
    """The graph without vandals, the trust in each play, and the clicks that were kept."""
    everyone = np.ones(len(evidence.play), np.bool_)
    label = _cluster_clicks(pairs, everyone)
    trust, kept = judge_plays(build_graph(evidence, label, np.ones(len(evidence.play_ant))))
    if not kept.all():
        evidence, label = evidence.only(kept), _cluster_clicks(pairs, kept)
    return _repair(build_graph(evidence, label, trust), trust, scatter), trust, kept


def _cluster_clicks(pairs: Pairs, kept: Mask) -> Ints:
    """A label for each kept click."""
    usable = kept[pairs.one] & kept[pairs.other]
    one, other, same = pairs.one[usable], pairs.other[usable], pairs.same[usable]
    likely = same > 0.5
    group = components(one[likely], other[likely], len(kept))
    size = np.bincount(group)
    # Nearly every group is unanimous, which leaves little for the slow part.
    unanimous = np.bincount(group[one[likely]], minlength=len(size)) == size * (size - 1) // 2
    disputed = ~unanimous[group]
    inside = disputed[one] & (group[one] == group[other])
    number = np.cumsum(disputed) - 1
    labels = _average_linkage(
        number[one[inside]], number[other[inside]], same[inside], int(disputed.sum())
    )
    group[disputed] = len(size) + labels
    return group[pairs.stand_in[kept]]


def _average_linkage(one: Ints, other: Ints, same: Floats, items: int) -> Ints:
    """Merge, in rounds, all clusters that are each other's best match. Absent pairs count 0."""
    label = np.arange(items)
    while len(one):
        size = np.bincount(label, minlength=items)
        score = same / (size[one] * size[other])
        best = best_row(np.column_stack([one, other]).ravel(), np.repeat(score, 2), items) // 2
        rows = np.arange(len(one))
        merging = (best[one] == rows) & (best[other] == rows) & (score > 0.5)
        if not merging.any():
            break
        target = np.arange(items)
        target[other[merging]] = one[merging]
        label, one, other = target[label], target[one], target[other]
        apart = one != other
        key = np.minimum(one, other)[apart] * items + np.maximum(one, other)[apart]
        key, row = np.unique(key, return_inverse=True)
        one, other = np.divmod(key, items)
        same = total(row, same[apart], len(key))
    return label


def _repair(graph: Graph, trust: Floats, scatter: Scatter) -> Graph:
    tracklets = trace_by_votes(graph)
    for correct, rounds in _ROUNDS:
        for _ in range(rounds):
            label = correct(graph, tracklets, scatter)
            if (label == graph.node).all():
                break
            graph = build_graph(graph.evidence, label, trust)
            tracklets = trace_by_votes(graph)
    return graph
