"""idtracker.ai's HDF5, its tidy CSV, and its CSV of a row for each frame with `x1,y1,x2,y2…`."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from app.consensus.model import Floats, Ints, Tracks
from app.formats.columns import MAX_FRAME, Kind, ParsedTable
from app.formats.source import Source
from app.formats.table import find_header, read_table
from app.formats.tracks import (
    TrackerFile,
    check_grid,
    tracks_from_arrays,
    tracks_from_columns,
    tracks_from_rows,
)

if TYPE_CHECKING:
    from app.formats.trackers.hdf5 import Hdf5File

_COORDINATE = re.compile(r"[xy](\d{1,9})")
_ONE_ANIMAL = ("trajectories1", "trajectories2")  # its x and y, where there is no other animal
_TIDY = {"individual": Kind.NAME, "frame": Kind.FRAME, "x": Kind.COORDINATE, "y": Kind.COORDINATE}
_TIMES = ("seconds", "time")
_IDENTITIES = {"ant", "id", "track"}  # with one of these, x1 to y2 are the corners of a box
# Times have three decimals, which cannot tell a missing row from rounding at higher rates.
_SHORTEST_FRAME_SECONDS = 0.004


def recognises(names: Sequence[str]) -> bool:
    if set(_ONE_ANIMAL) <= set(names):
        return "trajectories3" not in names
    return len(list(filter(_COORDINATE.fullmatch, names))) >= 2 and _IDENTITIES.isdisjoint(names)


def read(source: Source) -> Tracks:
    header = find_header(source, recognises).names
    animals = sorted({found[1] for found in map(_COORDINATE.fullmatch, header) if found}, key=int)
    columns = {name: (f"x{name}", f"y{name}") for name in animals} or {"1": _ONE_ANIMAL}
    kinds = {column: Kind.COORDINATE for pair in columns.values() for column in pair}
    clocks = {"frame": Kind.FRAME} | dict.fromkeys(_TIMES, Kind.NUMBER)
    table = read_table(source, kinds | clocks, optional=clocks)
    points = {name: table.points(*pair) for name, pair in columns.items()}
    return tracks_from_columns(table, _frames(table), points)


def is_tidy(names: Sequence[str]) -> bool:
    return _TIDY.keys() <= set(names)


def read_tidy(source: Source) -> Tracks:
    table = read_table(source, _TIDY)
    animal, frame = table.integers("individual"), table.integers("frame")
    return tracks_from_rows(table, table.texts["individual"], animal, frame, table.points())


def read_hdf5(file: "Hdf5File") -> TrackerFile:
    shape = file.dataset("trajectories").shape
    if len(shape) != 3 or shape[2] != 2:
        raise file.source.error(
            f"its trajectories have the shape {shape}, not (frames, animals, 2)"
        )
    check_grid(file.source, max(shape[1], 1), max(shape[0], 1))
    names = file.attribute_texts("", "identities_labels")
    if len(names) != shape[1]:
        names = [str(number + 1) for number in range(shape[1])]
    positions = np.ascontiguousarray(file.array("trajectories").transpose(1, 0, 2), float)
    width, height = (int(file.attribute("", side) or 0) for side in ("width", "height"))
    tracks = tracks_from_arrays(file.source, names, np.arange(shape[0]), positions)
    return TrackerFile("idtrackerai", tracks, (width, height) if width else None)


def _frames(table: ParsedTable) -> Ints:
    if "frame" in table.values:
        return table.integers("frame")
    clock = next((name for name in _TIMES if name in table.values), None)
    if clock and (frames := _frames_by_time(table, clock)) is not None:
        return frames
    if (gaps := np.diff(table.lines) > 1).any():
        cause = "an empty row was not counted as a frame; write nan where no animal was found"
        table.source.warn(cause, table.lines[gaps.argmax()] + 1)
    return np.arange(len(table.lines))


def _frames_by_time(table: ParsedTable, clock: str) -> Ints | None:
    """The times show rows that were removed or sorted. None if they are too close to tell."""
    times = table.values[clock]
    if not (is_sound := (times >= 0) & (times <= MAX_FRAME)).all():
        cause = f"{clock} must be a number of seconds from 0"
        raise table.source.error(cause, table.lines[is_sound.argmin()])
    distinct, step = np.unique(times, return_inverse=True)
    gaps = np.diff(distinct)
    if not len(gaps) or gaps.min() < _SHORTEST_FRAME_SECONDS:
        return None
    frame_seconds = gaps[gaps < 1.5 * gaps.min()].mean()
    frames: Floats = np.rint(np.diff(distinct, prepend=0) / frame_seconds).cumsum()
    if frames[-1] > MAX_FRAME:
        raise table.source.error(f"{clock} reaches past the limit of {MAX_FRAME} frames")
    if frames[-1] >= len(frames):
        table.source.warn(f"rows are missing, so frames were worked out from the {clock} column")
    return frames.astype(np.int64)[step]
