"""The campaigns that are compared, on the paper's colony with the shared simulated crowd."""

import importlib
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from app.analysis.accuracy import Accuracy, measure_accuracy
from app.consensus import Tracks
from app.formats.source import Source
from app.formats.tracks import read_tracks
from app.research.simulation.colony import first_sightings
from app.services.campaigns.assignments.planning.model import Rules
from app.services.campaigns.assignments.state import rules_of
from app.services.videos.schemas import VideoSettings
from app.storage.tables.videos import Video
from benchmarks.campaign_driver import Driver
from benchmarks.campaign_trackers import swapping_tracker

SHARED = Path(__file__).resolve().parents[2] / "shared"
PAPER_CLICKS = 252 * 99
ANT_LENGTH = 60
# Clicks from one consensus to the next, at most. An even campaign asks the same either way.
_ROUND, _EVEN_ROUND = 400, 1200


@dataclass(frozen=True)
class Kind:
    name: str
    adaptive: bool = True
    tracker: str | None = None


ADAPTIVE = Kind("adaptive")
EVEN = Kind("even", adaptive=False)
REAL_TRACKER = Kind("real tracker", tracker="real")
SWAPPING_TRACKER = Kind("simulated tracker", tracker="swapping")


@cache
def colony_file(name: str) -> Tracks:
    return read_tracks(Source.from_path(SHARED / "data/colony05" / name))


def score(tracks: Tracks) -> Accuracy:
    return measure_accuracy(tracks, colony_file("truth.csv"), ANT_LENGTH)


def default_rules(adaptive: bool) -> Rules:
    """What the service makes of a video with a quota of 2 and no other setting changed."""
    settings = VideoSettings(
        frame_step=100, ant_length=ANT_LENGTH, min_submissions=2, adaptive=adaptive
    )
    measures = {"width": 960, "height": 540, "fps": 29.97, "frame_count": 9901}
    return rules_of(Video(**settings.model_dump(), **measures))


def new_driver(kind: Kind, profile: str, seed: int) -> Driver:
    """Only the crowd and the simulated tracker get the truth; the planner, its first frame."""
    if (bench := str(SHARED / "bench")) not in sys.path:
        sys.path.append(bench)
    shared, truth = importlib.import_module("crowd"), colony_file("truth.csv")
    crowd = shared.Crowd(truth.positions, ANT_LENGTH, shared.PROFILES[profile], seed)
    tracker = None
    if kind.tracker == "real":
        tracker = colony_file("tracker.csv")
    elif kind.tracker == "swapping":
        tracker = swapping_tracker(truth, ANT_LENGTH, np.random.default_rng([seed, 2]))
    return Driver(
        rules=default_rules(kind.adaptive),
        frames=truth.frames,
        starts=first_sightings(truth),
        follow=crowd.follow,
        players=crowd.profile.players,
        rng=np.random.default_rng([seed, 1]),
        tracker=tracker,
    )


def rounds(driver: Driver, budget: int) -> Iterator[None]:
    """Until the video retires or the budget is spent. An even campaign raises its quota instead."""
    while True:
        while driver.play_round(budget, _ROUND if driver.rules.adaptive else _EVEN_ROUND):
            yield
        if driver.rules.adaptive or not driver.plan().is_done:
            return
        driver.rules = replace(driver.rules, quota=driver.rules.quota + 1)
