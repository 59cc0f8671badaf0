"""How much worse the best assignment would be if it had to differ in one place.

Any other assignment is the best one plus cycles in its residual graph, whose vertices are the
nodes' exits and entries, and one hub for ants out of sight. The cheapest cycle through an
unchosen link is that link's margin.
"""

from dataclasses import dataclass

import numpy as np

from app.consensus.flow.arrays import NONE, Mask, best_row, spans
from app.consensus.flow.assignment import (
    COST_UNITS,
    choose_links,
    contested,
    favour_links,
    whole_gains,
)
from app.consensus.flow.graph import Links
from app.consensus.model import Floats, Ints

_LONGEST_CYCLE = 4  # links that are exchanged among ants which all stay in sight


@dataclass(frozen=True, eq=False)
class Assignment:
    """`margin` is per link, 0 where chosen. Per node, `vanishing` and `appearing` are the
    margins for its ant to drop out of sight after it, and to have been out of sight before it.
    """

    links: Links
    chosen: Mask
    margin: Floats
    vanishing: Floats
    appearing: Floats

    def next_node(self) -> Ints:
        following = np.full(len(self.vanishing), NONE)
        following[self.links.tail[self.chosen]] = self.links.head[self.chosen]
        return following


def assign(links: Links, nodes: int, horizon: float, keep: Ints | None = None) -> Assignment:
    """The best assignment that has the rows `keep`. Margins above `horizon` may be overstated."""
    links, chosen = (links, choose_links(links)) if keep is None else favour_links(links, keep)
    gain = whole_gains(links) / COST_UNITS
    rows = contested(links, np.ones(len(gain), np.bool_))
    # From the hub to each exit, and from each entry back to the hub.
    freed_exit = _freeing(links.tail, links.head, gain, chosen, rows, nodes)
    freed_entry = _freeing(links.head, links.tail, gain, chosen, rows, nodes)
    margin = np.where(chosen, 0, freed_exit[links.tail] + freed_entry[links.head] - gain)
    _close_cycles(links, gain, chosen, freed_exit, margin, horizon)
    return Assignment(links, chosen, np.maximum(margin, 0), freed_exit, freed_entry)


def _freeing(
    end: Ints, far_end: Ints, gain: Floats, chosen: Mask, rows: Mask, nodes: int
) -> Floats:
    """The least loss for each node's `end` to be left without a link (Bellman-Ford)."""
    loss = np.zeros(nodes)
    loss[end[chosen]] = gain[chosen]
    holder = np.full(nodes, NONE)
    holder[far_end[chosen]] = np.flatnonzero(chosen)
    rivals = np.flatnonzero(rows & ~chosen & (holder[far_end] != NONE))
    held = holder[far_end[rivals]]
    freed, taker, change = end[held], end[rivals], gain[held] - gain[rivals]
    while (better := loss[taker] + change < loss[freed]).any():
        np.minimum.at(loss, freed[better], (loss[taker] + change)[better])
    return loss


def _close_cycles(
    links: Links, gain: Floats, chosen: Mask, potential: Floats, margin: Floats, horizon: float
) -> None:
    """Lower `margin` by the cycles that avoid the hub: swaps, and longer exchanges."""
    nodes = len(potential)
    holder = np.full(nodes, NONE)
    holder[links.head[chosen]] = np.flatnonzero(chosen)
    rows = np.flatnonzero(~chosen & (holder[links.head] != NONE))
    source, target = links.tail[rows], links.tail[holder[links.head[rows]]]
    # With the potential no hop is negative, so a search can stop at the horizon.
    cost = gain[holder[links.head[rows]]] - gain[rows] + potential[source] - potential[target]
    near = cost < horizon
    rows, source, target, cost = rows[near], source[near], target[near], cost[near]
    count = np.bincount(source, minlength=nodes)
    first = np.cumsum(count) - count
    origin, at, spent = np.arange(len(rows)), target, cost
    for _ in range(_LONGEST_CYCLE - 1):
        walk, hop = spans(first[at], count[at])
        origin, at, spent = origin[walk], target[hop], spent[walk] + cost[hop]
        home = at == source[origin]
        np.minimum.at(margin, rows[origin[home]], spent[home])
        alive = np.flatnonzero(spent < np.minimum(margin[rows[origin]], horizon))
        keys, state = np.unique(origin[alive] * nodes + at[alive], return_inverse=True)
        best = alive[best_row(state, -spent[alive], len(keys))]
        origin, at, spent = origin[best], at[best], spent[best]
