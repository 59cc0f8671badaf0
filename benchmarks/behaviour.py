"""What a click every few seconds costs in positions, activity and contacts.

Simulated players click on generated colonies. The analysis of their consensus is set against the
same analysis of the truth in every frame.
"""

from collections import defaultdict
from typing import Any

import click
import numpy as np
from scipy.stats import spearmanr

from app.analysis.activity import measure_activity
from app.analysis.contacts import find_contacts
from app.analysis.dense import DenseTracks
from app.analysis.recording import Recording
from app.analysis.table import FigureTable
from app.consensus import Consensus, Parameters, Problem, Tracks, solve
from app.research.simulation.colony import first_sightings, generate_colony
from app.research.simulation.crowd import Crowd
from app.research.simulation.scene import Scene

STEPS = (25, 50, 100, 200)
LONG_SECONDS = 5
SURE = 0.9


def as_result(truth: Tracks) -> Consensus:
    ones = np.ones(truth.positions.shape[:2])
    return Consensus(truth.names, truth.frames, truth.positions, ones, ones.astype(np.int64))


def overlap(these: FigureTable, others: FigureTable) -> np.ndarray:
    """For each of these contacts, whether the same pair has one of the others at that time."""
    spans: dict[tuple[str, str], list[dict[str, Any]]] = defaultdict(list)
    for other in others.rows():
        spans[other["ant_a"], other["ant_b"]].append(other)
    return np.array(
        [
            any(
                other["first_frame"] <= one["last_frame"]
                and one["first_frame"] <= other["last_frame"]
                for other in spans[one["ant_a"], one["ant_b"]]
            )
            for one in these.rows()
        ]
    )


def path_length(tracks: Tracks) -> float:
    return float(np.nansum(np.linalg.norm(np.diff(tracks.positions, axis=1), axis=2)))


def compare(result: Consensus, truth: Consensus, video: Recording) -> dict[str, float]:
    points = DenseTracks(result, video.ant_length).at(truth.frames)
    errors = np.linalg.norm(points.positions - truth.positions, axis=2)
    ours, true = measure_activity(result, video), measure_activity(truth, video)
    found, real = find_contacts(result, video), find_contacts(truth, video)
    is_found, is_real = overlap(real, found), overlap(found, real)
    is_sure = found["confidence"] >= SURE
    is_long = real["duration_s"] >= LONG_SECONDS
    return {
        "position error, median, px": np.nanmedian(errors),
        "position error, 99th percentile, px": np.nanquantile(errors, 0.99),
        "distance, % of true": 100 * ours["distance_px"].sum() / true["distance_px"].sum(),
        "the same if every move counted": 100 * path_length(result) / true["distance_px"].sum(),
        "true path with its fidgeting, % of true": 100
        * path_length(truth)
        / true["distance_px"].sum(),
        "ants' order by distance, Spearman": spearmanr(ours["distance_px"], true["distance_px"])[0],
        "time at rest, %": 100 * ours["rest_share"].mean(),
        "true time at rest, %": 100 * true["rest_share"].mean(),
        "range's area, % of true": 100
        * ours["range_area_px2"].sum()
        / true["range_area_px2"].sum(),
        f"contacts of {LONG_SECONDS} s or more found, %": 100 * is_found[is_long].mean(),
        "shorter contacts found, %": 100 * is_found[~is_long].mean(),
        "reported contacts that are real, %": 100 * is_real.mean(),
        f"contacts with confidence >= {SURE}, %": 100 * is_sure.mean(),
        "those that are real, %": 100 * is_real[is_sure].mean(),
        "time in contact, % of true": 100 * found["duration_s"].sum() / real["duration_s"].sum(),
    }


@click.command(help=__doc__)
@click.option("--seeds", default=3, show_default=True)
@click.option("--speed", default=Scene.speed, show_default=True, help="Ant lengths a second.")
def main(seeds: int, speed: float) -> None:
    scene = Scene(frame_count=10_001, speed=speed)
    video = Recording(scene.ant_length, fps=scene.fps)
    figures: dict[str, list[float]] = defaultdict(list)
    for seed in range(seeds):
        colony = generate_colony(scene, seed)
        truth = as_result(colony.tracks())
        for step in STEPS:
            seen = colony.tracks(step)
            plays = Crowd(seen, scene.ant_length, seed=seed).plays()
            problem = Problem(plays, seen.frames, first_sightings(seen))
            result = solve(problem, Parameters(ant_length=scene.ant_length))
            for name, value in compare(result, truth, video).items():
                figures[name].append(value)
    click.echo(f"{'seconds between clicks':42}" + "".join(f"{s / scene.fps:8.1f}" for s in STEPS))
    for name, values in figures.items():
        means = np.reshape(values, (seeds, -1)).mean(axis=0)
        click.echo(f"{name:42}" + "".join(f"{mean:8.2f}" for mean in means))


if __name__ == "__main__":
    main()
