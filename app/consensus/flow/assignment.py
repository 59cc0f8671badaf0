"""Chooses every ant's links at once, over the whole video, as a min-cost flow."""

from dataclasses import replace

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from app.consensus.flow.arrays import Mask, components, total
from app.consensus.flow.graph import Links
from app.consensus.flow.parameters import MAJORITY
from app.consensus.model import Ints

COST_UNITS = 1024  # the solver takes whole numbers
_FORCED = 1000.0  # a gain that no other links outweigh
_ATTEMPTS = 8  # at raising gains just enough; the last one forces


def whole_gains(links: Links) -> Ints:
    return np.rint(links.gain * COST_UNITS).astype(np.int64)


def contested(links: Links, among: Mask) -> Mask:
    """Those of the links `among` that share a tail or a head with another of them."""
    tails, heads = (np.bincount(end, among)[end] for end in (links.tail, links.head))
    return np.asarray(among & (tails + heads > 2))


def choose_links(links: Links) -> Mask:
    """The links of greatest total gain that leave and enter each node at most once."""
    gain = whole_gains(links)
    chosen = gain > 0
    rows = np.flatnonzero(contested(links, chosen))
    if len(rows):
        chosen[rows] = _solve(links.tail[rows], links.head[rows], gain[rows])
    return np.asarray(chosen)


def favour_links(links: Links, keep: Ints) -> tuple[Links, Mask]:
    """Raise the gains of the rows `keep` until they just win. Returns the links, and the chosen.

    The rows must share no tail and no head. One that needed raising is left with a small margin.
    """
    chosen = choose_links(links)
    if chosen[keep].all():
        return links, chosen
    is_kept = np.isin(np.arange(len(chosen)), keep)
    wanted = choose_links(replace(links, gain=links.gain + _FORCED * is_kept))
    nodes = int(links.head.max()) + 1
    for attempt in range(_ATTEMPTS):
        # Links that lost together, as the two of a swap do, make up one deficit between them.
        rows = np.flatnonzero(chosen != wanted)
        group = components(links.tail[rows], nodes + links.head[rows], 2 * nodes)[links.tail[rows]]
        deficit = total(group, np.where(chosen[rows], 1, -1) * links.gain[rows], 0)[group]
        losers = total(group, is_kept[rows], 0)[group]
        lead = MAJORITY.kept_margin if attempt < _ATTEMPTS - 1 else _FORCED
        gain = links.gain.copy()
        gain[rows] += is_kept[rows] * (deficit + lead) / np.maximum(losers, 1)
        links = replace(links, gain=gain)
        chosen = choose_links(links)
        if chosen[keep].all():
            break
    return links, chosen


def _solve(tail: Ints, head: Ints, gain: Ints) -> Mask:
    tail, head = (np.unique(end, return_inverse=True)[1] for end in (tail, head))
    tails, heads = tail.max() + 1, head.max() + 1
    sink = tails + heads
    # Each tail sends its ant to the sink, through a head or else straight, out of sight.
    sources = np.append(tail, np.arange(sink))
    targets = np.append(tails + head, np.full(sink, sink))
    costs = np.append(-gain, np.zeros(sink, np.int64))
    solver = SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(sources, targets, np.ones_like(costs), costs)
    solver.set_nodes_supplies(np.append(np.arange(tails), sink), np.append(np.ones(tails), -tails))
    solver.solve()
    return np.asarray(solver.flows(arcs[: len(gain)]) > 0)
