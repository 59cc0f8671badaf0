"""SLEAP's project file (`.slp`) and its analysis HDF5."""

import json
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Floats, Ints, Tracks
from app.formats.trackers.hdf5 import Hdf5File
from app.formats.trackers.sleap import SEVERAL_VIDEOS, Instances, choose_instances
from app.formats.tracks import TrackerFile, centre, check_grid, tracks_from_arrays

_FIRST_UNKNOWN_VERSION = 3
_PIXEL_CENTRE_VERSION = 1.1  # before it, SLEAP's pixels counted from their corner
_POINTS = {0: "points", 1: "pred_points"}  # by instance_type: placed by a person, or predicted
_AXES = ("node", "track", "frame", "xy")
# As SLEAP exports it, as it does without transposing, and as sleap-io's "standard" preset.
_AXIS_ORDERS = (
    ("track", "xy", "node", "frame"),
    ("frame", "node", "xy", "track"),
    ("frame", "track", "node", "xy"),
)


def read_project(file: Hdf5File) -> TrackerFile:
    source, version = file.source, float(file.attribute("metadata", "format_id") or 1)
    if version >= _FIRST_UNKNOWN_VERSION:
        raise source.error(f"SLEAP's format {version:g} is not known; export the analysis HDF5")
    frames, instances = _table(file, "frames"), _table(file, "instances")
    frame, rows = _ranges(frames, "instance_id", len(instances["track"]))
    if not len(rows):
        raise source.error("there is not one instance in it")
    videos = np.unique(frames["video"][frame])
    if len(videos) > 1:
        raise source.error(SEVERAL_VIDEOS)
    instances = {name: column[rows] for name, column in instances.items()}
    points = _centres(file, instances) - (0.5 if version < _PIXEL_CENTRE_VERSION else 0)
    listed = file.texts("tracks_json") if file.has("tracks_json") else []
    names = [str(json.loads(track)[1]) for track in listed]
    track, numbers = instances["track"].astype(np.int64), frames["frame_idx"][frame]
    found = Instances(track, numbers.astype(np.int64), points, instances["instance_type"] == 0)
    names, found, _ = choose_instances(source, names, found)
    return TrackerFile("sleap", _arranged(file, names, found), _picture(file, int(videos[0])))


def _table(file: Hdf5File, path: str) -> dict[str, NDArray[Any]]:
    """Records, or the plain matrix with named columns that SLEAP's browser tools write."""
    array = file.array(path)
    if array.dtype.names:
        return {name: array[name] for name in array.dtype.names}
    names = json.loads(file.attribute_texts(path, "field_names")[0])
    return dict(zip(names, array.reshape(-1, len(names)).T, strict=True))


def _ranges(table: dict[str, NDArray[Any]], prefix: str, length: int) -> tuple[Ints, Ints]:
    """Each row of `table` owns a range of another table's rows. Gives the owners and those rows."""
    start, end = (table[f"{prefix}_{side}"].astype(np.int64) for side in ("start", "end"))
    counts = end - start
    if ((start < 0) | (counts < 0) | (end < 0) | (end > length)).any() or counts.sum() > length:
        raise ValueError(f"its {prefix}s point outside their table")
    owner = np.repeat(np.arange(len(start)), counts)
    return owner, np.arange(len(owner)) + (start - (counts.cumsum() - counts))[owner]


def _centres(file: Hdf5File, instances: dict[str, NDArray[Any]]) -> Floats:
    centres = np.full((len(instances["track"]), 2), np.nan)
    for kind in np.unique(instances["instance_type"]):
        chosen = instances["instance_type"] == kind
        points = _table(file, _POINTS[int(kind)])
        of_kind = {name: column[chosen] for name, column in instances.items()}
        owner, rows = _ranges(of_kind, "point_id", len(points["x"]))
        xy = np.column_stack([points["x"][rows], points["y"][rows]])
        seen = points["visible"][rows].astype(bool) & np.isfinite(xy).all(axis=1)
        count, *sums = (
            np.bincount(owner[seen], weights, chosen.sum()) for weights in (None, *xy[seen].T)
        )
        centres[chosen] = np.column_stack(sums) / count[:, None]
    return centres


def _arranged(file: Hdf5File, names: list[str], found: Instances) -> Tracks:
    frames, step = np.unique(found.frames, return_inverse=True)
    check_grid(file.source, len(names), len(frames))
    positions = np.full((len(names), len(frames), 2), np.nan)
    positions[found.track, step] = found.points
    differs = np.abs(positions[found.track, step] - found.points).sum(axis=1) > 0
    if differs.any():
        positions[found.track[differs], step[differs]] = np.nan
        file.source.warn(
            f"positions were left out where a track has two instances in one frame, first in frame "
            f"{found.frames[differs].min():,}; delete one of them in SLEAP"
        )
    return tracks_from_arrays(file.source, names, frames, positions)


def _picture(file: Hdf5File, video: int) -> tuple[int, int] | None:
    """Only newer files record it."""
    with suppress(LookupError, TypeError, ValueError):
        _, height, width, _ = json.loads(file.texts("videos_json")[video])["backend"]["shape"]
        return int(width), int(height)
    return None


def read_analysis(file: Hdf5File) -> TrackerFile:
    names = (file.texts("track_names") if file.has("track_names") else []) or ["1"]
    order = _axis_order(file, len(names))
    axis = order.index("frame")
    frame_count = file.dataset("tracks").shape[axis]
    check_grid(file.source, len(names), frame_count)
    positions = np.empty((len(names), frame_count, 2))
    for frames, block in file.blocks("tracks", axis):
        positions[:, frames] = centre(file.source, block.transpose(*map(order.index, _AXES)))
    tracks = tracks_from_arrays(file.source, names, np.arange(frame_count), positions)
    return TrackerFile("sleap", tracks)


def _axis_order(file: Hdf5File, track_count: int) -> tuple[str, ...]:
    """Newer files name their axes. In older ones, the numbers of tracks and nodes tell them."""
    shape, orders = file.dataset("tracks").shape, list[tuple[str, ...]](_AXIS_ORDERS)
    if texts := file.attribute_texts("tracks", "dims"):
        orders = [tuple(json.loads(texts[0]) if len(texts) == 1 else texts)]
    elif (is_transposed := file.attribute("", "transpose")) is not None and not is_transposed:
        orders = orders[1:]
    sizes = {"xy": 2, "track": track_count, "node": len(file.texts("node_names"))}
    for order in orders:
        if len(shape) == len(order) and sizes.items() <= set(zip(order, shape, strict=True)):
            return order
    raise file.source.error(
        f"its tracks have the shape {shape}, which does not hold the x and y of its "
        f"{sizes['node']} nodes and {track_count} tracks"
    )
