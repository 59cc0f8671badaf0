"""The solvers at the paper's largest size: 50 ants, 100 steps, 2-8 plays, meeting chance 0.2.

python -m benchmarks.paths [SEEDS]

SEEDS is for the solvers that search; greedy and vote always get 20. Exits 1 if a target is missed.
"""

import sys

import numpy as np

from app.research.experiments.solvers import lp_bound, trial
from app.research.simulation.junctions import Benchmark

_SECONDS = 30


def _precisions() -> bool:
    print("| plays | P(error) | greedy's precision | vote's |")
    means = {}
    for plays, error in (((2, 8), 0.05), ((2, 8), 0.1), ((2, 8), 0.2), ((15, 20), 0.2)):
        benchmark, cells = Benchmark(plays_per_ant=plays, error=error), []
        for solver in ("greedy", "vote"):
            runs = [trial(benchmark, seed, solver, _SECONDS).precision for seed in range(1, 21)]
            means[solver, error] = np.mean(runs)
            cells.append(f"{np.mean(runs):.3f} (sd {np.std(runs):.3f})")
        print(f"| {plays[0]}-{plays[1]} | {error} | {' | '.join(cells)} |", flush=True)
    return bool(abs(means["greedy", 0.1] - 0.57) < 0.1 and means["vote", 0.1] >= 0.95)


def _costs(seeds: int) -> bool:
    print("\n| seed | solver | share of the LP bound at P(error) 0.2 | seconds | CPU seconds |")
    benchmark, reached = Benchmark(error=0.2), True
    for seed in range(1, seeds + 1):
        for solver in ("greedy", "lp-rounding", "ilp"):
            run = trial(benchmark, seed, solver, _SECONDS)
            share = run.cost / lp_bound(benchmark, seed)
            times = f"{run.wall_seconds:.1f} | {run.time:.1f}"
            print(f"| {seed} | {solver} | {share:.3f} | {times} |", flush=True)
            reached &= solver != "ilp" or share >= 0.95
    return reached


if __name__ == "__main__":
    sys.exit(not all([_precisions(), _costs(int(sys.argv[1]) if len(sys.argv) > 1 else 3)]))
