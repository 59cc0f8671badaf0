"""From the files that `angryants track` is given to a position for every ant and frame."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from app.analysis.recording import Recording
from app.cli.files import warn
from app.cli.weighing import weigh
from app.consensus import Play, Sighting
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


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        raise InvalidInput(f"{path}: {error}") from None
