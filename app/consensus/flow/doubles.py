"""Finds one ant in two clusters: a tracklet that begins or ends beside another and keeps to it."""

from collections.abc import Iterator

import numpy as np

from app.consensus.flow.arrays import Points, components, total
from app.consensus.flow.chains import Tracklets
from app.consensus.flow.graph import Graph
from app.consensus.flow.parameters import DOUBLES
from app.consensus.flow.scatter import Scatter, error_density, two_ants_density, walk_density
from app.consensus.model import Floats, Ints

# Each comparison is made twice: for the usual click errors, and for sloppy ones.
_SLOPPINESS = np.array([[1.0], [DOUBLES.sloppy_variance]])
_SLOPPINESS_COST = np.array([[0.0], [DOUBLES.sloppy_cost]])
_FORWARD, _BACKWARD = 1, -1


def merge_doubles(graph: Graph, tracklets: Tracklets, scatter: Scatter) -> Ints:
    """A new label for each click."""
    evidence = graph.evidence
    own = scatter.per_click(evidence) + scatter.lag * evidence.speed**2 / 2
    variance = total(graph.node, own * graph.weight, graph.size) / graph.voices
    variance /= np.sqrt(np.maximum(graph.voices, 1))
    played = total(graph.node, evidence.human, graph.size) > 0
    merged = [np.empty((2, 0), np.int64)]
    lasts = tracklets.lasts[graph.ways_out[tracklets.lasts] > 0]
    for tips, direction in ((tracklets.firsts, _FORWARD), (lasts, _BACKWARD)):
        for tip in tips.tolist():
            options = [
                _overlap(graph, tracklets, variance, scatter.memory, (tip, other), direction)
                for other in _candidates(graph, tracklets, tip, direction)
            ]
            best = sorted(options, key=lambda option: -option[0])[:1]
            merged += [nodes for odds, nodes in best if odds > 0 and played[nodes].any()]
    one, other = np.concatenate(merged, axis=1)
    return components(one, other, graph.size)[graph.node] if len(one) else graph.node


def _way(tracklets: Tracklets, node: int, direction: int) -> Ints:
    return (tracklets.since(node) if direction == _FORWARD else tracklets.until(node)[::-1])[
        : DOUBLES.longest
    ]


def _beyond(graph: Graph, node: int, direction: int) -> Ints:
    return graph.heads(node) if direction == _FORWARD else graph.tails(node)


def _candidates(graph: Graph, tracklets: Tracklets, tip: int, direction: int) -> list[int]:
    """The nodes that may be the same ant as a tracklet's tip: the nearest, and its companions'."""
    low, high = graph.step.searchsorted([graph.step[tip], graph.step[tip] + 1])
    distance = np.abs(graph.centre[low:high] - graph.centre[tip])
    distance[tip - low] = np.inf
    found = [int(low + distance.argmin())] if distance.min() < DOUBLES.distance else []
    if graph.evidence.earliest_of_name[graph.clicks(tip)].any():
        return [node for node in found if graph.names(node) & graph.names(tip)]
    for shared in set(_beyond(graph, tip, -direction).tolist()):
        found += [n for n in _way(tracklets, shared, direction)[1:2].tolist() if low <= n < high]
    return sorted(set(found))


def _overlap(
    graph: Graph,
    tracklets: Tracklets,
    variance: Floats,
    memory: float,
    tips: tuple[int, int],
    direction: int,
) -> tuple[float, Ints]:
    """The log odds that two tracklets are one ant for a while from `tips`, and their node pairs."""
    ways = [_way(tracklets, tip, direction) for tip in tips]
    times = [direction * graph.step[way] for way in ways]
    _, *shared = np.intersect1d(times[0], times[1], True, True)
    nodes = np.array([way[rows] for way, rows in zip(ways, shared, strict=True)])
    centres, spread = graph.centre[nodes], variance[nodes].sum(axis=0) * _SLOPPINESS
    fit = _one_ant_odds(centres, spread, memory)
    came = tracklets.tracklet[tips[1]] in tracklets.tracklet[_beyond(graph, tips[0], -direction)]
    odds = (fit.cumsum(axis=1) - _SLOPPINESS_COST).max(axis=0) - (
        DOUBLES.partial_cost if came else np.inf
    )
    if direction == _FORWARD:
        # If they are one until either ends, no ant need come from nowhere, and no player slip.
        ended, going = sorted(ways, key=lambda way: graph.step[way[-1]])
        went = tracklets.tracklet[going[0]] in tracklets.tracklet[graph.heads(ended[-1])]
        if came and went:
            fit = np.vstack(
                [fit, *(_one_ant_odds(late, spread, memory) for late in _lagging(centres))]
            )
            fit = np.maximum(fit, -DOUBLES.misclick_cost)
        costs = np.append(_SLOPPINESS_COST, np.tile(_SLOPPINESS_COST + DOUBLES.lag_cost, (2, 1)))[
            : len(fit)
        ]
        odds[-1] = (
            (fit.sum(axis=1) - costs).max()
            + DOUBLES.new_ant_cost
            + DOUBLES.slip_cost * (came + went)
        )
    return float(odds.max()), nodes[:, : odds.argmax() + 1]


def _lagging(centres: Points) -> Iterator[Points]:
    """Real players fall up to a step behind a quick ant. Each tracklet is held back in turn."""
    for ahead, behind in (centres, centres[::-1]):
        move = np.diff(ahead, prepend=ahead[0])
        share = ((ahead - behind) * move.conj()).real / np.maximum(np.abs(move) ** 2, 1e-12)
        yield np.array([ahead - share.clip(0, 1) * move, behind])


def _one_ant_odds(centres: Points, variance: Floats, memory: float) -> Floats:
    """Per step, the log odds of one ant against two. On one, an offset fades towards 0."""
    offset = centres[0] - centres[1]
    square = np.abs(offset) ** 2
    pace = (np.abs(np.diff(centres)) ** 2).sum(axis=0) / 2
    pace = (
        np.convolve(np.concatenate([pace[:1], pace, pace[-1:]]), np.ones(3) / 3)[2:-2]
        if len(pace)
        else pace
    )
    surprise = np.abs(offset[1:] - memory * offset[:-1]) ** 2
    one = error_density(surprise, variance[:, 1:] * (1 - memory**2))
    two = walk_density(
        np.abs(np.diff(offset)) ** 2,
        np.maximum(pace, 2 * (1 - memory) * variance[:, 1:]),
        square[1:],
    )
    opening = error_density(square[:1], variance[:, :1]) / two_ants_density(square[:1])
    return np.log(np.hstack([opening, one / two]))
