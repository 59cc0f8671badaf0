"""From the files that `angryants consensus` is given to the problem that it solves."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from app.analysis.recording import Recording
from app.consensus import Play, Problem, Tracks
from app.consensus.model import Ints
from app.consensus.steps import LONGEST_BRIDGE, step_length, usual_pause
from app.errors import InvalidInput
from app.formats.alignment import Alignment
from app.formats.misfits import play_misfits
from app.formats.plays import read_plays, write_plays
from app.formats.source import Source
from app.formats.tracks import MAX_GRID, check_grid

if TYPE_CHECKING:
    from app.formats.record import Record

_SMALL_GRID, _MOST_POINTS_PER_POSITION = 1_000_000, 1_000
_MOST_STEPS_PER_CLICK = 1.5


def read_problem(
    source: Source,
    record: "Record | None",
    recording: Recording,
    tracker: Tracks | None,
    alignment: Alignment,
) -> Problem:
    if record is None:
        plays = read_plays(source, recording, alignment)
        for misfit in play_misfits(plays, recording):
            source.warn(misfit)
        return Problem(plays, _steps(source, plays, recording, set(), tracker), tracker=tracker)
    if record.parameters.tracker is not None and tracker is None:
        raise InvalidInput("this version rests on a tracker; give its file as --tracker")
    # A version may rest on a tracker or an ant list alone, and its file is then a bare header.
    is_bare = (
        recording.frame_count and source.data.strip() == "".join(write_plays([])).strip().encode()
    )
    sightings = record.sightings()
    listed = {item.ant for items in sightings.values() for item in items}
    source, plays = replace(source, known_names=listed), []
    if record.trajectory_ids or not is_bare:
        plays = read_plays(source, recording, alignment, exact=record.trajectory_ids is not None)
    ids = {play.id for play in plays}
    if record.trajectory_ids is not None and (differing := ids ^ set(record.trajectory_ids)):
        source.warn(f"these are not the version's plays: {len(differing)} added or missing")
    steps = _steps(source, plays, recording, listed, tracker)
    return Problem(plays, steps, tracker=tracker, **sightings)


def _steps(
    source: Source,
    plays: Sequence[Play],
    video: Recording,
    listed: set[str],
    tracker: Tracks | None,
) -> Ints:
    """The frames to solve at, refused if the result or the resampled clicks would not fit."""
    ants = max(len(listed | {play.ant for play in plays}), 1)
    steps = np.unique(np.concatenate([np.empty(0, np.int64), *(play.frames for play in plays)]))
    if (step := _step(source, plays, steps, video.frame_step)) is not None:
        first, last = (0, video.frame_count - 1) if video.frame_count else steps[[0, -1]].tolist()
        ends = [end for end in (video.first_frame, video.last_frame) if end is not None]
        first = first if video.first_frame is None else video.first_frame
        last = last if video.last_frame is None else video.last_frame
        multiples = range(first + -first % step, last + 1, step)
        if not multiples and not ends:
            raise source.error(f"no multiple of {step} lies in its frames, {first} to {last}")
        check_grid(source, ants, len(multiples))
        if not video.frame_count:
            _refuse_if_nearly_empty(source, plays, tracker, ants * len(multiples))
        steps = np.union1d(np.arange(multiples.start, multiples.stop, step), np.array(ends, int))
    check_grid(source, ants, len(steps))
    if (clicks := _steps_covered(plays, steps)) > MAX_GRID:
        raise source.error(
            f"its plays cover {clicks:,} steps in all, more than the limit of {MAX_GRID:,}; "
            "choose a larger --frame-step"
        )
    return steps


def _steps_covered(plays: Sequence[Play], steps: Ints) -> int:
    """Each play's steps from its first frame to its last, added up."""
    spans = steps.searchsorted([(play.frames.min(), play.frames.max() + 1) for play in plays])
    return int(np.diff(spans).sum())


def _refuse_if_nearly_empty(
    source: Source, plays: Sequence[Play], tracker: Tracks | None, points: int
) -> None:
    """One mistyped frame could otherwise make a result of gigabytes."""
    positions = sum(len(play.frames) for play in plays)
    positions += tracker.positions[..., 0].size if tracker else 0
    if points > max(_SMALL_GRID, _MOST_POINTS_PER_POSITION * positions):
        last = max(play.frames.max() for play in plays)
        raise source.error(
            f"{positions:,} positions would be spread over a result of {points:,} points; check "
            f"its frames, which reach {last:,}, or choose a larger --frame-step"
        )


def _step(source: Source, plays: Sequence[Play], clicked: Ints, given: int | None) -> int | None:
    """The step to solve at. None if the plays share their frames, which can then be the steps."""
    pause = usual_pause(plays)
    if pause <= LONGEST_BRIDGE * (given or step_length(clicked)):
        return given
    if given is None:
        clicks = sum(len(np.unique(play.frames)) for play in plays)
        if _steps_covered(plays, clicked) <= _MOST_STEPS_PER_CLICK * clicks:
            return None  # the frames are uneven, but shared
        source.warn(
            f"its plays click on different frames, so they are solved every {pause} frames, "
            "their usual pause; choose another with --frame-step"
        )
        return pause
    source.warn(
        f"its clicks are about {pause} frames apart, too far to interpolate at a step of "
        f"{given}; the steps between them stay empty; for positions there, use --every-frame "
        "and no --frame-step"
    )
    return given
