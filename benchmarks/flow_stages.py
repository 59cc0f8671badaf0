"""What each stage of `flow` earns: the points lost and sure with that stage left out.

python -m benchmarks.flow_stages [FIRST_SEED LAST_SEED]
"""

import sys
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from unittest.mock import patch

import numpy as np

from app.analysis.accuracy import measure_accuracy
from app.consensus import Problem, solve
from app.consensus.flow.doubles import merge_doubles
from app.consensus.flow.parameters import LINKS
from app.consensus.flow.piles import part_piles
from app.research.simulation.colony import generate_colony
from app.research.simulation.crowd import Crowd
from app.research.simulation.habits import PROFILES
from app.research.simulation.scene import Scene
from app.research.simulation.stress import SCENES
from benchmarks.flow_accuracy import scene_points

# What is replaced, under `app.consensus.flow`, and with what.
_FUNCTIONS: dict[str, tuple[str, Callable[..., object]]] = {
    "camera shifts": ("method.camera_offsets", lambda evidence: np.zeros(evidence.steps)),
    "trust": (
        "clusters.judge_plays",
        lambda graph: (np.ones(len(graph.evidence.play_ant)), np.ones(len(graph.node), np.bool_)),
    ),
    "collusion": ("trust._collusion_factor", lambda graph, trust: 1),
    "majorities": ("tracker_links.binding_edges", lambda graph: graph.tail < 0),
    "unplayed swaps": ("links._swaps", lambda graph, motion, played, *_: played),
    "gaps": ("method.link_gaps", lambda graph, motion, unseen, first, claims: first.links),
    "fallback": ("method.fallback_positions", lambda *_: ()),
    "smoothing": ("method.smooth", lambda points, *_: points),
}
_VALUES = {
    "doubles": ("clusters._ROUNDS", ((part_piles, 3),)),
    "piles": ("clusters._ROUNDS", ((merge_doubles, 2),)),
    "distance of slips": ("links.LINKS", replace(LINKS, most_distance_cost=0)),
}


def main(seeds: range) -> None:
    truths = [generate_colony(Scene(), seed).tracks(100) for seed in seeds]
    crowds = [Crowd(t, 60, PROFILES["wild"], s).plays() for t, s in zip(truths, seeds, strict=True)]
    print("| without | wild: lost | mean RMSE | scenes: lost | sure | of the sure, lost |")
    for stage, change in {"nothing": None, **_FUNCTIONS, **_VALUES}.items():
        with patch(f"app.consensus.flow.{change[0]}", change[1]) if change else nullcontext():
            results = zip((solve(Problem(plays)) for plays in crowds), truths, strict=True)
            scores = [measure_accuracy(result, truth, 60) for result, truth in results]
            lost, sure = np.hstack([scene_points(scene, seeds) for scene in SCENES])
        wild, rmse = np.mean([(float(one.lost()), one.mean_rmse) for one in scores], axis=0)
        scenes = f"{lost.mean():.2%} | {sure.mean():.0%} | {lost @ sure / sure.sum():.2%}"
        print(f"| {stage} | {wild:.2%} | {rmse:.1f} | {scenes} |", flush=True)


if __name__ == "__main__":
    first, last = map(int, sys.argv[1:] or (1, 10))
    main(range(first, last + 1))
