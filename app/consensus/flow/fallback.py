"""Positions for an ant that has no node of its own, while the players who followed it go on.

They may all have slipped, or their ant may be carried or lie in a pile. Clicks cannot always
tell which, so such a position is never sure, and the ant's absence stays a doubt.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from app.consensus.flow.arrays import NONE, Mask, Points, best_row, mean_point, shares, spans, total
from app.consensus.flow.graph import Graph
from app.consensus.flow.naming import Naming
from app.consensus.flow.parameters import PILES
from app.consensus.flow.piles import compare_sides
from app.consensus.flow.scatter import Scatter
from app.consensus.flow.votes import majority_edges
from app.consensus.model import Floats, Ints


class Fallback(NamedTuple):
    """One ant's positions at some steps, and the distinct players behind each."""

    ant: int
    steps: Ints
    points: Points
    support: Ints


def fallback_positions(naming: Naming, scatter: Scatter) -> Iterator[Fallback]:
    """For each stretch without a node, the clicks of the players who were on the ant before it."""
    graph, evidence = naming.graph, naming.graph.evidence
    leads_on = np.append(majority_edges(graph), False)[graph.edge] & evidence.human
    variance, ends = scatter.per_click(evidence), np.flatnonzero(evidence.last)
    seen, strayed = naming.cell != NONE, _strayed_from(naming)
    strays = np.flatnonzero(strayed != NONE)
    for ant, step in np.argwhere(seen[:, :-1] & ~seen[:, 1:]).tolist():
        everyone = graph.clicks(naming.cell[ant, step])
        group = everyone[leads_on[everyone]]
        rows = spans(group + 1, ends[ends.searchsorted(group)] - group)[1]
        returns = step + 1 + np.append(seen[ant, step + 1 :], True).argmax()
        rows = rows[evidence.step[rows] < returns]
        rows = rows[_in_commonest_node(graph, rows)]
        are_few = graph.weight[group].sum() < PILES.unanimous_voices
        if are_few and _on_another_ant(graph, variance, rows):
            # They more likely slipped to that ant, unless they leave it again.
            apart = evidence.step[rows[naming.ant[graph.node[rows]] == NONE]]
            if returns == evidence.steps or not _all_in(graph, group, naming.cell[ant, returns]):
                rows = rows[evidence.step[rows] <= apart.max(initial=0)]
        if not evidence.vanishes[everyone].any():
            own = strays[strayed[strays] == ant]
            own = own[(evidence.step[own] > step) & (evidence.step[own] < returns)]
            own = own[~np.isin(evidence.step[own], evidence.step[rows])]
            rows = np.append(rows, own[_in_commonest_node(graph, own)])
        steps, place = np.unique(evidence.step[rows], return_inverse=True)
        points = mean_point(place, evidence.point[rows], graph.weight[rows], len(steps))
        support = total(place, shares(place, evidence.player[rows]), len(steps))
        yield Fallback(ant, steps, points, np.rint(support).astype(np.int64))


def _strayed_from(naming: Naming) -> Ints:
    """For each click on a nameless node, the ant that its play was last on; otherwise NONE."""
    evidence, ant = naming.graph.evidence, naming.ant[naming.graph.node]
    latest = np.maximum.accumulate(np.arange(len(ant)) * ((ant != NONE) | evidence.first))
    return np.where((ant == NONE) & evidence.human, ant[latest], NONE)


def _all_in(graph: Graph, rows: Ints, node: int) -> bool:
    """Whether the plays of all these clicks pass through the node."""
    return graph.plays(node).issuperset(graph.evidence.play[rows].tolist())


def _in_commonest_node(graph: Graph, rows: Ints) -> Mask:
    """Which of these clicks are in the node that has most of them at their step."""
    nodes, which = np.unique(graph.node[rows], return_inverse=True)
    best = best_row(graph.step[nodes], total(which, graph.weight[rows], 0), graph.evidence.steps)
    return np.asarray(best[graph.evidence.step[rows]] == which)


def _on_another_ant(graph: Graph, variance: Floats, rows: Ints) -> bool:
    """Whether these clicks lie just where the others in their nodes do."""
    nodes, own = np.unique(graph.node[rows], return_counts=True)
    shared = nodes[np.bincount(graph.clicks_of(nodes)[0]) > own]
    if not len(shared):
        return False
    place, everyone = graph.clicks_of(shared)
    square, spread = compare_sides(graph, variance, place, everyone, np.isin(everyone, rows))
    return bool(np.median(square / spread) < PILES.apart_ratio)
