"""`flow` between the local median and an oracle, and its confidence against its accuracy.

python -m benchmarks.flow_accuracy [FIRST_SEED LAST_SEED]

Every seed has a crowd of its own, on the paper's colony and on generated ones. The oracle is told
which ant each click was on. Then come scenes unlike that crowd, and the real plays.
Exits 1 if a target is missed.
"""

import sys
from collections.abc import Iterator
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np

from app.analysis.accuracy import LOST_BEYOND, measure_accuracy
from app.consensus import Parameters, Problem, Tracks, solve
from app.consensus.model import Floats
from app.formats.plays import read_plays
from app.formats.source import Source
from app.formats.tracks import read_tracks
from app.research.simulation import stress
from app.research.simulation.colony import generate_colony
from app.research.simulation.crowd import Crowd
from app.research.simulation.habits import PROFILES
from app.research.simulation.scene import Scene

_REAL = Path(__file__).resolve().parents[2] / "shared/data/colony05"
_FRAME_STEP, _SURE = 100, 0.9
_BANDS = (0, 0.3, 0.6, 0.9, 0.99, 0.999, np.inf)
_COLONIES = {
    "usual": Scene(),
    "15 ants of 30 px": Scene(ants=15, ant_length=30).at_density(0.3),
    "120 ants of 100 px": Scene(ants=120, ant_length=100).at_density(0.3),
    "twice as dense": Scene().at_density(0.7),
    "a third as dense": Scene().at_density(0.12),
    "twice as fast": Scene(speed=0.4),
    "seldom resting": Scene(resting=0.3),
    "coming and going": Scene(leaving=0.3, late=0.15),
}
_PAPERS = "the paper's"
_CASES = [(_PAPERS, crowd) for crowd in PROFILES if _REAL.exists()]
_CASES += [("usual", crowd) for crowd in PROFILES]
_CASES += [(colony, "paper") for colony in _COLONIES if colony != "usual"]


def _colony(name: str, seed: int) -> tuple[Tracks, float]:
    if name == _PAPERS:
        return read_tracks(Source.from_path(_REAL / "truth.csv")), 60
    return generate_colony(_COLONIES[name], seed).tracks(_FRAME_STEP), _COLONIES[name].ant_length


def _trial(colony: str, profile: str, seed: int) -> Iterator[Floats]:
    """Per point in view: whether the median, flow and the oracle lost it; flow's confidence."""
    truth, length = _colony(colony, seed)
    crowd = Crowd(truth, length, PROFILES[profile], seed)
    plays = crowd.plays()
    median, flow = (solve(Problem(plays), Parameters(name, length)) for name in ("median", "flow"))
    for result in (median, flow, crowd.oracle(plays)):
        errors = measure_accuracy(result, truth, length).errors
        yield (errors[np.isfinite(errors)] > LOST_BEYOND * length).astype(np.float64)
    scored = measure_accuracy(flow, truth, length)
    yield flow.confidence[[flow.names.index(ant) for ant in scored.ants]][
        np.isfinite(scored.errors)
    ]


def _simulated(seeds: range) -> bool:
    print("| colony | crowd | median's lost | flow's | oracle's | of the way | flagged | of lost |")
    reached, points = True, []
    for colony, profile in _CASES:
        trials = [np.array(list(_trial(colony, profile, seed))) for seed in seeds]
        *losses, confidence = np.hstack(trials)
        median, flow, oracle = np.mean(losses, axis=1)
        way, flagged = (median - flow) / (median - oracle), ~(confidence >= _SURE)
        caught = f"{flagged[losses[1] > 0].mean():.0%}" if flow else "none lost"
        lost = f"{median:.2%} | {flow:.2%} | {oracle:.2%} | {way:.0%}"
        print(f"| {colony} | {profile} | {lost} | {flagged.mean():.1%} | {caught} |", flush=True)
        reached &= way >= (0.65 if profile == "hard" else 0.85)
        points.append([confidence, 1 - losses[1]])
    _calibration(*np.hstack(points))
    return bool(reached)


def _calibration(confidence: Floats, right: Floats) -> None:
    print("\n| confidence | points | mean stated | observed on their ant |")
    for low, high in pairwise(_BANDS):
        band = (confidence >= low) & (confidence < high)
        if band.any():
            shares = f"{confidence[band].mean():.2%} | {right[band].mean():.2%}"
            print(f"| {low} to {min(high, 1)} | {band.sum():,} | {shares} |")


def scene_points(scene: str, seeds: range, method: str = "flow") -> Floats:
    """(2, points in view): whether each was lost or unknown, and whether it was sure."""
    points = []
    for seed in seeds:
        truth, plays = stress.SCENES[scene](np.random.default_rng(seed))
        result = solve(Problem(plays, truth.frames), Parameters(method, stress.ANT_LENGTH))
        error = np.linalg.norm(result.positions - truth.positions, axis=2) / stress.ANT_LENGTH
        in_view = np.isfinite(truth.positions[..., 0])
        points.append(np.array([~(error <= LOST_BEYOND), result.confidence >= _SURE])[:, in_view])
    return np.hstack(points).astype(np.float64)


def _scenes(seeds: range) -> None:
    print("\n| scene | median's lost | flow's | sure | of the sure, lost |")
    for scene in stress.SCENES:
        median, (lost, sure) = scene_points(scene, seeds, "median")[0], scene_points(scene, seeds)
        shares = f"{sure.mean():.0%} | {lost @ sure / max(sure.sum(), 1):.2%}"
        print(f"| {scene} | {median.mean():.2%} | {lost.mean():.2%} | {shares} |")


def _real() -> bool:
    if not _REAL.exists():
        print("\nreal plays skipped: ../shared/data/colony05 is not here")
        return True
    plays = read_plays(Source.from_path(_REAL / "plays.csv"))
    truth = read_tracks(Source.from_path(_REAL / "truth.csv"))
    players, reached = sorted({play.player for play in plays}), True
    print("\n| real players | groups | median's mean RMSE | flow's | flow's worst ratio to it |")
    for size in (5, 4, 3, 2):
        errors = []
        for group in combinations(players, size):
            problem = Problem([play for play in plays if play.player in group])
            results = (solve(problem, Parameters(name)) for name in ("median", "flow"))
            errors.append([measure_accuracy(result, truth, 60).mean_rmse for result in results])
        median, flow = np.transpose(errors)
        worst = (flow / median).max()
        print(f"| {size} | {len(flow)} | {median.mean():.2f} | {flow.mean():.2f} | {worst:.2f} |")
        reached &= size == 2 or worst <= (1 if size == 5 else 1.03)
    return bool(reached)


if __name__ == "__main__":
    first, last = map(int, sys.argv[1:] or (1, 10))
    reached = _simulated(range(first, last + 1))
    _scenes(range(first, last + 1))
    sys.exit(not all([reached, _real()]))
