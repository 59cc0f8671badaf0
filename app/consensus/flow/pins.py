"""Changes the assignment so that each ant passes through its pins."""

import heapq
import time
from dataclasses import replace
from itertools import pairwise

import numpy as np

from app.consensus.flow.arrays import Mask
from app.consensus.flow.chains import Chains, trace_chains
from app.consensus.flow.claims import Claim
from app.consensus.flow.graph import Graph
from app.consensus.flow.margins import assign
from app.consensus.flow.parameters import MARGINS, PINS
from app.consensus.model import Floats, Ints


def follow_pins(
    chains: Chains, graph: Graph, claims: list[Claim], horizon: float, deadline: float
) -> tuple[Chains, Mask]:
    """The rerouted chains, and the nodes that lie between a pin and its ant's claim before."""
    intervals = _pin_intervals(claims)
    owner = {claim.node: claim.ant for claim in claims if claim.voices == np.inf}
    for start, pin in intervals * PINS.attempts:
        if chains.tracklet[start.node] == chains.tracklet[pin.node] or time.monotonic() > deadline:
            continue
        barred = {node for node, ant in owner.items() if ant != pin.ant}
        bonus = _route_bonus(chains, graph.step, start.node, pin.node, barred)
        chains = _favour(chains, graph, bonus, horizon)
    chains = _favour(chains, graph, _settled_bonus(chains, intervals), horizon)
    pinned = np.zeros(graph.size, np.bool_)
    for nodes in _joined_intervals(chains, intervals):
        pinned[nodes] = True
    return chains, pinned


def _pin_intervals(claims: list[Claim]) -> list[tuple[Claim, Claim]]:
    """Each pin after the strongest of its ant's latest earlier claims."""
    by_ant: dict[int, list[Claim]] = {}
    for claim in claims:
        known = by_ant.setdefault(claim.ant, [])
        if claim.pinned or not known or claim.voices >= min(known[-1].voices, 1.5):
            known.append(claim)
    return [
        interval for known in by_ant.values() for interval in pairwise(known) if interval[1].pinned
    ]


def _favour(chains: Chains, graph: Graph, bonus: Floats, horizon: float) -> Chains:
    if not bonus.any():
        return chains
    links = chains.assignment.links
    return trace_chains(assign(replace(links, gain=links.gain + bonus), graph.size, horizon), graph)


def _route_bonus(chains: Chains, step: Ints, start: int, goal: int, barred: set[int]) -> Floats:
    """Extra gain that makes the cheapest route win, by as much as it beats the next cheapest."""
    margin, chosen = chains.assignment.margin, chains.assignment.chosen
    bonus = np.zeros(len(margin))
    cost, route = _cheapest_route(chains, step, start, goal, barred, None)
    turns = [link for link in route if not chosen[link]]
    for link in turns:
        rival = _cheapest_route(chains, step, start, goal, barred, link)[0]
        bonus[link] = margin[link] + np.clip(rival - cost, 0.1, PINS.sure_odds / MARGINS.scale)
    return bonus


def _cheapest_route(
    chains: Chains, step: Ints, start: int, goal: int, barred: set[int], without: int | None
) -> tuple[float, list[int]]:
    """The links from `start` to `goal` with the least sum of margins (Dijkstra)."""
    links, margin = chains.assignment.links, chains.assignment.margin
    entry: dict[int, int] = {}
    queue = [(0.0, start, -1)]
    while queue:
        cost, node, link = heapq.heappop(queue)
        if node in entry or node in barred or cost > PINS.most_cost:
            continue
        entry[node] = link
        if node == goal:
            route = []
            while node != start:
                route.append(entry[node])
                node = int(links.tail[entry[node]])
            return cost, route
        for link in range(*links.tail.searchsorted([node, node + 1])):
            if link != without and step[links.head[link]] <= step[goal]:
                heapq.heappush(queue, (cost + margin[link], int(links.head[link]), link))
    return np.inf, []


def _settled_bonus(chains: Chains, intervals: list[tuple[Claim, Claim]]) -> Floats:
    """Extra gain between two sure points, where a wrong turn needs a second one to undo it."""
    bonus = np.zeros(len(chains.tracklet))
    for nodes in _joined_intervals(chains, intervals):
        odds = 1 / chains.onward[nodes] - 1
        bonus[nodes] = (
            -np.log(np.clip(odds.sum() - odds, np.exp(-PINS.sure_odds), 1)) / MARGINS.scale
        )
    return np.asarray(bonus[chains.assignment.links.tail] * chains.assignment.chosen)


def _joined_intervals(chains: Chains, intervals: list[tuple[Claim, Claim]]) -> list[Ints]:
    """For each interval whose ends are on one chain, its nodes before the pin."""
    return [
        chains.order[chains.place[start.node] : chains.place[pin.node]]
        for start, pin in intervals
        if chains.tracklet[start.node] == chains.tracklet[pin.node]
    ]
