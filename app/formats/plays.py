"""The plays file: `play,player,ant,frame,x,y`, one click a row."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from app.consensus.model import Ints, Play
from app.formats.cells import number_cell, text_cell
from app.formats.columns import Kind, ParsedTable
from app.formats.source import Source, quoted
from app.formats.table import read_table
from app.formats.tracks import TRACK_COLUMNS

_COLUMNS = {"play": Kind.NAME, "player": Kind.TEXT, **TRACK_COLUMNS}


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
