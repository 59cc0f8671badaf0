"""Puts a tracker's tracks onto the steps, and adds them to the evidence as one more player's."""

from dataclasses import dataclass, replace

import numpy as np

from app.consensus.flow.arrays import NONE, Points, tree
from app.consensus.flow.evidence import Evidence, as_points
from app.consensus.flow.parameters import TRACKER
from app.consensus.model import Floats, Ints, Problem, Tracks
from app.consensus.steps import step_length
from app.consensus.tracklets import JoinedTracks, as_joined

_NEGLIGIBLE = 1e-4
_CERTAIN = 1 - 1e-9


@dataclass(frozen=True, eq=False)
class TrackerPoints:
    """A row per point at a step, sorted by track and then by step: the evidence's last rows.

    `suspicion` is the chance that the track changes ant before its next row. `rivals` is (2, n):
    pairs of rows that are suspect at one place and time, so that they may have exchanged ants.
    """

    names: list[str]
    track: Ints
    step: Ints
    point: Points
    suspicion: Floats
    rivals: Ints
    is_calibrated: bool


def steps_with_tracker(problem: Problem) -> Problem:
    """Unless the steps are given, let them go on at the clicks' pace wherever the tracker does."""
    if problem.frames is not None or problem.tracker is None:
        return problem
    sighted = np.array([item.frame for item in (*problem.starts, *problem.pins)], np.int64)
    played = [np.unique(play.frames) for play in problem.plays]
    clicked = np.unique(np.concatenate([sighted, *played]))
    pauses = np.concatenate([np.empty(0, np.int64), *map(np.diff, played)])
    extra = problem.tracker.frames
    if len(pauses) and len(extra):
        pause = int(np.median(pauses))
        wanted = np.arange(
            min(frames[0] for frames in played if len(frames)) % pause, extra[-1] + 1, pause
        )
        extra = np.union1d(extra[extra.searchsorted(wanted)], extra[[0, -1]])
        near = clicked.searchsorted(extra + pause / 2) > clicked.searchsorted(
            extra - pause / 2, "right"
        )
        extra = extra[~near]
    return replace(problem, frames=np.union1d(clicked, extra))


def place_tracker(tracks: Tracks | None, frames: Ints, ant_length: float) -> TrackerPoints | None:
    """The tracker's joined tracks at the steps. None if it has no track."""
    joined = None if tracks is None else as_joined(tracks, ant_length)
    if joined is None or not joined.names or not len(frames):
        return None
    order = sorted(range(len(joined.names)), key=lambda row: _content(joined.positions[row]))
    pauses = step_length(joined.frames), step_length(frames)
    placed = [_on_steps(joined, row, frames, pauses, ant_length) for row in order]
    step, point, suspicion, spot_row, spot = map(np.concatenate, zip(*placed, strict=True))
    count = np.array([len(columns[0]) for columns in placed])
    spot_row += np.repeat(np.cumsum(count) - count, [len(columns[3]) for columns in placed])
    track = np.repeat(np.arange(len(order)), count)
    rivals = _rivals(track, step, spot_row, spot, max(*pauses, TRACKER.short_gap))
    names = [joined.names[row] for row in order]
    return TrackerPoints(names, track, step, point, suspicion, rivals, joined.is_calibrated)


def add_tracker(evidence: Evidence, tracker: TrackerPoints) -> Evidence:
    """The evidence with the tracker's tracks as its last plays."""
    tracks = len(tracker.names)
    return replace(
        evidence,
        play=np.append(evidence.play, tracker.track + len(evidence.play_ant)),
        step=np.append(evidence.step, tracker.step),
        point=np.append(evidence.point, tracker.point),
        hidden=np.append(evidence.hidden, np.zeros_like(tracker.step)),
        suspicion=np.append(
            evidence.suspicion, tracker.suspicion * (tracker.suspicion > TRACKER.notable)
        ),
        play_player=np.append(evidence.play_player, np.full(tracks, evidence.players - 1)),
        play_ant=np.append(evidence.play_ant, np.full(tracks, NONE)),
    )


def _content(positions: Floats) -> list[float]:
    """A sort key that does not depend on the track's name."""
    seen = np.flatnonzero(np.isfinite(positions).all(axis=1))
    return [*seen[:1], *positions[seen[:8]].ravel()]


def _on_steps(
    joined: JoinedTracks, track: int, frames: Ints, pauses: tuple[int, int], ant_length: float
) -> tuple[Ints, Points, Floats, Ints, Floats]:
    """One track's steps, its points there, and the suspicion from each to the next.

    Then its suspicious places between steps: the row before each, and its x, y and frame.
    """
    seen = np.isfinite(joined.positions[track]).all(axis=1)
    own, point = joined.frames[seen], as_points(joined.positions[track, seen], ant_length)
    chance = joined.suspicion[track, seen].clip(0, _CERTAIN)
    step = np.arange(0)
    if len(own):
        step = np.arange(frames.searchsorted(own[0]), frames.searchsorted(own[-1], "right"))
    before, after = own.searchsorted(frames[step], "right") - 1, own.searchsorted(frames[step])
    pause, (period, step_frames) = own[after] - own[before], pauses
    is_short = (pause <= TRACKER.short_gap) | (
        np.abs(point[after] - point[before]) < TRACKER.bridge
    )
    step = step[(pause <= 1.5 * period) | is_short & (pause <= step_frames)]
    if not len(step):
        return step, point[:0], chance[:0], step, np.empty((0, 3))

    # What happens between two of its own frames counts towards the first step after it.
    row = frames[step].searchsorted(own, "right") - 1
    counted = (row >= 0) & (row < len(step) - 1)
    suspicion = -np.expm1(np.bincount(row[counted], np.log1p(-chance[counted]), len(step)))
    suspect = np.flatnonzero(counted & (chance > _NEGLIGIBLE))
    ends = np.append(suspect, suspect + 1)
    spots = np.column_stack([point[ends].real, point[ends].imag, own[ends]])
    placed = np.asarray(np.interp(frames[step], own, point), np.complex128)
    return step, placed, suspicion, np.tile(row[suspect], 2), spots


def _rivals(track: Ints, step: Ints, row: Ints, spot: Floats, within: int) -> Ints:
    """The pairs of rows whose suspicious places are close, and `within` so many frames."""
    spot = spot * (1, 1, TRACKER.encounter / (2 * within))
    # One place for each cell, or two ants that are long suspect together would make many pairs.
    cells = np.column_stack([row, np.rint(spot * 3 / TRACKER.encounter).astype(np.int64)])
    few = np.unique(cells, axis=0, return_index=True)[1]
    places = tree(spot[few, 0] + 1j * spot[few, 1], spot[few, 2])
    pairs = row[few][places.query_pairs(TRACKER.encounter, output_type="ndarray")]
    one, other = np.unique(np.sort(pairs, axis=1), axis=0).T
    both_ways = (step[one] < step[other + 1]) & (step[other] < step[one + 1])
    return np.stack([one, other])[:, both_ways & (track[one] != track[other])]
