"""The paper's global method: build the graph, find edge-disjoint paths, read off the positions."""

import numpy as np

from app.consensus.graph.bridges import false_starts, find_bridges
from app.consensus.graph.clustering import cluster_clicks
from app.consensus.graph.interaction import build_interactions
from app.consensus.graph.occupancy import conserving_graph
from app.consensus.graph.positions import place_ants
from app.consensus.graph.solve import solve_paths
from app.consensus.graph.solvers import DEFAULT_SECONDS
from app.consensus.local.pointwise import grouped_mean, median
from app.consensus.model import Consensus, Deadline, Parameters, Problem
from app.consensus.steps import gather_clicks

MERGE_RADIUS = 0.25  # ant lengths


def global_consensus(problem: Problem, parameters: Parameters) -> Consensus:
    """`parameters.method` names the solver."""
    deadline = Deadline(parameters.time_limit or DEFAULT_SECONDS)
    clicks, length = gather_clicks(problem), parameters.ant_length
    if not len(clicks.points):
        return median(problem, parameters)
    radius = parameters.merge_radius or MERGE_RADIUS * length
    cluster = cluster_clicks(clicks.step, clicks.play_ant[clicks.play], clicks.points, radius)
    interactions = build_interactions(clicks, cluster)
    bridges = find_bridges(clicks, interactions, grouped_mean(cluster, clicks.points)[1], length)
    barred = false_starts(clicks, interactions, problem.starts, length)
    graph, origin = conserving_graph(interactions, bridges, barred)
    paths = np.array(solve_paths(graph, parameters.method, deadline.left, parameters.seed).paths)
    positions, support = place_ants(clicks, interactions, origin[paths], graph.heads[paths[:, :-1]])
    return Consensus(clicks.ants, clicks.frames, positions, np.full(support.shape, np.nan), support)
