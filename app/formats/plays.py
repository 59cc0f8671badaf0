"""The plays file: `play,player,ant,frame,x,y`, one click a row."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from app.consensus.model import Ints, Play
from app.formats.cells import number_cell, text_cell
from app.formats.columns import Kind, ParsedTable
from app.formats.source import Source, quoted
from app.formats.table import read_table
from app.formats.tracks import TRACK_COLUMNS
from app.limits import MAX_PLAY_POINTS
from app.schemas import Name
from app.wording import cause_of

_COLUMNS = {"play": Kind.NAME, "player": Kind.TEXT, **TRACK_COLUMNS}

_NAME: TypeAdapter[str] = TypeAdapter(Name)


@dataclass(frozen=True, eq=False)
class FiledPlay(Play):
    """`lines` holds each click's line in the file, for messages."""

    lines: Ints


def read_plays(source: Source) -> list[FiledPlay]:
    """Plays and their clicks keep the file's order. A play with no player is its own player."""
    table = read_table(source, _COLUMNS, optional=["player"])
    play, frames, points = table.integers("play"), table.integers("frame"), table.points()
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


def check_fit(source: Source, plays: Sequence[FiledPlay], video: Mapping[str, Any]) -> None:
    """Refuses what the service would, naming the line. `video` is as the API describes one."""
    if video["width"] is None:
        raise source.error(f"video {video['id']} has no size yet; upload its media file first")
    ants = {ant["name"] for ant in video["ants"]}
    for play in plays:
        _check_names(source, play)
        if play.ant not in ants:
            raise source.error(f"the video has no ant named {quoted(play.ant)}", play.lines[0])
        _check_clicks(source, play, video)


def _check_names(source: Source, play: FiledPlay) -> None:
    for column, name in (("play", play.id), ("player", play.player), ("ant", play.ant)):
        try:
            _NAME.validate_python(name)
        except ValidationError as error:
            cause = cause_of(error.errors()[0])
            raise source.error(f"{column} {quoted(name)}: {cause}", play.lines[0]) from None


def _check_clicks(source: Source, play: FiledPlay, video: Mapping[str, Any]) -> None:
    if len(play.frames) > MAX_PLAY_POINTS:
        cause = f"play {quoted(play.id)} has more than the limit of {MAX_PLAY_POINTS:,} clicks"
        raise source.error(cause, play.lines[MAX_PLAY_POINTS])
    for column, values, most in (
        ("frame", play.frames, video["frame_count"] - 1),
        ("x", play.points[:, 0], video["width"]),
        ("y", play.points[:, 1], video["height"]),
    ):
        for row in np.flatnonzero((values < 0) | (values > most)):
            cause = f"{column} {values[row]:.15g} is outside the video, which runs from 0 to {most}"
            raise source.error(cause, play.lines[row])
