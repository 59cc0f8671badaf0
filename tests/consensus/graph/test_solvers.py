from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import block_diag

from app.consensus.graph.problem import Graph
from app.consensus.graph.solve import solve_paths
from app.consensus.graph.solvers import SOLVER_NAMES, relaxation
from app.consensus.graph.solvers.greedy import greedy
from app.consensus.graph.solvers.ilp import branch_and_bound
from app.consensus.graph.splitting import split
from app.consensus.model import Deadline
from app.errors import InvalidInput
from app.research.simulation.junctions import Benchmark, generate_junctions, precision
from tests.small_graphs import assert_valid, brute_force, conserving_graph, tangled_graph

both_kinds = pytest.mark.parametrize("make", [conserving_graph, tangled_graph])


@both_kinds
def test_solvers_against_brute_force(make):
    for seed in range(150):
        graph = make(seed)
        optimum = brute_force(graph)
        for solver in SOLVER_NAMES:
            solution = solve_paths(graph, solver)

            assert_valid(graph, solution)
            assert solution.optimal or solver not in ("ilp", "exact"), (seed, solver)
            assert solution.cost == optimum or not solution.optimal, (seed, solver)
            assert solution.bound is None or solution.bound > optimum - 1e-6, (seed, solver)


@both_kinds
@pytest.mark.parametrize("scale", [1, 10**8])
def test_the_integer_program_needs_no_good_start(make, scale):
    for seed in range(15):
        graph = make(seed)
        graph = replace(graph, weights=graph.weights * scale)
        solutions = []
        for part in (piece.part for piece in split(graph)):
            start = greedy(replace(part, weights=-part.weights), Deadline(), None)
            prices = np.zeros(len(part.tails))
            solutions.append(branch_and_bound(part, part.solution(start.paths), prices, Deadline()))

        assert all(solution.optimal for solution in solutions)
        assert sum(solution.cost for solution in solutions) == brute_force(graph)


def test_both_lp_solvers_give_the_same_bound(monkeypatch):
    graph = generate_junctions(Benchmark(ants=10, steps=40, error=0.3), seed=1)[0]
    bounds = []
    for most in (0, 10**6):
        monkeypatch.setattr(relaxation, "_MOST_FOR_SIMPLEX", most)
        solution = solve_paths(graph, "lp-rounding")
        assert_valid(graph, solution)
        bounds.append(solution.bound)

    assert bounds[0] == pytest.approx(bounds[1], rel=1e-4)


@pytest.mark.parametrize("solver", SOLVER_NAMES)
@pytest.mark.parametrize("seconds", [1e-9, 0.2])
def test_a_search_cut_short_gives_valid_paths_and_claims_nothing(solver, seconds):
    graph = generate_junctions(Benchmark(error=0.2), seed=1)[0]

    solution = solve_paths(graph, solver, 1e-9 if solver == "exact" else seconds)

    assert_valid(graph, solution)
    assert not solution.optimal
    assert solution.bound is None or solution.bound > solution.cost


def test_lp_rounding_falls_back_on_greedy_where_the_lp_needs_too_long(monkeypatch):
    monkeypatch.setattr(relaxation, "_SET_UP_SECONDS_PER_VARIABLE", 1e6)
    graph = generate_junctions(Benchmark(ants=20, error=0.2), seed=1)[0]

    solution = solve_paths(graph, "lp-rounding")

    assert solution.paths == solve_paths(graph, "greedy").paths
    assert solution.bound > solution.cost


def test_exact_takes_many_ants_that_fall_into_small_parts():
    small = generate_junctions(Benchmark(ants=5, steps=30, error=0.3), seed=2)[0]
    shifts = small.vertices * np.arange(6)[:, None]
    copies = [(ends + shifts).ravel() for ends in (small.sources, small.tails, small.heads)]

    solution = solve_paths(Graph(*copies, block_diag([small.weights] * 6, "csr")), "exact")

    assert (solution.cost, solution.optimal) == (6 * solve_paths(small, "ilp").cost, True)


def test_exact_refuses_many_ants_that_all_meet():
    with pytest.raises(InvalidInput, match=r"too large for exact: 50 ants .* 200,000 states"):
        solve_paths(generate_junctions(Benchmark(error=0.2))[0], "exact")


def test_precision_on_the_papers_benchmark():
    runs = [generate_junctions(Benchmark(), seed) for seed in range(1, 6)]

    def mean_precision(solver):
        return np.mean([precision(solve_paths(g, solver).paths, truth) for g, truth in runs])

    assert mean_precision("greedy") == pytest.approx(0.57, abs=0.1)
    assert mean_precision("vote") >= 0.95
