"""Lists the consensus methods, and runs one by its name."""

from collections.abc import Callable
from importlib import import_module

from app.consensus.model import Consensus, Parameters, Problem
from app.consensus.pins import solve_around_pins
from app.errors import InvalidInput

Method = Callable[[Problem, Parameters], Consensus]

# Imported on first use: the API needs the names, but not the solvers' start-up time.
_METHODS = {
    "flow": "flow.method:flow",
    "mean": "local.pointwise:mean",
    "median": "local.pointwise:median",
    "frechet": "local.frechet:frechet",
    "homotopy": "local.homotopy:homotopy",
    "buffer": "local.buffer:buffer",
    "greedy": "graph.method:global_consensus",
    "lp-rounding": "graph.method:global_consensus",
    "ilp": "graph.method:global_consensus",
    "exact": "graph.method:global_consensus",
}
METHOD_NAMES = tuple(_METHODS)


def solve(problem: Problem, parameters: Parameters | None = None) -> Consensus:
    """Compute one track per ant. The same problem and parameters give the same result."""
    parameters = parameters or Parameters()
    if parameters.method not in _METHODS:
        known = ", ".join(METHOD_NAMES)
        raise InvalidInput(f"no method {parameters.method!r}; choose from {known}", field="method")
    method = load_method(parameters.method)
    if parameters.method == "flow":
        return solve_around_pins(lambda weighed: method(weighed, parameters), problem)
    return method(problem, parameters)


def load_method(name: str) -> Method:
    module, function = _METHODS[name].split(":")
    method: Method = getattr(import_module(f"{__package__}.{module}"), function)
    return method
