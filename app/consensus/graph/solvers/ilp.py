"""The paper's integer program, started from the best solution that the LP's prices lead to."""

import numpy as np
from ortools.linear_solver.python.model_builder_helper import ModelSolverHelper, SolveStatus

from app.consensus.graph.part import Part
from app.consensus.graph.problem import Mask, Solution
from app.consensus.graph.solvers.greedy import greedy
from app.consensus.graph.solvers.program import Program, on_whole_paths
from app.consensus.graph.solvers.relaxation import relax, solver_seconds
from app.consensus.graph.solvers.swaps import swap_stretches
from app.consensus.graph.solvers.sweep import beam_search
from app.consensus.model import Deadline, Floats

_LP_TOLERANCE = 1e-4
_BEAM_WIDTHS = (100, 1_000, 8_000, 40_000)
_MAX_BEAM_STATES = 40_000_000  # width times edges; the way back through them takes 240 MB
_VARIABLES_PER_SECOND = 3_000  # SCIP overruns a limit that is too short for its first steps
_MOST_FOR_FLOATS = 1e6  # past this cost SCIP's tolerances could hide a better solution


def ilp(part: Part, deadline: Deadline, rng: np.random.Generator) -> Solution:
    start = swap_stretches(part, greedy(part, deadline, rng), deadline)
    best = part.solution(start.paths, part.bound())
    if not best.optimal and (relaxation := relax(part, deadline.share(0.5), _LP_TOLERANCE)):
        bound = min(part.bound(relaxation.prices), part.bound())
        best = _widen(part, part.solution(best.paths, bound), relaxation.prices, deadline)
        if not best.optimal and not deadline.passed:
            best = branch_and_bound(part, best, relaxation.prices, deadline)
    return part.solution(best.paths, best.cost) if best.optimal else best


def _widen(part: Part, best: Solution, prices: Floats, deadline: Deadline) -> Solution:
    """Ever wider beam searches, up to a width that suits the size of the problem."""
    for width in _BEAM_WIDTHS:
        if best.optimal or width > min(part.weights.size, _MAX_BEAM_STATES / len(part.tails)):
            break
        found = beam_search(part, best, prices, width, deadline)
        best = part.solution(swap_stretches(part, found, deadline).paths, best.bound)
    return best


def branch_and_bound(part: Part, known: Solution, prices: Floats, deadline: Deadline) -> Solution:
    chosen = np.zeros_like(part.weights, bool)
    for ant, path in enumerate(known.paths):
        chosen[path, ant] = True
    usable = on_whole_paths(part, chosen | _could_improve(part, known, prices))
    if usable.sum() > deadline.left * _VARIABLES_PER_SECOND:
        return known
    program, bound = Program(part, usable), part.bound(prices)
    model = program.model()
    for variable, value in enumerate(chosen[usable].tolist()):
        model.set_var_integrality(variable, True)
        model.add_hint(variable, float(value))
    solver = ModelSolverHelper("scip" if bound < _MOST_FOR_FLOATS else "sat")
    solver.set_solver_specific_parameters(
        "limits/gap = 0\nmisc/catchctrlc = FALSE" if bound < _MOST_FOR_FLOATS else "num_workers: 1"
    )
    solver.set_time_limit_in_seconds(solver_seconds(deadline.share(0.95)))
    solver.solve(model)
    if solver.status() not in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE):
        return known
    chosen[usable] = solver.variable_values() > 0.5
    found = part.solution([np.flatnonzero(edges).tolist() for edges in chosen.T])
    best = max(known, found, key=lambda solution: solution.cost)
    if solver.status() == SolveStatus.OPTIMAL:
        return part.solution(best.paths, best.cost)
    bounds = (known.bound or bound, -solver.best_objective_bound())
    return part.solution(best.paths, min(bounds) if bounds[1] > best.cost else bounds[0])


def _could_improve(part: Part, known: Solution, prices: Floats) -> Mask:
    """The (edge, ant) pairs whose use does not pull the bound down to the known cost."""
    through = part.best_through(part.weights - prices[:, None])
    return np.asarray(part.bound(prices) - (through.max(axis=0) - through) > known.cost + 0.5)
