"""MOTChallenge: `frame,id,left,top,width,height,…`, with no header. Frames and pixels from 1."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import dropwhile, takewhile

import numpy as np

from app.consensus.model import Floats, Ints, Tracks
from app.formats.columns import Column, Kind, ParsedTable, read_columns
from app.formats.rows import CsvRows
from app.formats.source import Source
from app.formats.table import find_header
from app.formats.tracks import tracks_from_rows

_KINDS = {"frame": Kind.FRAME, "id": Kind.NUMBER}
_KINDS |= dict.fromkeys(["left", "top", "width", "height"], Kind.COORDINATE)
_OTHER_NAMES = {"x": "left", "y": "top", "w": "width", "h": "height", "frameid": "frame"}
_NUMBER = re.compile(r"[-+\u2212]?\d[\d.,e+\- ]*")
_TRUTH_WIDTH = 9  # of the challenge's own gt.txt, whose seventh column is 0 for a box to ignore


def recognises(names: Sequence[str]) -> bool:
    names = names[0].split() if len(names) == 1 else names
    return is_header(names) or (len(names) >= len(_KINDS) and _is_data(names))


def read(source: Source) -> Tracks:
    table = _table(source)
    ids, sizes = table.values["id"], table.points("width", "height")
    if not (is_tracked := (ids >= 0) & (ids == np.floor(ids))).all():
        cause = "the id must be a whole number; -1 marks a detection that was not tracked"
        raise source.error(cause, table.lines[is_tracked.argmin()])
    if (is_negative := (sizes < 0).any(axis=1)).any():
        raise source.error("the box's size is negative", table.lines[is_negative.argmax()])
    points = table.points("left", "top") - 1 + sizes / 2
    distinct, animal = np.unique(ids, return_inverse=True)
    names = [f"{number:.0f}" for number in distinct + 0.0]
    return tracks_from_rows(table, names, animal, _frames(table), _without_ignored(table, points))


def _table(source: Source) -> ParsedTable:
    line, names = find_header(source, recognises)
    if len(names) == 1:  # some trackers separate with spaces
        text = re.sub(r"(?<=\S)[^\S\r\n]+(?=\S)", "\t", source.text())
        source = replace(source, data=text.encode(), encoding=None)
        line, names = find_header(source, recognises)
    places = list(range(len(_KINDS)))
    if is_header(names):
        line, places = line + 1, [_usual_names(names).index(name) for name in _KINDS]
    columns = [
        Column(name, place, _KINDS[name]) for name, place in zip(_KINDS, places, strict=True)
    ]
    if _is_data(names) and len(names) == _TRUTH_WIDTH:
        columns.append(Column("flag", len(_KINDS), Kind.NUMBER))
    rows = CsvRows(source)
    if _is_data(names):
        _refuse_other_header(rows, line)
    return read_columns(rows, dropwhile(lambda row: row[0] < line, rows), columns, len(names))


def _refuse_other_header(rows: CsvRows, first_line: int) -> None:
    """Any table of numbers looks like this format, if its header is taken for a title."""
    for line, cells in takewhile(lambda row: row[0] < first_line, rows):
        if sum(bool(cell.strip()) for cell in cells) >= len(_KINDS):
            hint = "name the columns ant, frame, x and y, or remove it if this is MOTChallenge"
            raise rows.source.error(f"this header is no known tracker's; {hint}", line)


def _frames(table: ParsedTable) -> Ints:
    frames = table.integers("frame")
    if frames.min() > 0:
        return frames - 1
    cause = "MOTChallenge counts frames from 1, but this has a frame 0, so it was read as from 0"
    table.source.warn(cause, table.lines[frames.argmin()])
    return frames


def _without_ignored(table: ParsedTable, points: Floats) -> Floats:
    flags = table.values.get("flag")
    if flags is not None and set(np.unique(flags)) == {0, 1}:
        points[flags == 0] = np.nan
    return points


def _is_data(names: Sequence[str]) -> bool:
    return sum(bool(_NUMBER.fullmatch(name)) for name in names) > len(_KINDS) / 2


def is_header(names: Sequence[str]) -> bool:
    return _KINDS.keys() <= set(_usual_names(names))


def _usual_names(names: Sequence[str]) -> list[str]:
    plain = [name.strip("<>").removeprefix("bb_") for name in names]
    return [
        name if _OTHER_NAMES.get(name) in plain else _OTHER_NAMES.get(name, name) for name in plain
    ]
