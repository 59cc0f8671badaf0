"""Draws the rescued swap in `docs/flow.md`, from a generated colony with simulated players.

python -m benchmarks.flow_picture docs/images/flow-rescue.png
"""

import sys
from itertools import count
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from app.analysis.plots.canvas import FAINT_INK, INK
from app.consensus import Parameters, Problem, Tracks, solve
from app.research.simulation.colony import generate_colony
from app.research.simulation.crowd import Crowd, SimulatedPlay
from app.research.simulation.habits import Profile
from app.research.simulation.scene import Scene

_SCENE = Scene(ants=20, frame_count=4000, resting=0.3).at_density(0.2)
_FRAME_STEP, _AROUND = 50, 7
_COLOURS = "#0072b2", "#d55e00"


class _Swap(NamedTuple):
    truth: Tracks
    plays: list[SimulatedPlay]
    ants: tuple[int, int]
    steps: slice


def _five_of_eight() -> _Swap:
    """The first spot where five of an ant's eight players take another, and both walk on."""
    for seed in count(1):
        truth = generate_colony(_SCENE, seed).tracks(_FRAME_STEP)
        plays = Crowd(truth, _SCENE.ant_length, Profile(plays_per_ant=(8, 8)), seed).plays()
        for ant, name in enumerate(truth.names):
            followed = np.array([play.followed for play in plays if play.ant == name])
            step = int((followed != ant).any(axis=0).argmax())
            steps = slice(max(step - _AROUND, 0), step + _AROUND)
            taken = followed[:, steps][followed[:, steps] != ant]
            if len(taken) != 5 * _AROUND or len(set(taken)) > 1 or step < _AROUND:
                continue
            ants = ant, int(taken[0])
            walked = np.diff(truth.positions[list(ants), steps][:, [0, _AROUND, -1]], axis=1)
            if np.linalg.norm(walked, axis=2).min() > 1.5 * _SCENE.ant_length:
                return _Swap(truth, plays, ants, steps)
    raise AssertionError


def draw(path: str) -> None:
    truth, plays, ants, steps = _five_of_eight()
    figure = Figure(figsize=(10, 3.9), dpi=100, layout="constrained")
    panels = figure.subplots(1, 3, sharex=True, sharey=True)
    titles = "Eight plays of each ant", "median", "flow"
    results = [solve(Problem(plays), Parameters(method)) for method in titles[1:]]
    for ant, colour in zip(ants, _COLOURS, strict=True):
        name, true = truth.names[ant], truth.positions[ant, steps]
        for play in (play for play in plays if play.ant == name):
            panels[0].plot(*play.points[steps].T, color=colour, linewidth=0.9, alpha=0.7)
        for panel, result in zip(panels[1:], results, strict=True):
            panel.plot(*true.T, color=colour, linewidth=9, alpha=0.2, solid_capstyle="round")
            found = result.positions[result.names.index(name), steps]
            panel.plot(*found.T, ".-", color=colour)
        for panel in panels:
            panel.plot(*true[0], "o", color=colour, markersize=11, markerfacecolor="white")
    for panel, title in zip(panels, titles, strict=True):
        panel.set(aspect="equal", xticks=[], yticks=[])
        panel.set_title(title, color=INK)
        panel.spines[:].set_color("#c4c9d4")
    key = "Simulated players on a generated colony. Rings: where the ants start. Pale: true tracks."
    figure.supxlabel(key, size=9, color=FAINT_INK)
    figure.savefig(path)


if __name__ == "__main__":
    draw(sys.argv[1])
