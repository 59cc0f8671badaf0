"""Weighs the plays that `angryants track` is given with the computer's tracks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from app.analysis.dense import CLICKED, COMPUTER, UNKNOWN, DenseTracks, Points
from app.analysis.spans import find_spans
from app.consensus import Consensus, Parameters, Play, Problem, Sighting, solve
from app.consensus.model import Ints, JoinedTracks
from app.consensus.steps import (
    LONGEST_BRIDGE,
    latest_clicks,
    part_steps,
    step_length,
    usual_pause,
)

_STEP_ALONE = 25  # frames between the steps that settle identity, where there are no plays
_SURE = 0.9
_UNSETTLED = 0.4  # the confidence of a point that only the ant's own plays vouch for


def weigh(
    starts: Sequence[Sighting],
    plays: Sequence[Play],
    tracker: JoinedTracks | None,
    ant_length: float,
    frame_count: int,
) -> DenseTracks:
    """Settles identity at steps, with `flow`, and takes the frames between from the tracker."""
    steps, parameters = _steps(starts, plays, frame_count), Parameters(ant_length=ant_length)
    if tracker is None:
        return DenseTracks(solve(Problem(plays, steps, starts), parameters), ant_length)
    routes = [(play, _route(play, steps, tracker, ant_length)) for play in plays]
    filled = [_filled(play, route) for play, route in routes]
    result = solve(Problem(filled, steps, starts, (), tracker), parameters)
    for ant, name in enumerate(result.names):
        if own := [route for play, route in routes if play.ant == name]:
            _reconcile(result, ant, own)
    return DenseTracks(result, ant_length, find_spans(result, tracker, ant_length))


def _steps(starts: Sequence[Sighting], plays: Sequence[Play], frame_count: int) -> Ints:
    """The clicked frames if plays share them, and steps at their pace wherever there are none."""
    listed = np.unique([start.frame for start in starts])
    pause = usual_pause(plays) or _STEP_ALONE
    regular = part_steps(int(listed[0]), frame_count - 1, pause)
    clicked = np.unique(np.concatenate([listed, *(play.frames for play in plays)]))
    if len(clicked) > 2 * len(regular) + 2 * len(starts):
        return np.union1d(regular, listed)
    is_far = clicked.searchsorted(regular - pause / 2) == clicked.searchsorted(regular + pause / 2)
    return np.union1d(clicked, regular[is_far])


def _route(play: Play, steps: Ints, tracker: JoinedTracks, ant_length: float) -> Points:
    """One play at the steps: its clicks, and between them the likeliest way along the tracks."""
    frames, points = latest_clicks(play.frames, play.points)
    ones = np.ones((1, len(frames)), np.int64)
    own = Consensus((play.ant,), frames, points[None], ones.astype(float), ones)
    is_within = (steps >= frames[0]) & (steps <= frames[-1])
    has_skips = not np.isin(steps[is_within], frames).all()
    spans = find_spans(own, tracker, ant_length) if has_skips else None
    route = DenseTracks(own, ant_length, spans).at(steps)
    route.source[:, ~is_within] = UNKNOWN
    return route


def _filled(play: Play, route: Points) -> Play:
    """With the steps that it skipped, where the way is sure or `flow` would draw a straight line.

    A guess across a longer pause would count as a player's word against other players' clicks.
    """
    clicked = np.unique(play.frames)
    seen = np.flatnonzero(route.source[0] == COMPUTER)
    pause = np.diff(clicked)[clicked.searchsorted(route.frames[seen]) - 1]
    is_short = pause <= LONGEST_BRIDGE * step_length(route.frames)
    taken = seen[is_short | (route.confidence[0, seen] >= _SURE)]
    frames, points = route.frames[taken], route.positions[0, taken]
    return replace(
        play, frames=np.append(play.frames, frames), points=np.vstack([play.points, points])
    )


def _reconcile(result: Consensus, ant: int, routes: Sequence[Points]) -> None:
    """Where `flow` lost an ant that its plays go on with, their best route stands, as a doubt.

    A step that no play clicked is no surer than that route, and has no support.
    """
    source = np.vstack([route.source for route in routes])
    chances = np.vstack([route.confidence for route in routes])
    chances = np.where((source == CLICKED) | (source == COMPUTER), chances, 0)
    best = (chances + (source == CLICKED)).argmax(axis=0), np.arange(len(result.frames))
    is_lost = np.isnan(result.positions[ant, :, 0]) & (chances[best] > 0)
    result.positions[ant, is_lost] = np.vstack([route.positions for route in routes])[best][is_lost]
    result.confidence[ant, is_lost], result.support[ant, is_lost] = _UNSETTLED, 1
    is_filled = source[best] == COMPUTER
    result.confidence[ant, is_filled] *= chances[best][is_filled]
    result.support[ant, is_filled] = 0
