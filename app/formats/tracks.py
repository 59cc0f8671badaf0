"""The tidy tracks file, `ant,frame,x,y`, and the building of `Tracks` from any reader's table."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Floats, Ints, JoinedTracks, Tracks
from app.formats.absence import is_placeholder
from app.formats.cells import PIXEL_DECIMALS, number_rows, pieces, rounded, text_cell
from app.formats.columns import MAX_COORDINATE, MAX_FRAME, Kind, ParsedTable
from app.formats.source import Source, quoted
from app.formats.table import header_names, read_table

TRACK_COLUMNS = {"ant": Kind.NAME, "frame": Kind.FRAME, "x": Kind.COORDINATE, "y": Kind.COORDINATE}
_SUSPICION = {"suspicion": Kind.NUMBER}
MAX_GRID = 30_000_000  # ants times frames; their positions take 480 MB


class TrackerFile(NamedTuple):
    """Tracks in a file's own units. `picture` is the width and height that it says it tracked."""

    format: str
    tracks: Tracks
    picture: tuple[int, int] | None = None
    in_centimetres: bool = False


def read_tracks(source: Source) -> Tracks:
    """Ants keep the file's order. One with no row for a frame has no position there."""
    table = read_table(source, TRACK_COLUMNS)
    ant, frame = table.integers("ant"), table.integers("frame")
    return tracks_from_rows(table, table.texts["ant"], ant, frame, table.points())


def with_suspicion(source: Source, tracks: Tracks) -> Tracks:
    """The tracks of a tidy file, as the computer's if it has their `suspicion` column."""
    if not header_names(source, _SUSPICION):
        return tracks
    table = read_table(source, TRACK_COLUMNS | _SUSPICION)
    given = np.nan_to_num(table.values["suspicion"])
    if (outside := (given < 0) | (given > 1)).any():
        raise source.error("suspicion must be from 0 to 1", table.lines[outside.argmax()])
    suspicion = np.zeros(tracks.positions.shape[:2])
    suspicion[table.integers("ant"), tracks.frames.searchsorted(table.integers("frame"))] = given
    return JoinedTracks(tracks.names, tracks.frames, tracks.positions, suspicion)


def tracks_from_rows(
    table: ParsedTable, names: Sequence[str], ant: Ints, frame: Ints, points: Floats
) -> Tracks:
    """Arrange one point per row of `table` by ant, which indexes `names`, and by frame."""
    frames, step = np.unique(frame, return_inverse=True)
    check_grid(table.source, len(names), len(frames))
    positions = np.full((len(names), len(frames), 2), np.nan)
    positions[ant, step] = points
    kept = positions[ant, step]
    clashes = ((kept != points) & ~(np.isnan(kept) & np.isnan(points))).any(axis=1)
    if clashes.any():
        row = clashes.argmax()
        last = np.flatnonzero((ant == ant[row]) & (step == step[row]))[-1]
        raise table.source.error(
            f"ant {quoted(names[ant[row]])} already has another position in frame {frame[row]}, "
            f"on line {table.lines[row]}",
            table.lines[last],
        )
    return Tracks(tuple(names), frames, positions)


def tracks_from_arrays(
    source: Source, names: Sequence[str], frames: NDArray[Any], positions: Floats
) -> Tracks:
    """Holds a binary file's (names, frames, 2) to the limits that a table's cells are held to."""
    check_grid(source, len(names), len(frames))
    if not (len(names) and len(frames)):
        raise source.error("there is not one position in it")
    if not ((frames >= 0) & (frames <= MAX_FRAME) & (frames == np.floor(frames))).all():
        raise source.error(f"its frames are not all whole numbers from 0 to {MAX_FRAME}")
    distinct, firsts = np.unique(frames.astype(np.int64), return_index=True)
    if len(distinct) < len(frames):
        raise source.error("it has a frame twice")
    positions = positions if (distinct == frames).all() else positions[:, firsts]
    positions[~np.isfinite(positions).all(axis=2)] = np.nan
    if ((positions > MAX_COORDINATE) | (positions < -MAX_COORDINATE)).any():
        raise source.error(f"a position is past the limit of {MAX_COORDINATE} pixels")
    return Tracks(_distinct_names(names), distinct, positions)


def _distinct_names(names: Sequence[str]) -> tuple[str, ...]:
    """SLEAP lets tracks share a name. The later ones are numbered, as in "worker (2)"."""
    taken: dict[str, int] = {}
    for place, given in enumerate(names, 1):
        name = stem = "".join(filter(str.isprintable, given)).strip() or str(place)
        while name in taken:
            taken[stem] += 1
            name = f"{stem} ({taken[stem]})"
        taken[name] = 1
    return tuple(taken)


def check_grid(source: Source, ants: int, frames: int) -> None:
    if ants * frames > MAX_GRID:
        raise source.error(
            f"{ants:,} ants in {frames:,} frames are more than the limit of {MAX_GRID:,} "
            "positions; use fewer frames, or split the file"
        )


def write_tracks(tracks: Tracks, *, exact: bool = False) -> Iterator[str]:
    """An `exact` file reads back as the very same tracks, and has as few empty rows as may be."""
    suspicion = tracks.suspicion if exact and isinstance(tracks, JoinedTracks) else None
    yield ",".join([*TRACK_COLUMNS, *_SUSPICION] if suspicion is not None else TRACK_COLUMNS) + "\n"
    for ant, name in enumerate(map(text_cell, tracks.names)):
        steps = np.arange(len(tracks.frames))
        if exact and ant:  # the first ant's rows name every frame, and first rows every ant
            steps = steps[np.isfinite(tracks.positions[ant, :, 0]) | (steps == 0)]
        for piece in pieces(len(steps)):
            frames, points = tracks.frames[steps[piece]], tracks.positions[ant, steps[piece]]
            if suspicion is not None:
                points = np.column_stack([points, suspicion[ant, steps[piece]]])
            cells = number_rows(points if exact else rounded(points, PIXEL_DECIMALS))
            rows = zip(frames.tolist(), cells, strict=True)
            yield "".join(f"{name},{frame},{point}\n" for frame, point in rows)


def centre(source: Source, parts: Floats) -> Floats:
    """The mean of (parts, ..., 2) over the body parts found, and NaN where none was."""
    found = np.isfinite(parts[..., :1]) & np.isfinite(parts[..., 1:])
    suspect = is_placeholder(parts)[..., None]
    if suspect.any() and (absent := suspect & (found & ~suspect).any(axis=0)).any():
        source.warn("body parts at places such as 0,0 or -1,-1 were taken as not found")
        found &= ~absent
    total, count = np.where(found, parts, 0).sum(axis=0), found.sum(axis=0)
    mean: Floats = total / np.where(count, count, np.nan)
    return mean


def tracks_from_columns(table: ParsedTable, frames: Ints, points: Mapping[str, Floats]) -> Tracks:
    """For a table with a row per frame: `points` is (rows, 2) per animal. Repeats must agree."""
    check_grid(table.source, len(points), len(frames))
    positions = np.stack(list(points.values()))
    distinct, firsts, step = np.unique(frames, return_index=True, return_inverse=True)
    for row in np.flatnonzero(firsts[step] != np.arange(len(frames))):
        first = firsts[step[row]]
        if not np.array_equal(positions[:, row], positions[:, first], equal_nan=True):
            cause = f"frame {frames[row]} already has other positions, on line {table.lines[first]}"
            raise table.source.error(cause, table.lines[row])
    return Tracks(tuple(points), distinct, positions[:, firsts])
