"""The tracks and plays on which the methods are compared."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from app.consensus.model import Play, Tracks
from app.errors import InvalidInput
from app.research.experiments.findings import Effort
from app.research.simulation.colony import generate_colony
from app.research.simulation.crowd import Crowd
from app.research.simulation.scene import Scene

_STEPS = 100  # as in the paper's video


@dataclass(frozen=True, eq=False)
class Case:
    truth: Tracks
    plays: Sequence[Play]


def generated_cases(effort: Effort, ant_length: float) -> list[Case]:
    ants, frames = (6, 2_000) if effort.small else (50, 10_000)
    scene = Scene(ants, ant_length=60, frame_count=frames).at_density(Scene().density)
    cases = []
    for seed in effort.seeds:
        tracks = generate_colony(scene, seed).tracks(frame_step=100)
        truth = Tracks(tracks.names, tracks.frames, tracks.positions * ant_length / 60)
        cases.append(Case(truth, Crowd(truth, ant_length, seed=seed).plays()))
    return cases


def crowd_cases(truth: Tracks, effort: Effort, ant_length: float) -> list[Case]:
    """Simulated players on given tracks, which are thinned out to about 100 steps."""
    every = max(len(truth.frames) // _STEPS, 1)
    truth = Tracks(truth.names, truth.frames[::every], truth.positions[:, ::every])
    if not np.isfinite(truth.positions).any():
        raise InvalidInput("it has no position to follow")
    return [Case(truth, Crowd(truth, ant_length, seed=seed).plays()) for seed in effort.seeds]


def given_case(truth: Tracks, plays: Sequence[Play]) -> Case:
    """The truth is cut down to the ants that were played, so that a tracker is scored on those."""
    played = {play.ant for play in plays}
    rows = [row for row, name in enumerate(truth.names) if name in played]
    steps = np.isin(truth.frames, np.concatenate([play.frames for play in plays]))
    positions = truth.positions[rows][:, steps]
    if not np.isfinite(positions).any():
        raise InvalidInput("it has no position for any ant and frame of the plays")
    return Case(Tracks(tuple(truth.names[r] for r in rows), truth.frames[steps], positions), plays)


def named_as_truth(tracker: Tracks, truth: Tracks, ant_length: float) -> Tracks:
    """Give each ant the track that is on it when it first appears, whatever that is called."""
    frames, theirs, ours = np.intersect1d(tracker.frames, truth.frames, return_indices=True)
    distance = np.full((len(truth.names), len(tracker.names)), ant_length)
    for ant, positions in enumerate(truth.positions[:, ours]):
        for step in np.flatnonzero(np.isfinite(positions[:, 0]))[:1]:
            apart = np.linalg.norm(tracker.positions[:, theirs[step]] - positions[step], axis=1)
            distance[ant] = np.fmin(apart, ant_length)
    ants, tracks = linear_sum_assignment(distance)
    near = distance[ants, tracks] < ant_length
    if not near.any():
        raise InvalidInput("none of its tracks starts on an ant of the truth, in the same frame")
    names = tuple(truth.names[ant] for ant in ants[near])
    return Tracks(names, frames, tracker.positions[tracks[near]][:, theirs])
