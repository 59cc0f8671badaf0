"""The solvers on the paper's synthetic graphs: precision, cost and run time."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from app.consensus.graph.solve import solve_paths
from app.consensus.graph.solvers.relaxation import relax
from app.consensus.graph.splitting import split
from app.consensus.model import Deadline
from app.research.experiments.findings import Effort, ExperimentTable, Tick
from app.research.simulation.junctions import Benchmark, generate_junctions, precision

Measure = Literal["precision", "cost", "time"]
_MEASURES = {
    "precision": ("Precision", "share of edges on the right path"),
    "cost": ("Cost", "share of the LP bound"),
    "time": ("Run time", "CPU seconds"),
}
_AXES = {"error": "P(error)", "steps": "steps", "ants": "ants"}
_FEW, _MANY = (2, 8), (15, 20)


class Trial(NamedTuple):
    """One solve. The first three are the measures; `time` is in CPU seconds."""

    precision: float
    cost: int
    time: float
    optimal: bool
    wall_seconds: float


@dataclass(frozen=True)
class Series:
    """One measure of some solvers, as one `varied` setting of `base` takes each of `values`."""

    measure: Measure
    varied: str
    values: Sequence[float]
    base: Benchmark
    effort: Effort
    crowds: Sequence[tuple[int, int]] = (_FEW,)

    @property
    def solvers(self) -> tuple[str, ...]:
        if self.measure == "precision":
            return "greedy", "lp-rounding", "vote"
        return "greedy", "lp-rounding", "ilp", *(["vote"] if self.measure == "time" else [])

    @property
    def solves(self) -> int:
        return len(self.values) * len(self.crowds) * len(self.solvers) * self.effort.runs

    def run(self, tick: Tick) -> list[ExperimentTable]:
        lines = [(solver, crowd) for crowd in self.crowds for solver in self.solvers]
        trials: dict[str, list[Trial]] = {solver: [] for solver in self.solvers}
        rows = [
            [x, *(self._mean(x, solver, crowd, trials[solver], tick) for solver, crowd in lines)]
            for x in self.values
        ]
        labels = [s if len(self.crowds) == 1 else f"{s}, {c[0]}-{c[1]} plays" for s, c in lines]
        (title, y_label), axis = _MEASURES[self.measure], _AXES[self.varied]
        name, title = f"{self.measure}-by-{self.varied}", f"{title} against {axis}"
        notes, log_y = list(self._notes(trials)), self.measure == "time"
        return [
            ExperimentTable(
                name, title, self._setting(), [axis, *labels], rows, 3, y_label, notes, log_y
            )
        ]

    def _mean(
        self, x: float, solver: str, crowd: tuple[int, int], trials: list[Trial], tick: Tick
    ) -> float:
        benchmark = replace(self.base, plays_per_ant=crowd, **{self.varied: x})  # type: ignore[arg-type]
        figures = []
        for seed in self.effort.seeds:
            trials.append(trial(benchmark, seed, solver, self.effort.time_limit))
            figure = getattr(trials[-1], self.measure)
            figures.append(figure / lp_bound(benchmark, seed) if self.measure == "cost" else figure)
            tick()
        return float(np.mean(figures))

    def _notes(self, trials: dict[str, list[Trial]]) -> Iterator[str]:
        """A figure from a search that was cut short says as much about the machine."""
        for solver, runs in trials.items():
            if solver == "ilp":
                proved = sum(run.optimal for run in runs)
                yield f"ilp proved its paths optimal in {proved} of {len(runs)} runs."
            elif cut := sum(run.wall_seconds >= self.effort.time_limit for run in runs):
                yield f"{solver} ran into the time limit in {cut} of {len(runs)} runs."

    def _setting(self) -> str:
        base, effort = self.base, self.effort
        fixed = {
            "ants": f"{base.ants} ants",
            "steps": f"{base.steps} steps",
            "error": f"P(error) {base.error}",
            "plays": "2-8 plays an ant" if len(self.crowds) == 1 else "",
        }
        facts = ", ".join(text for name, text in fixed.items() if text and name != self.varied)
        runs = f"Means of {effort.runs} runs" if effort.runs > 1 else "One run"
        return (
            f"Synthetic graphs: {facts}, meeting chance {base.meeting}. "
            f"{runs}, with a time limit of {effort.time_limit:g} s."
        )


def plan(effort: Effort) -> list[Series]:
    """The paper's settings. Its two plots of precision fit different meeting chances."""
    full = Benchmark(ants=8, steps=30) if effort.small else Benchmark()
    shares = (0.5, 1) if effort.small else (0.2, 0.4, 0.6, 0.8, 1)
    ants, steps = ([round(size * share) for share in shares] for size in (full.ants, full.steps))
    errors = (0.05, 0.2) if effort.small else (0.02, 0.05, 0.1, 0.2, 0.3)
    noisy = replace(full, error=0.2)
    return [
        Series("precision", "error", errors, full, effort, crowds=(_FEW, _MANY)),
        Series("precision", "steps", steps, replace(full, error=0.05, meeting=0.4), effort),
        Series("cost", "ants", ants, noisy, effort),
        Series("cost", "steps", steps, replace(noisy, ants=min(20, full.ants)), effort),
        Series("time", "ants", ants, noisy, effort),
        Series("time", "steps", steps, noisy, effort),
    ]


@cache
def trial(benchmark: Benchmark, seed: int, solver: str, time_limit: float) -> Trial:
    """Remembered, since several series share a trial."""
    graph, truth = generate_junctions(benchmark, seed)
    cpu, wall = time.process_time(), time.monotonic()
    solution = solve_paths(graph, solver, time_limit, seed)
    cpu, wall = time.process_time() - cpu, time.monotonic() - wall
    return Trial(precision(solution.paths, truth), solution.cost, cpu, solution.optimal, wall)


@cache
def lp_bound(benchmark: Benchmark, seed: int) -> float:
    """Solved apart and with no time limit, so that every solver is held to the same bound."""
    total = 0.0
    for piece in split(generate_junctions(benchmark, seed)[0]):
        relaxation = relax(piece.part, Deadline(), tolerance=1e-4)
        total += piece.part.bound(relaxation.prices if relaxation else None)
    return total
