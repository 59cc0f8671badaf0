"""The plays file: `play,player,ant,frame,x,y`, one click a row."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from app.analysis.recording import Recording
from app.consensus.model import Floats, Ints, Play
from app.formats.absence import clear_placeholders
from app.formats.alignment import Alignment
from app.formats.cells import number_cell, text_cell
from app.formats.columns import MAX_FRAME, Kind, ParsedTable
from app.formats.source import Source, quoted
from app.formats.table import header_names, read_table
from app.formats.tracks import TRACK_COLUMNS

_COLUMNS = {"play": Kind.NAME, "player": Kind.TEXT, **TRACK_COLUMNS}
_CLOCKS = ("frame", "time_s", "seconds")


@dataclass(frozen=True, eq=False)
class FiledPlay(Play):
    """`lines` holds each click's line in the file, for messages."""

    lines: Ints


def read_plays(
    source: Source,
    video: Recording | None = None,
    alignment: Alignment | None = None,
    *,
    exact: bool = False,
) -> list[FiledPlay]:
    """Plays and their clicks keep the file's order. A play with no player is its own player.

    Times in seconds need the `video`'s rate. With `exact`, 0,0 is a position like any other.
    """
    names = header_names(source, ["play", "ant", "x", "y"])
    clock = next((name for name in _CLOCKS if name in names), "frame")
    kinds = dict(_COLUMNS)
    if clock != "frame":
        del kinds["frame"]
        kinds[clock] = Kind.NUMBER
    table = read_table(source, kinds, optional=["player"])
    frames = table.integers(clock) if clock == "frame" else _frames_at(table, clock, video)
    plays = _grouped(table, frames)
    if not exact:
        clear_placeholders(source, ((play.frames, play.points) for play in plays))
    return plays if alignment is None else [_aligned(source, play, alignment) for play in plays]


def _frames_at(table: ParsedTable, clock: str, video: Recording | None) -> Ints:
    """The frame nearest to each time."""
    source, times = table.source, table.values[clock]
    if video is None or not video.fps:
        raise source.error(f"its {clock} column needs the video's rate; give it as --fps")
    if not (is_sound := (times >= 0) & (times <= MAX_FRAME / video.fps)).all():
        cause = f"{clock} must be a number of seconds from 0, within {MAX_FRAME:,} frames"
        raise source.error(cause, table.lines[is_sound.argmin()])
    exact: Floats = times * video.fps
    if (measured := video.frame_times) is not None and len(measured):
        timed = np.arange(len(measured)) if video.timed_frames is None else video.timed_frames
        exact = np.interp(times, measured, timed) + (times - measured[-1]).clip(0) * video.fps
    frames = np.rint(exact)
    if np.abs(exact - frames).mean() > 0.1:
        source.warn(
            f"its times fall between the frames of {video.fps:g} a second, and each was taken to "
            "the nearest; check the rate"
        )
    return frames.astype(np.int64)


def _aligned(source: Source, play: FiledPlay, alignment: Alignment) -> FiledPlay:
    frames = alignment.frames(source, play.frames)
    if frames.min() < 0:
        cause = "with this first frame, the click is before the video begins"
        raise source.error(cause, play.lines[frames.argmin()])
    return replace(play, frames=frames, points=alignment.points(source, play.points))


def _grouped(table: ParsedTable, frames: Ints) -> list[FiledPlay]:
    play, points = table.integers("play"), table.points()
    _, first_rows, counts = np.unique(play, return_index=True, return_counts=True)
    ids = table.texts["play"]
    ants = _one_per_play(table, "ant", first_rows)
    players = _one_per_play(table, "player", first_rows) if "player" in table.texts else None
    rows_of = np.split(np.argsort(play, kind="stable"), np.cumsum(counts)[:-1])
    return [
        FiledPlay(
            id=ids[index],
            player=players[index] if players and players[index] else f"player of {ids[index]}",
            ant=ants[index],
            frames=frames[rows],
            points=points[rows],
            lines=table.lines[rows],
        )
        for index, rows in enumerate(rows_of)
    ]


def write_plays(plays: Iterable[Play]) -> Iterator[str]:
    """Coordinates are kept exactly, so that the file reproduces a result."""
    yield ",".join(_COLUMNS) + "\n"
    for play in plays:
        names = ",".join(map(text_cell, (play.id, play.player, play.ant)))
        yield "".join(
            f"{names},{frame},{number_cell(x)},{number_cell(y)}\n"
            for frame, (x, y) in zip(play.frames.tolist(), play.points.tolist(), strict=True)
        )


def _one_per_play(table: ParsedTable, column: str, first_rows: Ints) -> list[str]:
    play, codes, texts = table.integers("play"), table.integers(column), table.texts[column]
    differs = codes != codes[first_rows][play]
    if differs.any():
        row = differs.argmax()
        first = first_rows[play[row]]
        raise table.source.error(
            f"play {quoted(table.texts['play'][play[row]])} has the {column} "
            f"{quoted(texts[codes[row]])} here and {quoted(texts[codes[first]])} on line "
            f"{table.lines[first]}; give each play an id of its own",
            table.lines[row],
        )
    return [texts[code] for code in codes[first_rows]]
