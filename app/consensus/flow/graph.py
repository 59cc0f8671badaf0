"""The clusters as nodes, joined wherever a play goes from one to the next."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.consensus.flow.arrays import NONE, Mask, Points, mean_point, shares, spans, total
from app.consensus.flow.evidence import Evidence
from app.consensus.model import Floats, Ints


@dataclass(frozen=True, eq=False)
class Links:
    tail: Ints
    head: Ints
    gain: Floats

    def only(self, rows: Ints) -> "Links":
        return Links(self.tail[rows], self.head[rows], self.gain[rows])

    def find(self, tail: Ints, head: Ints, nodes: int) -> Ints:
        """The row of the link from each tail to its head, or NONE. Links must be in order."""
        keys, wanted = np.append(self.tail * nodes + self.head, nodes**2), tail * nodes + head
        rows = keys.searchsorted(wanted)
        return np.where(keys[rows] == wanted, rows, NONE)

    def joined(self, more: "Links", nodes: int) -> "Links":
        """Both sets, ordered by tail and head. Of two equal links the first stands."""
        both = Links(
            np.append(self.tail, more.tail),
            np.append(self.head, more.head),
            np.append(self.gain, more.gain),
        )
        return both.only(np.unique(both.tail * nodes + both.head, return_index=True)[1])


@dataclass(frozen=True, eq=False)
class Graph:
    """Nodes are numbered by step, and edges by tail and then head.

    Per click: `node`, `weight` (a player's clicks in a node share one voice) and `edge`, on to
    the play's next click. Per node: `step` and `centre`. Per edge: `tail` and `head`.
    """

    evidence: Evidence
    node: Ints
    weight: Floats
    edge: Ints
    step: Ints
    centre: Points
    tail: Ints
    head: Ints

    @property
    def size(self) -> int:
        return len(self.step)

    @cached_property
    def voices(self) -> Floats:
        return total(self.node, self.weight, self.size)

    @cached_property
    def ways_in(self) -> Ints:
        return np.bincount(self.head, minlength=self.size)

    @cached_property
    def ways_out(self) -> Ints:
        return np.bincount(self.tail, minlength=self.size)

    @cached_property
    def _by_node(self) -> tuple[Ints, Ints]:
        bounds = np.append(0, np.cumsum(np.bincount(self.node, minlength=self.size)))
        return np.argsort(self.node, kind="stable"), bounds

    def clicks(self, node: int) -> Ints:
        order, bounds = self._by_node
        return order[bounds[node] : bounds[node + 1]]

    def clicks_of(self, nodes: Ints) -> tuple[Ints, Ints]:
        """All the nodes' clicks, after the index of each one's node."""
        order, bounds = self._by_node
        owner, places = spans(bounds[nodes], bounds[nodes + 1] - bounds[nodes])
        return owner, order[places]

    def plays(self, node: int) -> set[int]:
        return set(self.evidence.play[self.clicks(node)].tolist())

    def names(self, node: int) -> set[int]:
        """The ants that the node's plays were filed under."""
        return set(self.evidence.ant[self.clicks(node)].tolist()) - {NONE}

    def tails(self, node: int) -> Ints:
        rows = self.clicks(node)
        return self.node[rows[~self.evidence.first[rows]] - 1]

    def heads(self, node: int) -> Ints:
        rows = self.clicks(node)
        return self.node[rows[~self.evidence.last[rows]] + 1]

    def per_edge(self, values: Floats | Mask) -> Floats:
        """The sum of a figure over the clicks that leave by each edge."""
        return total(self.edge + 1, values, len(self.tail) + 1)[1:]


def build_graph(
    evidence: Evidence, label: Ints, trust: Floats, linked: Mask | None = None
) -> Graph:
    """`label` groups the clicks, `trust` weighs the plays, and `linked` clicks lead on."""
    rows = np.arange(len(label))
    leader = np.zeros(label.max(initial=0) + 1, np.int64)
    leader[label[::-1]] = rows[::-1]
    leaders = np.flatnonzero(leader[label] == rows)
    leaders = leaders[np.argsort(evidence.step[leaders], kind="stable")]
    number = np.zeros_like(leader)
    number[label[leaders]] = np.arange(len(leaders))
    node, size = number[label], max(len(leaders), 1)
    weight = trust[evidence.play] * shares(node, evidence.player)
    onward = np.flatnonzero(~evidence.last if linked is None else linked & ~evidence.last)
    keys, which = np.unique(node[onward] * size + node[onward + 1], return_inverse=True)
    edge = np.full(len(node), NONE)
    edge[onward] = which
    centre = mean_point(node, evidence.point, weight, len(leaders))
    return Graph(
        evidence, node, weight, edge, evidence.step[leaders], centre, *np.divmod(keys, size)
    )
