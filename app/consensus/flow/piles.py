"""Finds two ants in one cluster: a tracklet ends in another, and later one begins out of it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from app.consensus.flow.arrays import NONE, Mask, mean_point, total
from app.consensus.flow.chains import Tracklets
from app.consensus.flow.evidence import Evidence
from app.consensus.flow.graph import Graph
from app.consensus.flow.parameters import MAJORITY, PILES
from app.consensus.flow.scatter import Scatter, error_density, two_ants_density
from app.consensus.flow.votes import slip_cost
from app.consensus.model import Floats, Ints


class _Parting(NamedTuple):
    """The clicks `rows` are on a second ant in the nodes `way`, which ends in `fork`."""

    odds: float
    way: Ints
    rows: Ints


def part_piles(graph: Graph, tracklets: Tracklets, scatter: Scatter) -> Ints:
    """A new label for each click. A node is parted once, so a pile of three takes two calls."""
    variance = scatter.per_click(graph.evidence)
    is_fork = np.zeros(graph.size, np.bool_)
    opens = np.isin(graph.head, tracklets.firsts) | _overruled(
        graph, tracklets, graph.head, graph.tail
    )
    is_fork[graph.tail[opens]] = True
    partings: list[_Parting] = []
    for group in _arrivals(graph, tracklets):
        way = tracklets.since(graph.node[group[0]])
        forks = is_fork[way]
        # What comes out of a brief pile may go straight into another, and so not begin a tracklet.
        forks[: PILES.brief] |= graph.ways_out[way[: PILES.brief]] > 1
        for stay in (np.flatnonzero(forks)[: PILES.forks] + 1).tolist():
            partings += _partings(graph, variance, group, way[:stay])
    label, parted = graph.node.copy(), np.zeros(graph.size, np.bool_)
    for parting in sorted(partings, key=lambda parting: -round(parting.odds, 6)):
        if parting.odds > 0 and not parted[parting.way].any():
            parted[parting.way] = True
            label[parting.rows] += graph.size
    return label


def _overruled(graph: Graph, tracklets: Tracklets, end: Ints, far_end: Ints) -> Mask:
    """Edges that most plays at their `end` took, while others carried its tracklet on.

    Only where those others joined more plays, or were few and stayed close by. Otherwise they
    may show where the ant went.
    """
    plays = graph.per_edge(graph.weight)
    across = tracklets.tracklet[graph.tail] != tracklets.tracklet[graph.head]
    joined, stray = np.zeros(graph.size, np.bool_), np.full(graph.size, np.nan, np.complex128)
    joined[end[~across]] = (2 * plays < total(far_end, plays, graph.size)[far_end])[~across]
    stray[end[~across]] = graph.centre[far_end[~across]]
    is_close = np.abs(stray[end] - graph.centre[far_end]) < PILES.stray_distance
    lead = 2 * plays - total(end, plays, graph.size)[end]
    is_stray = is_close & (lead > PILES.stray_lead)
    return np.asarray(across & (is_stray | joined[end] & (lead > MAJORITY.least_lead)))


def _arrivals(graph: Graph, tracklets: Tracklets) -> list[Ints]:
    """Groups of clicks that enter a node among others, from a dead end or under a new name."""
    evidence, groups = graph.evidence, []
    joins = graph.ways_in[graph.head] > 1
    ends = np.isin(graph.tail, tracklets.lasts) | _overruled(
        graph, tracklets, graph.tail, graph.head
    )
    joins &= np.isin(graph.head, graph.head[ends])
    for edge in np.flatnonzero(joins).tolist():
        rows = graph.clicks(graph.tail[edge])
        groups.append(rows[graph.edge[rows] == edge] + 1)
    for node in np.unique(graph.node[evidence.earliest_of_name]).tolist():
        rows = graph.clicks(node)
        if len(graph.names(node)) > 1:
            new_names = dict.fromkeys(evidence.ant[rows[evidence.earliest_of_name[rows]]].tolist())
            groups += [rows[evidence.ant[rows] == ant] for ant in new_names]
    return groups


def _partings(graph: Graph, variance: Floats, group: Ints, way: Ints) -> Iterator[_Parting]:
    """For each way out: the group was on its own ant until then, against two slips."""
    play, leaving = graph.evidence.play, graph.clicks(way[-1])
    leaving = leaving[graph.edge[leaving] >= 0]
    place, rows = graph.clicks_of(way)
    plays = np.append(play[group], _successors(graph.evidence, group, rows[place == 0], rows))
    own, came = np.isin(play[leaving], plays), np.isin(play[rows], plays)
    if own.all() or not own.any():
        return
    # A tracker that has two tracks here has seen two ants.
    needed = PILES.least_odds * ((~graph.evidence.human[rows[place == 0]]).sum() < 2)
    most_cost = min(PILES.cost_a_step * len(way), PILES.most_cost)
    for edge in np.unique(graph.edge[leaving]).tolist():
        takes = graph.edge[leaving] == edge
        slipped = [len(group), takes.sum(), (own & ~takes).sum(), (takes & ~own).sum()]
        slips = slip_cost(
            np.array(slipped), np.array([len(group), len(own), own.sum(), (~own).sum()])
        )
        went = np.isin(play[rows], play[leaving[takes]])
        # Those who came or went with the group, but not both, may have been on either ant.
        sides = np.array([came, went, came & went, came | went])
        costs = [_one_ant_odds(graph, variance, place, rows, side) for side in sides]
        regrouped = ((sides != came) & graph.evidence.human[rows]).any(axis=1)
        best = int(np.argmin(np.round(costs, 6) + PILES.regrouping_cost * regrouped))
        if costs[best] < np.inf:
            odds = slips[:2].sum() - slips[2:].sum() - np.clip(costs[best], 0, most_cost)
            yield _Parting(float(odds - needed), way, rows[sides[best]])


def _successors(evidence: Evidence, group: Ints, entry: Ints, pile: Ints) -> Ints:
    """The plays that begin in the pile, under a name that only the group came in with."""
    hosts = np.setdiff1d(entry[~evidence.first[entry]], group)
    names = np.setdiff1d(evidence.ant[group], np.append(evidence.ant[hosts], NONE))
    return evidence.play[pile[evidence.first[pile] & np.isin(evidence.ant[pile], names)]]


def _one_ant_odds(graph: Graph, variance: Floats, place: Ints, rows: Ints, side: Mask) -> float:
    """The log odds, from position alone, that the clicks on one `side` are on the others' ant."""
    if not np.bincount(2 * place + side, minlength=2 * place[-1] + 2).all():
        return np.inf
    square, spread = compare_sides(graph, variance, place, rows, side)
    fit = np.log(error_density(square, spread) / two_ants_density(square))
    return float(fit.mean() * (1 + PILES.fresh_share * (len(fit) - 1)))


def compare_sides(
    graph: Graph, variance: Floats, place: Ints, rows: Ints, side: Mask
) -> tuple[Floats, Floats]:
    """Per place: the squared offset between its two sides' clicks, and its variance on one ant."""
    part = 2 * place + side
    voices = total(part, graph.weight[rows], 0)
    centre = mean_point(part, graph.evidence.point[rows], graph.weight[rows], 0)
    spread = total(part, variance[rows] * graph.weight[rows], 0) / voices
    spread /= np.maximum(voices, 1) ** 0.75
    return np.abs(centre[::2] - centre[1::2]) ** 2, spread[::2] + spread[1::2]
