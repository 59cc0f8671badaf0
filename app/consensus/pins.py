"""Pins that `flow` need not weigh: those with no position, and those that are the only evidence.

A pin whose position is NaN says that its ant is out of view, from there until its next pin.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Consensus, Doubt, Ints, Problem, Sighting

Flags = NDArray[np.bool_]


def pin_at(ant: str, frame: int, x: float | None, y: float | None) -> Sighting:
    """From a pin as it is stored, with None for no position."""
    return Sighting(ant, frame, *((math.nan, math.nan) if x is None or y is None else (x, y)))


def pin_record(pin: Sighting) -> dict[str, Any]:
    return pin._asdict() | ({"x": None, "y": None} if math.isnan(pin.x) else {})


def pinned_steps(
    pins: Sequence[Sighting], names: Sequence[str], frames: Ints
) -> tuple[Flags, Flags]:
    """(ants, steps): where a pin gives the position, and where one says that there is none."""
    row = {name: index for index, name in enumerate(names)}
    placed, hidden = np.zeros((2, len(names), len(frames)), np.bool_)
    for ant, frame, x, _ in sorted(pins, key=lambda pin: pin.frame):
        if ant in row:
            step = frames.searchsorted(frame)
            hidden[row[ant], step:] = math.isnan(x)
            placed[row[ant], step : frames.searchsorted(frame, "right")] = not math.isnan(x)
    return placed, hidden


def solve_around_pins(solve: Callable[[Problem], Consensus], problem: Problem) -> Consensus:
    if not problem.pins:
        return solve(problem)
    seen = [pin for pin in problem.pins if not math.isnan(pin.x)]
    result = solve(replace(problem, pins=_to_weigh(seen, problem)))
    placed, hidden = pinned_steps(problem.pins, result.names, result.frames)
    row = {name: index for index, name in enumerate(result.names)}
    for ant, frame, x, y in seen:
        at = row[ant], result.frames == frame
        result.positions[at], result.confidence[at] = (x, y), 1
    result.positions[hidden] = result.confidence[hidden] = np.nan
    result.support[hidden] = 0

    def is_open(doubt: Doubt) -> bool:
        first, last = result.frames.searchsorted([doubt.first_frame, doubt.last_frame])
        steps = np.s_[[row[ant] for ant in doubt.ants], min(first + 1, last) : last + 1]
        return not (placed[steps] | hidden[steps]).all()

    return replace(result, doubts=list(filter(is_open, result.doubts)))


def _to_weigh(pins: list[Sighting], problem: Problem) -> list[Sighting]:
    """With nothing to reroute, each ant's last is enough. Thousands would take many seconds."""
    if problem.plays or problem.tracker or problem.frames is None:
        return pins
    return list({pin.ant: pin for pin in sorted(pins, key=lambda pin: pin.frame)}.values())
