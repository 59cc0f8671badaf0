"""Solves Simultaneous Consensus Paths with the solver of a given name."""

from collections.abc import Callable
from importlib import import_module

import numpy as np

from app.consensus.graph.part import Part
from app.consensus.graph.problem import Graph, Path, Solution
from app.consensus.graph.solvers import DEFAULT_SECONDS
from app.consensus.graph.solvers.vote import vote
from app.consensus.graph.splitting import split
from app.consensus.model import Deadline

PartSolver = Callable[[Part, Deadline, np.random.Generator], Solution]


def solve_paths(
    graph: Graph, solver: str, time_limit: float | None = None, seed: int = 0
) -> Solution:
    """The graph must be acyclic, and have room for an edge-disjoint path per ant."""
    if not len(graph.sources):
        return Solution([], 0, 0)
    if solver == "vote":
        return vote(graph)
    deadline = Deadline(DEFAULT_SECONDS if time_limit is None else time_limit)
    name = solver.replace("-", "_")
    solve_part: PartSolver = getattr(import_module(f"{__package__}.solvers.{name}"), name)
    pieces = split(graph)
    paths: list[Path] = [[] for _ in graph.sources]
    bounds = []
    for done, piece in enumerate(pieces):
        share = deadline.share(1 / (len(pieces) - done))
        found = solve_part(piece.part, share, np.random.default_rng(seed))
        bounds.append(found.bound)
        for ant, path in zip(piece.ants, found.paths, strict=True):
            paths[ant] = piece.expand(path)
    known = [bound for bound in bounds if bound is not None]
    return Solution(paths, graph.cost(paths), sum(known) if known == bounds else None)
