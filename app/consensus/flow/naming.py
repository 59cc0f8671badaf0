"""Gives the chains their names: first by the claims, then by whatever weaker hints are left."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from app.consensus.flow.arrays import NONE
from app.consensus.flow.chains import Chains
from app.consensus.flow.claims import Claim
from app.consensus.flow.graph import Graph
from app.consensus.flow.parameters import NAMES
from app.consensus.model import Ints


@dataclass(eq=False)
class Naming:
    """`cell` is each ant's node at each step, and `ant` each node's ant; NONE where unknown.

    A stretch is the nodes that one claim named. `seeds` holds each stretch's first node and
    the confidence there, and `disputes` the nodes after which a stretch is contradicted.
    """

    graph: Graph
    chains: Chains
    cell: Ints
    ant: Ints
    stretch: Ints
    seeds: list[tuple[int, float]] = field(default_factory=list)
    disputes: dict[int, float] = field(default_factory=dict)
    displaced: list[tuple[int, int]] = field(default_factory=list)

    def add_stretch(self, ant: int, nodes: Ints, confidence: float) -> None:
        self.cell[ant, self.graph.step[nodes]] = nodes
        self.ant[nodes], self.stretch[nodes] = ant, len(self.seeds)
        self.seeds.append((int(nodes[0]), confidence))

    def fill(self, ant: int, nodes: Ints, confidence: float) -> bool:
        """Name those of the nodes that have no name, at the steps where the ant has no node."""
        free = (self.ant[nodes] == NONE) & (self.cell[ant, self.graph.step[nodes]] == NONE)
        for run in np.split(np.arange(len(nodes)), np.flatnonzero(np.diff(free)) + 1):
            if len(run) and free[run[0]]:
                self.add_stretch(ant, nodes[run], confidence)
        return bool(free.any())

    def erase(self, nodes: Ints) -> None:
        named = nodes[self.ant[nodes] != NONE]
        self.cell[self.ant[named], self.graph.step[named]] = NONE
        self.ant[named] = NONE

    def nodes(self, ant: int) -> Ints:
        return np.asarray(self.cell[ant][self.cell[ant] != NONE])


def name_chains(
    graph: Graph, chains: Chains, claims: list[Claim], filed: list[Claim], ants: int
) -> Naming:
    cell = np.full((ants, graph.evidence.steps), NONE)
    naming = Naming(graph, chains, cell, np.full(graph.size, NONE), np.full(graph.size, NONE))
    backing = _backing(chains, filed)
    by_ant: dict[tuple[int, int], list[Claim]] = {}
    by_node: dict[int, list[Claim]] = {}
    for claim in claims:
        by_ant.setdefault((claim.ant, graph.step[claim.node]), []).append(claim)
        by_node.setdefault(claim.node, []).append(claim)

    def precedence(claim: Claim) -> tuple[int, float, float]:
        return (
            graph.step[claim.node],
            -round(claim.voices, 1),
            -backing[chains.tracklet[claim.node], claim.ant],
        )

    for claim in sorted(claims, key=precedence):
        if claim.voices == np.inf:
            _impose(naming, claim, 1.0)
        elif naming.ant[claim.node] == NONE:
            rivals = by_ant[claim.ant, graph.step[claim.node]] + by_node[claim.node]
            _weigh(naming, claim, [rival for rival in rivals if rival != claim])
    return naming


def name_remaining_chains(naming: Naming, filed: list[Claim]) -> None:
    """Let a nameless chain take the name that its plays were given, where that name is free."""
    chains = naming.chains
    for (chain, ant), voices in _backing(chains, filed).most_common():
        nodes = chains.order[chains.bounds[chain] : chains.bounds[chain + 1]]
        held = naming.cell[ant, naming.graph.step[nodes]] != NONE
        if (naming.ant[nodes] == NONE).all() and held.mean() < 0.5:
            odds = NAMES.voice_odds ** min(voices, NAMES.most_voices)
            naming.fill(ant, nodes, 0.5 if held.any() else odds / (1 + odds))
    for ant, node in naming.displaced:
        naming.fill(ant, chains.since(node), NAMES.resumed_confidence)


def _backing(chains: Chains, filed: list[Claim]) -> "Counter[tuple[int, int]]":
    """The voices for each (chain, ant), from all the plays that begin on the chain."""
    backing: Counter[tuple[int, int]] = Counter()
    for claim in filed:
        backing[int(chains.tracklet[claim.node]), claim.ant] += claim.voices  # type: ignore[assignment]
    return backing


def _weigh(naming: Naming, claim: Claim, rivals: list[Claim]) -> None:
    """Accept a filed name unless the ant is elsewhere, with at least as many followers."""
    graph, step = naming.graph, naming.graph.step[claim.node]
    odds = (
        NAMES.unopposed_odds
        * NAMES.voice_odds ** min(claim.voices, NAMES.most_voices)
        * min(claim.voices, 1) ** 2
    )
    if rivals:
        odds = NAMES.voice_odds ** min(
            claim.voices - max(rival.voices for rival in rivals), NAMES.most_voices
        )
    holder = naming.cell[claim.ant, step]
    if holder != NONE:
        rest = naming.chains.since(holder)
        fresh = naming.seeds[naming.stretch[holder]][0] == holder
        lead = claim.voices - (graph.voices[rest[1]] if len(rest) > 1 else 0)
        if fresh or (len(rest) > 1 and lead < 0.5):
            return
        if abs(graph.centre[holder] - graph.centre[claim.node]) > NAMES.jump:
            odds = min(
                odds,
                NAMES.voice_odds ** min(claim.voices, NAMES.most_voices)
                / NAMES.voice_odds ** min(graph.voices[holder], NAMES.most_voices)
                * 3,
            )
    _impose(naming, claim, odds / (1 + odds))


def _impose(naming: Naming, claim: Claim, confidence: float) -> None:
    """Name the claim's chain from its node on, and take that name from any other."""
    graph, chains, step = naming.graph, naming.chains, naming.graph.step[claim.node]
    nodes, earlier = chains.since(claim.node), chains.before(claim.node)
    if naming.ant[claim.node] != claim.ant:
        rival = naming.nodes(claim.ant)
        rival = rival[graph.step[rival] >= step]
        if len(rival) and graph.step[rival[0]] == step:
            if abs(graph.centre[rival[0]] - graph.centre[claim.node]) > 0.5:
                _dispute(naming, chains.before(rival[0]))
            naming.displaced.append((claim.ant, rival[0]))
        if naming.ant[claim.node] != NONE:
            _dispute(naming, earlier)
        naming.erase(rival)
    naming.erase(nodes)
    naming.add_stretch(claim.ant, nodes, confidence)
    if claim.pinned and (naming.ant[earlier] == NONE).all():
        naming.fill(claim.ant, earlier, float(np.prod(chains.onward[earlier])))


def _dispute(naming: Naming, nodes: Ints) -> None:
    """Lower the confidence after the weakest link of these nodes, which led to a contradiction."""
    named = nodes[naming.ant[nodes] != NONE]
    if len(named):
        latest = named[naming.stretch[named] == naming.stretch[named[-1]]]
        naming.disputes[int(latest[naming.chains.onward[latest].argmin()])] = (
            NAMES.disputed_confidence
        )
