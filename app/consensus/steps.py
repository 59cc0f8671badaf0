"""Puts every play's clicks onto the same steps, in an order that the input's does not affect."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from natsort import natsort_key

from app.consensus.model import Floats, Ints, Play, Problem

# A pause of more than this many of the video's steps is a gap, whatever the play's own rhythm.
LONGEST_BRIDGE = 2.5
_SORTED_LENGTH = 4_300  # the most digits that `int` reads


@dataclass(frozen=True, eq=False)
class Clicks:
    """Every visible click, one row each, sorted by play and then by step.

    `play`, `step` and `points` have a row per click. `play_ids`, `play_ant` and `play_player`
    have one per play. Numbers index `ants`, `players`, `frames` and `play_ids`.
    `hidden_play` and `hidden_step` list where a player said that the ant was not visible.
    """

    ants: tuple[str, ...]
    players: tuple[str, ...]
    frames: Ints
    play_ids: tuple[str, ...]
    play_ant: Ints
    play_player: Ints
    play: Ints
    step: Ints
    points: Floats
    hidden_play: Ints
    hidden_step: Ints


def natural_order(name: str) -> tuple[object, str]:
    """A sort key that puts "ant 2" before "ant 10". Other characters sort by code point."""
    # Escaped, or natsort would decompose accents and read the digits of other scripts.
    text = name[:_SORTED_LENGTH].encode(errors="surrogatepass").decode("ascii", "surrogateescape")
    return natsort_key(text), name


def part_steps(first: int, last: int, frame_step: int) -> Ints:
    """The frames `first` and `last`, and the multiples of `frame_step` between them."""
    between = np.arange(first + -first % frame_step, last, frame_step, dtype=np.int64)
    return np.union1d(between, (first, last))


def latest_clicks(frames: Ints, points: Floats) -> tuple[Ints, Floats]:
    """The clicks by increasing frame, keeping the later of two in one frame."""
    unique, from_end = np.unique(frames[::-1], return_index=True)
    return unique, points[::-1][from_end]


def step_length(steps: Ints) -> int:
    """The frames from one step to the next.

    A few steps that lie close together do not count, nor do the first and the last, which are
    short where a part does not begin or end on a multiple.
    """
    lengths = np.diff(steps)
    if len(lengths) <= 2:
        return int(lengths.max(initial=0))
    return int(np.quantile(lengths[1:-1], 0.75, method="lower"))


def usual_pause(plays: Sequence[Play]) -> int:
    """The median number of frames between two clicks of a play; 0 if none has two."""
    pauses: Ints = np.concatenate(
        [np.empty(0, np.int64), *(np.diff(np.unique(play.frames)) for play in plays)]
    )
    return int(np.median(pauses)) if len(pauses) else 0


def resample(
    frames: Ints, points: Floats, steps: Ints, longest: float | None = None
) -> tuple[Ints, Floats]:
    """Interpolate (n, 2) `points`, at increasing `frames`, onto the `steps` that they cover.

    Returns indices into `steps` and the positions there. A step beside a NaN is NaN. Steps
    outside the frames, or in a pause of over `longest` frames, are left out. By default that is
    `LONGEST_BRIDGE` steps.
    """
    if not len(frames):
        return np.empty(0, np.int64), np.empty((0, 2))
    covered = np.arange(steps.searchsorted(frames[0]), steps.searchsorted(frames[-1], "right"))
    wanted = steps[covered]
    after = frames.searchsorted(wanted)
    exact = frames[after] == wanted
    if exact.all():
        return covered, points[after]
    before = np.where(exact, after, after - 1)
    pause = frames[after] - frames[before]
    share = (wanted - frames[before]) / np.maximum(pause, 1)
    placed = points[before] + share[:, None] * (points[after] - points[before])
    bridged = pause <= (LONGEST_BRIDGE * step_length(steps) if longest is None else longest)
    return covered[bridged], placed[bridged]


def gather_clicks(problem: Problem) -> Clicks:
    frames = _steps(problem)
    named = {item.ant for item in problem.plays}
    named |= {sighting.ant for sighting in (*problem.starts, *problem.pins)}
    ants = {name: i for i, name in enumerate(sorted(named, key=natural_order))}
    plays = sorted(problem.plays, key=_content_order)
    players = {name: i for i, name in enumerate(dict.fromkeys(play.player for play in plays))}
    # Where no steps are given, the crowd's rhythm stands for the video's.
    step_frames = max(step_length(frames), usual_pause(plays) if problem.frames is None else 0)
    longest = LONGEST_BRIDGE * step_frames
    placed = [resample(*latest_clicks(play.frames, play.points), frames, longest) for play in plays]
    play = np.repeat(np.arange(len(plays)), [len(step) for step, _ in placed])
    step = np.concatenate([np.empty(0, np.int64), *(step for step, _ in placed)])
    points = np.concatenate([np.empty((0, 2)), *(points for _, points in placed)])
    seen = np.isfinite(points).all(axis=1)
    return Clicks(
        ants=tuple(ants),
        players=tuple(players),
        frames=frames,
        play_ids=tuple(item.id for item in plays),
        play_ant=np.array([ants[item.ant] for item in plays], np.int64),
        play_player=np.array([players[item.player] for item in plays], np.int64),
        play=play[seen],
        step=step[seen],
        points=points[seen],
        hidden_play=play[~seen],
        hidden_step=step[~seen],
    )


def _steps(problem: Problem) -> Ints:
    if problem.frames is not None:
        return np.asarray(problem.frames, np.int64)
    sighted = np.array([item.frame for item in (*problem.starts, *problem.pins)], np.int64)
    return np.unique(np.concatenate([sighted, *(play.frames for play in problem.plays)]))


def _content_order(play: Play) -> tuple[list[int], list[float], str, str, str]:
    # By value and not by name, so that renaming, shifting or scaling keeps the order.
    points = np.nan_to_num(play.points, nan=-np.inf).ravel().tolist()
    return play.frames.tolist(), points, play.player, play.ant, play.id
