"""Solves the linear program with fractional ants: by simplex if it is small, or else by PDLP."""

from dataclasses import dataclass

import numpy as np
from ortools.linear_solver.python.model_builder_helper import ModelSolverHelper, SolveStatus
from ortools.pdlp import solvers_pb2
from ortools.pdlp.python import pdlp

from app.consensus.graph.part import Part
from app.consensus.graph.problem import Mask
from app.consensus.graph.solvers.program import Program, on_whole_paths
from app.consensus.model import Deadline, Floats

_MOST_FOR_SIMPLEX = 2_000  # variables
# PDLP looks at the clock only between iterations, and needs about this long to get to the first.
_SET_UP_SECONDS_PER_VARIABLE = 5e-6


@dataclass(frozen=True, eq=False)
class Relaxation:
    """`shares` (edges, ants) is the solution; `prices` per edge and `potentials` are its dual."""

    shares: Floats
    prices: Floats
    potentials: Floats


def relax(
    part: Part,
    deadline: Deadline,
    tolerance: float,
    allowed: Mask | None = None,
    start: Relaxation | None = None,
) -> Relaxation | None:
    """Rough if the deadline cuts it short, and None if there is no time for anything."""
    if deadline.passed:
        return None
    usable = on_whole_paths(part, np.ones_like(part.weights, bool) if allowed is None else allowed)
    if deadline.left < usable.sum() * _SET_UP_SECONDS_PER_VARIABLE:
        return None
    program = Program(part, usable)
    if program.size <= _MOST_FOR_SIMPLEX:
        primal, dual = _simplex(program, deadline)
    else:
        primal, dual = _first_order(program, deadline, tolerance, start)
    if len(primal) != program.size:
        return None
    shares, potentials = np.zeros_like(part.weights), np.zeros(part.end * part.ants)
    shares[usable], potentials[program.stops] = primal.clip(0, 1), dual[len(part.tails) :]
    return Relaxation(shares, np.maximum(-dual[: len(part.tails)], 0), potentials)


def _simplex(program: Program, deadline: Deadline) -> tuple[Floats, Floats]:
    solver = ModelSolverHelper("glop")
    solver.set_time_limit_in_seconds(solver_seconds(deadline))
    solver.solve(program.model())
    if solver.status() != SolveStatus.OPTIMAL:
        return np.empty(0), np.empty(0)
    return solver.variable_values(), solver.dual_values()


def _first_order(
    program: Program, deadline: Deadline, tolerance: float, start: Relaxation | None
) -> tuple[Floats, Floats]:
    lp = pdlp.QuadraticProgram()
    lp.objective_vector, lp.constraint_matrix = program.costs, program.matrix.tocsc()
    lp.constraint_lower_bounds, lp.constraint_upper_bounds = program.lower, program.upper
    lp.variable_lower_bounds = np.zeros(program.size)
    lp.variable_upper_bounds = np.full(program.size, np.inf)  # the rows imply 1
    settings = solvers_pb2.PrimalDualHybridGradientParams()
    ending = settings.termination_criteria
    ending.simple_optimality_criteria.eps_optimal_relative = tolerance
    ending.simple_optimality_criteria.eps_optimal_absolute = tolerance
    ending.time_sec_limit = solver_seconds(deadline)
    initial = None
    if start is not None:
        initial = pdlp.PrimalAndDualSolution()
        initial.primal_solution = start.shares[program.edges, program.ants]
        initial.dual_solution = np.append(-start.prices, start.potentials[program.stops])
    result = pdlp.primal_dual_hybrid_gradient(lp, settings, initial)
    return result.primal_solution, result.dual_solution


def solver_seconds(deadline: Deadline) -> float:
    """OR-Tools takes 0 for no limit, and overflows on a huge one."""
    return min(max(deadline.left, 0.001), 1e8)
