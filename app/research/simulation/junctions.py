"""The paper's synthetic benchmark: ants that meet in pairs, and plays that slip at the meetings."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from app.consensus.graph.problem import Graph, Path, Walk
from app.consensus.model import Ints


@dataclass(frozen=True)
class Benchmark:
    """`error` is the chance that a play leaves a meeting with the wrong ant."""

    ants: int = 50
    steps: int = 100
    plays_per_ant: tuple[int, int] = (2, 8)
    error: float = 0.1
    meeting: float = 0.2


def generate_junctions(benchmark: Benchmark, seed: int = 0) -> tuple[Graph, Ints]:
    """A graph, and the (ants, steps - 1) edges of its true paths."""
    rng = np.random.default_rng(seed)
    partners = _partners(benchmark, rng)
    steps, ants = partners.shape
    # Vertices and edges are numbered at random, so that no tie-break can favour the truth.
    cells = np.arange(steps)[:, None] * ants + np.minimum(partners, np.arange(ants))
    vertices = rng.permutation(cells.size)[cells].T
    truth = rng.permutation(ants * (steps - 1)).reshape(ants, steps - 1)
    tails, heads = np.empty((2, truth.size), np.int64)
    tails[truth], heads[truth] = vertices[:, :-1], vertices[:, 1:]
    fewest, most = benchmark.plays_per_ant
    asked = np.repeat(np.arange(ants), rng.integers(fewest, most + 1, ants))
    walked = truth[_followed(asked, partners, benchmark.error, rng), np.arange(steps - 1)]
    entries = (np.ones(walked.size, np.int64), (walked.ravel(), np.repeat(asked, steps - 1)))
    weights = csr_array(entries, shape=(truth.size, ants))
    walks = [Walk(ant, edges) for ant, edges in zip(asked.tolist(), walked.tolist(), strict=True)]
    return Graph(vertices[:, 0], tails, heads, weights, walks), truth


def precision(paths: list[Path], truth: Ints) -> float:
    """The share of edges that are on the right ant's path."""
    return float((np.array(paths) == truth).mean())


def _partners(benchmark: Benchmark, rng: np.random.Generator) -> Ints:
    """(steps, ants): whom each ant meets, or itself. No pair meets twice running."""
    partners = np.tile(np.arange(benchmark.ants), (benchmark.steps, 1))
    for step in range(1, benchmark.steps - 1):
        one, other = rng.permutation(benchmark.ants)[benchmark.ants % 2 :].reshape(2, -1)
        meet = (rng.random(len(one)) < benchmark.meeting) & (partners[step - 1, one] != other)
        partners[step, one[meet]], partners[step, other[meet]] = other[meet], one[meet]
    return partners


def _followed(asked: Ints, partners: Ints, error: float, rng: np.random.Generator) -> Ints:
    """(plays, steps - 1): the ant that each play is on as it leaves each step."""
    followed = [asked]
    for met in partners[1:-1]:
        slips = rng.random(len(asked)) < error
        followed.append(np.where(slips, met[followed[-1]], followed[-1]))
    return np.column_stack(followed)
