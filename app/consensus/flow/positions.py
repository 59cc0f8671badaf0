"""Where each node's ant is: a robust mean of its clicks, weighted by their players' precision."""

import numpy as np

from app.consensus.flow.arrays import Points, mean_point, total
from app.consensus.flow.chains import Chains
from app.consensus.flow.graph import Graph
from app.consensus.flow.parameters import POSITIONS
from app.consensus.flow.scatter import Scatter
from app.consensus.model import Floats


def locate(graph: Graph, scatter: Scatter, copies: Floats) -> Points:
    """`copies` is the number of repeats that were averaged into each of the players' plays."""
    evidence, node = graph.evidence, graph.node
    variance = (
        scatter.per_click(evidence) + POSITIONS.added_variance + scatter.lag * evidence.speed**2
    )
    precision = graph.weight / variance * evidence.human
    # Averaging repeats lessens a player's random error, but not their bias.
    precision[evidence.human] *= 2 - 1 / copies[evidence.play[evidence.human]]
    # Where two clicks disagree, the steps on either side tell which is the misclick.
    centre = graph.centre[node]
    before = np.where(evidence.first, centre, np.roll(centre, 1))
    after = np.where(evidence.last, centre, np.roll(centre, -1))
    expected = mean_point(node, (before + after) / 2, graph.weight, graph.size)
    slack = 0.02 + np.abs(after - before) ** 2
    for _ in range(3):
        square = np.abs(evidence.point - expected[node]) ** 2
        weight = precision / (1 + square / (POSITIONS.degrees_of_freedom * (variance + slack)))
        expected, slack = mean_point(node, evidence.point, weight, graph.size), 0 * slack
    crowd = total(node, weight, graph.size)
    crowd /= 1 + POSITIONS.shared_variance * crowd
    tracked = total(node, ~evidence.human, graph.size) > 0
    tracker = mean_point(node, evidence.point, ~evidence.human * 1.0, graph.size)
    # A tracker that is far from the players has drifted.
    apart = np.abs(tracker - expected) ** 2 * (crowd > 0)
    machine = tracked / (POSITIONS.tracker_variance + apart / 12)
    both = crowd + machine
    mixed = (crowd * expected + machine * tracker) / np.maximum(both, 1e-300)
    return np.where(both > 0, mixed, graph.centre)


def smooth(points: Points, graph: Graph, chains: Chains, scatter: Scatter) -> Points:
    """Draw each point towards its neighbours in time, as far as its ant seems to rest."""
    order, step = chains.order, graph.step[chains.order]
    joined = (np.diff(chains.tracklet[order]) == 0) & (np.diff(step) == 1)
    tracked = total(graph.node, ~graph.evidence.human, graph.size) > 0
    noise = (scatter.jitter * (1 + 1 / np.maximum(graph.voices, 1)) * ~tracked)[order]
    measured = track = points[order]
    for _ in range(POSITIONS.smoothing_rounds):
        square = np.abs(np.diff(track)) ** 2
        pull = joined / (square + (noise[1:] + noise[:-1]) / 2 + 1e-12)
        before, after = np.append(0, pull) * noise, np.append(pull, 0) * noise
        track = (measured + before * np.roll(track, 1) + after * np.roll(track, -1)) / (
            1 + before + after
        )
    return track[chains.place]


def chance_on_ant(points: Points, graph: Graph) -> Floats:
    """Per node. Where some of its clicks are far from its point, they may be the right ones."""
    is_far = np.abs(graph.evidence.point - points[graph.node]) > POSITIONS.far
    share = total(graph.node, graph.weight * is_far, graph.size) / np.maximum(graph.voices, 1)
    return np.asarray(1 - POSITIONS.far_click_right * share)
