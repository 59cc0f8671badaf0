"""Campaigns with `auto_track` on a rendered colony of the paper's size, with simulated players.

The computer follows the playable copy in parts, as the workers do, and the service's own planner
hands out the plays until it retires the video. Exits 1 if a target is missed.
"""

import argparse
import sys
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from app.analysis.accuracy import LOST_BEYOND
from app.analysis.dense import DenseTracks
from app.analysis.spans import find_spans
from app.consensus.model import ConsensusWithoutTracker, Floats, JoinedTracks
from app.consensus.tracklets import join_tracklets
from app.formats.video.frames import copy_frames
from app.formats.video.transcoding import transcode
from app.research.simulation.colony import Colony, first_sightings, generate_colony
from app.research.simulation.crowd import Crowd
from app.research.simulation.habits import PROFILES
from app.research.simulation.rendering import render_colony
from app.research.simulation.scene import CLUTTERED_NEST, Look, Scene
from app.services.videos.following.job import PART_FRAMES
from app.vision.parts import LEAD_FRAMES, follow_part, join_parts, plan_parts
from app.vision.readability import read_ants
from benchmarks.campaign_driver import Driver
from benchmarks.campaign_kinds import PAPER_CLICKS, default_rules

SCENE = Scene(frame_count=9901)  # 50 ants of 60 px in 960x540, as in the paper
LOOKS = {"plain": Look(), "painted": Look(painted=0.5, variety=0.08)}
_STEP, _SURE, _ROUND = 100, 0.9, 200
_MOST_LOST, _MOST_CLICKS, _MORE_CLICKS = 0.002, 0.1, 1.1


class Outcome(NamedTuple):
    """Shares are of all frames' points. One that is missing counts as lost."""

    clicks: int
    lost: float
    sure: float
    lost_of_sure: float


def computer_tracks(colony: Colony, look: Look, seed: int) -> JoinedTracks | None:
    """None where the computer steps back."""
    scene, starts = colony.scene, first_sightings(colony.tracks(_STEP))
    with TemporaryDirectory() as folder:
        film, path = Path(folder) / "film.mp4", Path(folder) / "colony.mp4"
        render_colony(colony, film, seed, look)
        transcode(film, path, Path(folder) / "still.jpg", lambda share: None)
        size = scene.width, scene.height
        reading = read_ants(partial(copy_frames, path), starts, size, scene.ant_length)
        if reading.obstacle:
            return None
        bounds, parts = plan_parts(0, scene.frame_count - 1, PART_FRAMES), []
        for first, last in bounds:
            lead = max(first - LEAD_FRAMES, 0)
            frames = islice(copy_frames(path, lead), last + 1 - lead)
            parts.append(follow_part(frames, reading.appearance, starts))
    return join_tracklets(join_parts(parts, bounds, scene.ant_length), scene.ant_length)


def new_driver(colony: Colony, tracker: JoinedTracks | None, profile: str, seed: int) -> Driver:
    scene, truth = colony.scene, colony.tracks(_STEP)
    crowd = Crowd(truth, scene.ant_length, PROFILES[profile], seed, (scene.width, scene.height))

    def follow(x: float, y: float, first: int, last: int, player: int) -> Floats:
        return crowd.follow(x, y, first * _STEP, last * _STEP, player).points

    starts, rng = first_sightings(truth), np.random.default_rng([seed, 1])
    rules = default_rules(adaptive=True)
    return Driver(rules, truth.frames, starts, follow, crowd.profile.players, rng, tracker)


def score(driver: Driver, colony: Colony) -> Outcome:
    result, truth, length = driver.result, colony.tracks(), colony.scene.ant_length
    spans = None
    if isinstance(driver.tracker, JoinedTracks) and not isinstance(result, ConsensusWithoutTracker):
        spans = find_spans(result, driver.tracker, length)
    rows = np.array([result.names.index(name) for name in truth.names])
    points = DenseTracks(result, length, spans).at(truth.frames, rows)
    is_true = np.isfinite(truth.positions[..., 0])
    errors = np.linalg.norm(points.positions - truth.positions, axis=2)[is_true]
    is_lost, is_sure = ~(errors <= LOST_BEYOND * length), points.confidence[is_true] >= _SURE
    shares = is_lost.mean(), is_sure.mean(), is_lost[is_sure].mean()
    return Outcome(driver.clicks, *map(float, shares))


def run(driver: Driver, colony: Colony) -> Outcome:
    while driver.play_round(PAPER_CLICKS, _ROUND if driver.tracker else 4 * _ROUND):
        pass
    return score(driver, colony)


def _print(name: str, outcomes: list[Outcome]) -> Outcome:
    mean, most = Outcome(*np.mean(outcomes, axis=0)), Outcome(*np.max(outcomes, axis=0))
    print(
        f"| {name} | {mean.clicks:,.0f} ({mean.clicks / PAPER_CLICKS:.1%}) | {most.clicks:,.0f} "
        f"| {100 * mean.lost:.3f} | {100 * most.lost:.3f} | {100 * mean.sure:.1f} "
        f"| {100 * mean.lost_of_sure:.3f} |"
    )
    return mean


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.following_campaign", description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=(201, 206), metavar=("FIRST", "LAST"))
    parser.add_argument("--profile", choices=("paper", "hard", "wild"), default="paper")
    parser.add_argument("--look", choices=LOOKS, default="plain")
    options = parser.parse_args()
    alone, helped, cluttered, without = (list[Outcome]() for _ in range(4))
    for seed in range(options.seeds[0], options.seeds[1] + 1):
        colony = generate_colony(SCENE, seed)
        tracker = computer_tracks(colony, LOOKS[options.look], seed)
        driver = new_driver(colony, tracker, options.profile, seed)
        if driver.tracker is not None:
            alone.append(score(driver, colony))
        helped.append(run(driver, colony))
        without.append(run(new_driver(colony, None, options.profile, seed), colony))
        # It decides from the listed frame, so the rest is filmed only if it does not step back.
        beginning = replace(colony, scene=replace(SCENE, frame_count=_STEP + 1))
        unreadable = computer_tracks(beginning, CLUTTERED_NEST, seed)
        unreadable = unreadable and computer_tracks(colony, CLUTTERED_NEST, seed)
        cluttered.append(run(new_driver(colony, unreadable, options.profile, seed), colony))
    print("| campaign | clicks | most | lost % | most | sure % | lost % of sure |")
    if alone:
        _print("the computer alone", alone)
    ours = _print("the computer and players", helped)
    plain, hard = _print("players only", without), _print("auto_track, cluttered nest", cluttered)
    targets = {
        "at most 0.2% lost": ours.lost <= _MOST_LOST,
        "at most 10% of the paper's clicks": ours.clicks <= _MOST_CLICKS * PAPER_CLICKS,
        "cluttered: no more lost than players only": hard.lost <= plain.lost,
        "cluttered: at most 10% more clicks": hard.clicks <= _MORE_CLICKS * plain.clicks,
    }
    for target, is_met in targets.items():
        print(f"{'met' if is_met else 'MISSED'}: {target}")
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
