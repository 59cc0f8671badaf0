"""What one player's 1,000 plays at one spot add to the cost of `flow` on the usual colony.

python -m benchmarks.flow_repeats [CHECKOUT]

With another checkout of the project, the colony alone is also timed there, for comparison.
Times are CPU seconds of solving, the least of several rounds. Exits 1 if a target is missed.
"""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np

from app.consensus import Play
from app.research.simulation.colony import generate_colony
from app.research.simulation.crowd import Crowd
from app.research.simulation.habits import Profile
from app.research.simulation.scene import Scene

_REPEATS, _MOST_RATIO, _MOST_MEGABYTES = 1000, 5, 500
_NOISE = 1.1  # two timings of the same work differ by up to this ratio
_ROUNDS = 3
_HERE = Path(__file__).resolve().parents[1]
# Only the public API, which every checkout has. A child's `ru_maxrss` would start at its parent's.
_SOLVE = """
import pickle, sys, time
from pathlib import Path
from app.consensus import Play, Problem, solve
problem, seconds = Problem([Play(**fields) for fields in pickle.load(sys.stdin.buffer)]), []
for _ in range(5):
    started = time.process_time()
    solve(problem)
    seconds.append(time.process_time() - started)
print(min(seconds), int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1000)
"""


def _cost(plays: list[Play], checkout: Path) -> list[float]:
    """The seconds and peak megabytes of a fresh process, which imports `app` from the checkout."""
    names = "id", "player", "ant", "frames", "points"
    data = pickle.dumps([{name: getattr(play, name) for name in names} for play in plays])
    output = subprocess.check_output([sys.executable, "-c", _SOLVE], input=data, cwd=checkout)
    return [float(figure) for figure in output.split()]


def main() -> bool:
    scene, rng = Scene(), np.random.default_rng(1)
    truth = generate_colony(scene, seed=1).tracks(100)
    usual = list[Play](Crowd(truth, scene.ant_length, Profile(plays_per_ant=(5, 5)), 1).plays())

    def repeats(error: float, ants: int) -> list[Play]:
        clicks = rng.normal(truth.positions[0, 0], error, (_REPEATS, len(truth.frames), 2))
        return [
            Play(f"repeat {n}", "repeater", truth.names[n % ants], truth.frames, points)
            for n, points in enumerate(clicks)
        ]

    runs = {
        "the colony alone": (usual, _HERE),
        "1,000 equal plays": (usual + repeats(0, 1), _HERE),
        "1,000 that differ by 3 px": (usual + repeats(3, 1), _HERE),
        "1,000 that differ by 20 px": (usual + repeats(20, 1), _HERE),
        "the same, under all 50 names": (usual + repeats(20, scene.ants), _HERE),
    }
    here = len(runs)
    runs |= {f"the colony alone, in {other}": (usual, Path(other)) for other in sys.argv[1:]}
    costs = np.min([[_cost(*run) for run in runs.values()] for _ in range(_ROUNDS)], axis=0)
    ratios = costs[:, 0] / costs[0, 0]
    print("| plays | seconds | times the first | peak MB |")
    for name, (seconds, megabytes), ratio in zip(runs, costs, ratios, strict=True):
        print(f"| {name} | {seconds:.3f} | {ratio:.2f} | {megabytes:.0f} |")
    is_cheap = ratios[:here].max() <= _MOST_RATIO and costs[:here, 1].max() <= _MOST_MEGABYTES
    return bool(is_cheap and (ratios[here:] * _NOISE >= 1).all())


if __name__ == "__main__":
    sys.exit(not main())
