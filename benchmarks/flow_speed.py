"""How the time and memory of `flow` grow with the video's length and with its ants.

python -m benchmarks.flow_speed

Times are CPU seconds of solving, the least of several rounds. Exits 1 if a target is missed.
"""

import resource
import sys
import time
from multiprocessing import get_context

from app.consensus import Parameters, Problem, solve
from app.research.simulation.colony import generate_colony
from app.research.simulation.crowd import Crowd
from app.research.simulation.habits import Profile
from app.research.simulation.scene import Scene

_FRAME_STEP, _ROUNDS = 100, 2
_SIZES = {"paper": (50, 100), "longer": (50, 1000), "wider": (500, 100), "hour": (200, 1080)}


def _problem(ants: int, steps: int) -> Problem:
    """Five plays an ant, in a nest as crowded as the paper's."""
    scene = Scene(ants=ants, frame_count=steps * _FRAME_STEP).at_density(Scene().density)
    truth = generate_colony(scene, seed=1).tracks(_FRAME_STEP)
    return Problem(Crowd(truth, scene.ant_length, Profile(plays_per_ant=(5, 5)), seed=1).plays())


def _seconds(problem: Problem, method: str = "flow") -> float:
    started = time.process_time()
    solve(problem, Parameters(method))
    return time.process_time() - started


def _peak_megabytes(problem: Problem) -> float:
    """Of the whole process, with its libraries and the plays."""
    solve(problem)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def main() -> bool:
    # A child inherits its parent's peak, so the children come from a server that stays small.
    with get_context("forkserver").Pool(1, maxtasksperchild=1) as pool:
        problems = {name: _problem(*size) for name, size in _SIZES.items()}
        memory = {name: pool.apply(_peak_megabytes, (problems[name],)) for name in problems}
    runs = [(name, "flow") for name in problems] + [("paper", "greedy")]
    rounds = [[_seconds(problems[name], method) for name, method in runs] for _ in range(_ROUNDS)]
    *least, greedy = map(min, zip(*rounds, strict=True))
    seconds = dict(zip(problems, least, strict=True))
    ratio = {name: seconds[name] / seconds["paper"] for name in problems}

    print("| ants | steps | plays | seconds | times the first | peak MB |")
    for name, (ants, steps) in _SIZES.items():
        cost = f"{seconds[name]:.2f} | {ratio[name]:.1f} | {memory[name]:.0f}"
        print(f"| {ants} | {steps:,} | {len(problems[name].plays):,} | {cost} |")
    print(f"\ngreedy, with its clustering, takes {greedy:.2f} s on the first")
    return (
        seconds["paper"] <= max(0.2, greedy)
        and ratio["longer"] <= 12
        and ratio["wider"] <= 15
        and max(memory[name] for name in ("paper", "longer", "wider")) < 1000
    )


if __name__ == "__main__":
    sys.exit(not main())
