"""From the files that `angryants track` is given to a position for every ant and frame."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from app.analysis.dense import COMPUTER, DenseTracks
from app.analysis.recording import Recording
from app.analysis.spans import find_spans
from app.cli.files import warn
from app.consensus import Consensus, Parameters, Play, Problem, Sighting, solve
from app.consensus.model import Floats, Ints
from app.consensus.steps import latest_clicks, part_steps, usual_pause
from app.consensus.tracklets import JoinedTracks, join_tracklets
from app.errors import InvalidInput
from app.formats.play_checks import check_fit
from app.formats.plays import read_plays
from app.formats.source import Source, quoted
from app.formats.table import read_table
from app.formats.tracks import TRACK_COLUMNS
from app.formats.video.decoding import summarise_packets
from app.formats.video.frames import file_frames, file_size
from app.formats.writers.tidy import write_every_frame
from app.vision.contrast import Outline
from app.vision.parts import follow_part
from app.vision.readability import read_ants

_STEP_ALONE = 25  # frames between the steps that settle identity, where there are no plays


class VideoFile(NamedTuple):
    """`frame_count` is that of its packets; a few may not decode to a frame."""

    path: Path
    width: int
    height: int
    frame_count: int


def describe(path: Path) -> VideoFile:
    with _naming(path):
        return VideoFile(path, *file_size(path), summarise_packets(path).frames)


def parse_outline(text: str) -> Outline:
    try:
        corners = [[float(value) for value in corner.split(",")] for corner in text.split()]
    except ValueError:
        corners = []
    if len(corners) < 3 or any(len(each) != 2 or not abs(sum(each)) < 1e6 for each in corners):
        raise InvalidInput('--outline needs three or more corners, as in "0,0 900,0 450,500"')
    return corners


def read_starts(source: Source, video: VideoFile) -> list[Sighting]:
    table = read_table(source, TRACK_COLUMNS)
    columns = (
        table.integers("ant").tolist(),
        table.integers("frame").tolist(),
        table.points().tolist(),
    )
    starts: dict[str, Sighting] = {}
    for line, ant, frame, (x, y) in zip(table.lines, *columns, strict=True):
        name = table.texts["ant"][ant]
        if name in starts:
            raise source.error(f"ant {quoted(name)} has a second row; give one for each", line)
        if math.isnan(x):
            raise source.error(f"ant {quoted(name)} has no position", line)
        if not (0 <= x <= video.width and 0 <= y <= video.height):
            size = f"{video.width}x{video.height}"
            raise source.error(f"{x:g},{y:g} is outside the picture of {size}", line)
        if frame >= video.frame_count:
            raise source.error(f"the video ends at frame {video.frame_count - 1:,}", line)
        starts[name] = Sighting(name, frame, x, y)
    return list(starts.values())


def read_fitting_plays(source: Source, video: VideoFile, starts: Sequence[Sighting]) -> list[Play]:
    plays = read_plays(source)
    check_fit(source, plays, {**video._asdict(), "ants": [{"name": s.ant} for s in starts]})
    return list(plays)


def track(
    video: VideoFile,
    starts: Sequence[Sighting],
    plays: Sequence[Play],
    ant_length: float,
    outline: Outline | None,
    with_sources: bool,
) -> Iterator[str]:
    with _naming(video.path):
        tracker, frame_count = _follow(video, starts, ant_length, outline)
    dense = weigh(starts, plays, tracker, ant_length, frame_count)
    return write_every_frame(dense, range(frame_count), Recording(), with_sources=with_sources)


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
    filled = [_along_tracks(play, steps, tracker, ant_length) for play in plays]
    result = solve(Problem([play for play, _ in filled], steps, starts, (), tracker), parameters)
    for ant, name in enumerate(result.names):
        if chances := [chance for play, chance in filled if play.ant == name]:
            # A step that was only filled in is no surer than the filling, and has no support.
            best = np.fmax.reduce(chances)
            is_filled = best < 1
            result.confidence[ant, is_filled] *= best[is_filled]
            result.support[ant, is_filled] = 0
    return DenseTracks(result, ant_length, find_spans(result, tracker, ant_length))


def _along_tracks(
    play: Play, steps: Ints, tracker: JoinedTracks, ant_length: float
) -> tuple[Play, Floats]:
    """Fills the steps between a play's clicks from the tracker, where a straight line misleads.

    Also gives each step's chance of being right: 1 if clicked, and NaN outside the play.
    """
    frames, points = latest_clicks(play.frames, play.points)
    is_clicked = np.isin(steps, frames)
    chance = np.where(is_clicked, 1, np.nan)
    skipped = np.flatnonzero((steps > frames[0]) & (steps < frames[-1]) & ~is_clicked)
    if not len(skipped):
        return play, chance
    ones = np.ones((1, len(frames)), np.int64)
    own = Consensus((play.ant,), frames, points[None], 1.0 * ones, ones)
    found = DenseTracks(own, ant_length, find_spans(own, tracker, ant_length)).at(steps[skipped])
    is_seen = found.source[0] == COMPUTER
    chance[skipped[is_seen]] = np.minimum(found.confidence[0, is_seen], 0.9999)
    frames = np.append(frames, found.frames[is_seen])
    return replace(
        play, frames=frames, points=np.vstack([points, found.positions[0, is_seen]])
    ), chance


def _follow(
    video: VideoFile, starts: Sequence[Sighting], ant_length: float, outline: Outline | None
) -> tuple[JoinedTracks | None, int]:
    """The computer's tracks, unless it cannot see the ants, and the number of frames."""
    size = video.width, video.height
    reading = read_ants(partial(file_frames, video.path), starts, size, ant_length, outline)
    if reading.obstacle:
        warn(f"the computer cannot follow these ants: {reading.obstacle}. Only clicks are used")
        return None, video.frame_count
    if reading.ant_length:
        warn(f"the ants look about {reading.ant_length:.0f} pixels long; check --ant-length")
    first = min(start.frame for start in starts)
    frames = tqdm(
        file_frames(video.path, first),
        "Following",
        video.frame_count,
        unit=" frames",
        initial=first,
    )
    tracklets = follow_part(frames, reading.appearance, starts, outline)
    return join_tracklets(tracklets, ant_length), int(frames.n)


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


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        raise InvalidInput(f"{path}: {error}") from None
