"""Graphs small enough to solve by trying everything, and a check of a solver's paths."""

import numpy as np
from scipy.sparse import csr_array

from app.consensus.graph.problem import Graph, Walk
from app.research.simulation.junctions import Benchmark, generate_junctions


def conserving_graph(seed):
    """Of the paper's kind. Random weights make it harder than plays would."""
    rng = np.random.default_rng(seed)
    benchmark = Benchmark(int(rng.integers(2, 5)), int(rng.integers(3, 8)), error=0.4, meeting=0.8)
    graph = generate_junctions(benchmark, seed)[0]
    weights = csr_array(rng.integers(0, 5, graph.weights.shape))
    return Graph(graph.sources, graph.tails, graph.heads, weights, graph.walks)


def tangled_graph(seed):
    """Shared and inner sources, parallel edges, crowded junctions and, often, edges to spare."""
    rng = np.random.default_rng(seed)
    ants, edges, sources, walks = int(rng.integers(1, 5)), [], [], []
    for ant in range(ants):
        stops = np.sort(rng.choice(5, rng.integers(1, 4), replace=False)).tolist()
        walks.append(Walk(ant, list(range(len(edges), len(edges) + len(stops)))))
        edges += zip(stops, [*stops[1:], int(rng.integers(5, 7))], strict=True)
        sources.append(stops[0])
    for tail in rng.integers(0, 5, rng.integers(0, 4)):
        edges.append((tail, rng.integers(tail + 1, 7)))
        edges += [(vertex, 5) for vertex in edges[-1][1:] if vertex < 5]
    weights = csr_array(rng.integers(0, 9, (len(edges), ants)))
    return Graph(np.array(sources), *np.array(edges).T, weights, walks)


def brute_force(graph):
    weights, ways_out = graph.weights.toarray(), {}
    for edge, tail in enumerate(graph.tails):
        ways_out.setdefault(tail, []).append(edge)

    def best(ant, vertex, used):
        if vertex in ways_out:
            free = [edge for edge in ways_out[vertex] if edge not in used]
            costs = [weights[e, ant] + best(ant, graph.heads[e], used | {e}) for e in free]
            return max(costs, default=-np.inf)
        return best(ant + 1, graph.sources[ant + 1], used) if ant + 1 < len(graph.sources) else 0

    return best(0, graph.sources[0], frozenset())


def assert_valid(graph, solution):
    used = [edge for path in solution.paths for edge in path]
    assert len(used) == len(set(used))
    for source, path in zip(graph.sources, solution.paths, strict=True):
        assert graph.tails[path].tolist() == [source, *graph.heads[path[:-1]]]
        assert graph.heads[path[-1]] not in graph.tails
    weights = graph.weights.toarray()
    assert solution.cost == sum(weights[path, ant].sum() for ant, path in enumerate(solution.paths))
