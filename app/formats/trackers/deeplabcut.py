"""DeepLabCut's CSV: a row for each frame, below `scorer`, `individuals`, `bodyparts`, `coords`."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TypeVar

import numpy as np

from app.consensus.model import Floats, Tracks
from app.formats.cells import read_text
from app.formats.columns import Column, Kind, ParsedTable, read_columns
from app.formats.rows import CsvRows, Row
from app.formats.source import Source, quoted
from app.formats.table import TITLE_ROWS, column_names
from app.formats.tracks import centre, tracks_from_columns

_KINDS = {"x": Kind.COORDINATE, "y": Kind.COORDINATE, "likelihood": Kind.NUMBER}
_LANDMARKS = "single"  # the "individual" that holds parts which belong to no animal
# It places every part in every frame, even of an animal that is not there.
_SURE, _ABSENT = 0.6, 0.1

_Animal = TypeVar("_Animal")
Parts = dict[str, dict[str, Column]]  # by body part and coordinate


def recognises(names: Sequence[str]) -> bool:
    return {"coords", "x", "y"} <= set(names)


def read(source: Source) -> Tracks:
    rows = CsvRows(source)
    body = iter(rows)
    *above, (line, cells) = _header(body)
    coords = column_names(cells)
    place = coords.index("coords")
    if "z" in coords:
        raise source.error("these are 3D positions; load one camera's, which are pixels", line)
    levels = {column_names(row)[place]: row for _, row in above if len(row) > place}
    if "bodyparts" not in levels:
        raise source.error("a row of bodyparts must stand above the row of coords", line)
    animals = _animals(source, line, coords, levels)
    columns = [c for parts in animals.values() for part in parts.values() for c in part.values()]
    table = read_columns(rows, body, [Column("frame", place, Kind.FRAME), *columns], len(cells))
    points = {name: _centre(table, parts) for name, parts in animals.items()}
    return tracks_from_columns(table, table.integers("frame"), points)


def _header(body: Iterator[Row]) -> Iterator[Row]:
    for row in islice(body, TITLE_ROWS):
        yield row
        if recognises(column_names(row[1])):
            return


def _animals(
    source: Source, line: int, coords: list[str], levels: dict[str, list[str]]
) -> dict[str, Parts]:
    names = _filled(levels.get("individuals", ["1"]), len(coords))
    parts = _filled(levels["bodyparts"], len(coords))
    animals: dict[str, Parts] = {}
    for place, (name, part, coord) in enumerate(zip(names, parts, coords, strict=True)):
        if coord in _KINDS:
            found = animals.setdefault(name, {}).setdefault(part, {})
            column = Column(f"{name!r} {part!r} {coord}", place, _KINDS[coord])
            if found.setdefault(coord, column) is not column:
                raise source.error(f"more than one column is {column.name}", line)
    for name, body_parts in animals.items():
        for part, found in body_parts.items():
            if not (name and {"x", "y"} <= found.keys()):
                cause = f"{quoted(part)} of {quoted(name)} needs an individual, an x and a y"
                raise source.error(cause, line)
    return without_landmarks(animals)


def without_landmarks(animals: dict[str, _Animal]) -> dict[str, _Animal]:
    return {name: parts for name, parts in animals.items() if name.lower() != _LANDMARKS} or animals


def _filled(cells: list[str], width: int) -> list[str]:
    """A spreadsheet merges a name that repeats, and saves only its first cell."""
    texts = [*map(read_text, cells), *[""] * width][:width]
    for place in range(1, width):
        texts[place] = texts[place] or texts[place - 1]
    return texts


def _centre(table: ParsedTable, parts: Parts) -> Floats:
    points = np.stack([table.points(part["x"].name, part["y"].name) for part in parts.values()])
    likelihood = np.ones(points.shape[:2])
    for row, part in zip(likelihood, parts.values(), strict=True):
        if "likelihood" in part:
            row[:] = table.values[part["likelihood"].name]
    return likely_centre(table.source, points, likelihood)


def likely_centre(source: Source, points: Floats, likelihood: Floats) -> Floats:
    """Of the (parts, rows) that are sure or, where none is, of those that may be there at all."""
    likelihood = np.nan_to_num(likelihood, nan=1)
    likelihood[np.isnan(points[..., 0])] = 0
    least = np.where(likelihood.max(axis=0) >= _SURE, _SURE, _ABSENT)
    points[likelihood < least] = np.nan
    return centre(source, points)
