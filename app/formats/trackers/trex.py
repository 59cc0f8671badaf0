"""TRex's CSV and npz: a file for each animal, in centimetres, and infinite where it was lost."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import dropwhile
from pathlib import PureWindowsPath

import numpy as np

from app.consensus.model import Floats, Tracks
from app.formats.columns import Column, Kind, read_columns
from app.formats.rows import CsvRows
from app.formats.source import Source, quoted
from app.formats.table import find_header
from app.formats.trackers.archives import npz_arrays
from app.formats.tracks import TrackerFile, check_grid, tracks_from_arrays, tracks_from_columns

_POINTS = ("#wcentroid", "#centroid", "#pcentroid", "#head", "")  # the body's centre, else the head
_UNIT = re.compile(r"\s*\(.*\)$")
_NUMBER_IN_NAME = re.compile(r"_(?:fish|id)(\d+)[^/\\_]*$")
_IDENTITIES = {"ant", "track", "individual"}
_NPZ_ARRAYS = {axis + point for point in _POINTS for axis in "xy"}
_NPZ_ARRAYS |= {"frame", "missing", "id", "cm_per_pixel", "video_size"}


def recognises(names: Sequence[str]) -> bool:
    plain = [_UNIT.sub("", name) for name in names]
    point = _point(plain)
    is_marked = bool(point) or "x (cm)" in names or "missing" in names
    return point is not None and is_marked and "frame" in plain and _IDENTITIES.isdisjoint(plain)


def read_csv(source: Source) -> TrackerFile:
    line, header = find_header(source, recognises)
    names = [_UNIT.sub("", name) for name in header]
    x, y = (f"{axis}{_point(names)}" for axis in "xy")
    kinds = {"frame": Kind.FRAME, x: Kind.COORDINATE_OR_INF, y: Kind.COORDINATE_OR_INF}
    kinds |= {"missing": Kind.COORDINATE_OR_INF} if "missing" in names else {}
    columns = [Column(name, names.index(name), kind) for name, kind in kinds.items()]
    rows = CsvRows(source)
    table = read_columns(rows, dropwhile(lambda row: row[0] <= line, rows), columns, len(names))
    points = _found(table.points(x, y), table.values)
    tracks = tracks_from_columns(table, table.integers("frame"), {_name(source): points})
    return TrackerFile("trex", tracks, in_centimetres=True)


def read_npz(source: Source) -> TrackerFile | None:
    """None for the files of postures, statistics and pictures that TRex writes beside it."""
    arrays = npz_arrays(source, _NPZ_ARRAYS)
    if (point := _point(arrays)) is None or "frame" not in arrays:
        return None
    frames, x, y = (arrays[name] for name in ("frame", f"x{point}", f"y{point}"))
    if not len(frames) == len(x) == len(y) == len(arrays.get("missing", x)):
        raise source.error("its frames and positions differ in number")
    facts = ("cm_per_pixel", "video_size", "id")
    scale, size, number = (arrays.get(name, np.empty(0)) for name in facts)
    is_scaled = len(scale) == 1 and 1e-9 < scale[0] < 1e9
    points = _found(np.column_stack([x, y]), arrays) / (scale[0] if is_scaled else 1)
    name = f"{number[0]:.0f}" if len(number) == 1 else _name(source)
    picture = (int(size[0]), int(size[1])) if len(size) == 2 and np.isfinite(size).all() else None
    tracks = tracks_from_arrays(source, [name], frames, points[None])
    return TrackerFile("trex", tracks, picture, in_centimetres=not is_scaled)


def join(files: Mapping[Source, TrackerFile]) -> TrackerFile:
    """The animals of one video, from a file for each."""
    (first_source, first), *_ = files.items()
    names: dict[str, Source] = {}
    for source, file in files.items():
        name = file.tracks.names[0]
        if (other := names.setdefault(name, source)) is not source:
            raise source.error(f"animal {quoted(name)} is also in {other.name}; give one of them")
        if file.in_centimetres != first.in_centimetres:
            cause = f"only one of this and {first_source.name} states its scale"
            raise source.error(f"{cause}; give the files of one export")
    frames = np.unique(np.concatenate([file.tracks.frames for file in files.values()]))
    check_grid(first_source, len(files), len(frames))
    positions = np.full((len(files), len(frames), 2), np.nan)
    for row, file in zip(positions, files.values(), strict=True):
        row[frames.searchsorted(file.tracks.frames)] = file.tracks.positions[0]
    return first._replace(tracks=Tracks(tuple(names), frames, positions))


def _point(names: Collection[str]) -> str | None:
    return next((point for point in _POINTS if {f"x{point}", f"y{point}"} <= set(names)), None)


def _found(points: Floats, columns: Mapping[str, Floats]) -> Floats:
    """TRex may fill a gap with interpolated positions, which it marks as missing."""
    if "missing" in columns:
        points[columns["missing"] > 0] = np.nan
    return points


def _name(source: Source) -> str:
    """The number in the file's name, else that name; a request's bare body has neither."""
    numbered, path = _NUMBER_IN_NAME.search(source.name), PureWindowsPath(source.name)
    return numbered[1] if numbered else path.stem if path.suffix else "1"
