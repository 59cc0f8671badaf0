"""SLEAP's CSV: a row for each animal and frame, with `track`, `frame_idx`, `PART.x` and so on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Floats, Ints, Tracks
from app.formats.columns import Kind
from app.formats.source import Source
from app.formats.table import find_header, read_table
from app.formats.tracks import centre, tracks_from_rows

SEVERAL_VIDEOS = "this holds the tracks of several videos; export one of them"
_VIDEOS = ("video", "video_path", "video_idx", "video_name")
_SCORES = ("instance.score", "instance_score", "score")


class Instances(NamedTuple):
    """One animal in one frame each. `track` is -1 for none; a person placed the `is_corrected`."""

    track: Ints
    frames: Ints
    points: Floats
    is_corrected: NDArray[np.bool_]


def recognises(names: Sequence[str]) -> bool:
    return "frame_idx" in names and bool(_parts(names))


def read(source: Source) -> Tracks:
    line, header = find_header(source, recognises)
    parts = _parts(header)
    if "track" not in header and all("." in part for part in parts):
        cause = "this layout has all of a frame's animals in one row; export SLEAP's own CSV layout"
        raise source.error(cause, line)
    optional = dict.fromkeys(("track", *_VIDEOS), Kind.TEXT) | dict.fromkeys(_SCORES, Kind.NUMBER)
    kinds = {f"{part}.{axis}": Kind.COORDINATE for part in parts for axis in "xy"}
    table = read_table(source, {"frame_idx": Kind.FRAME} | optional | kinds, optional)
    for column in table.texts.keys() & _VIDEOS:
        if len(videos := [code for code, name in enumerate(table.texts[column]) if name]) > 1:
            second = table.integers(column) == videos[1]
            raise source.error(SEVERAL_VIDEOS, table.lines[second.argmax()])
    points = centre(source, np.stack([table.points(f"{part}.x", f"{part}.y") for part in parts]))
    frames, texts = table.integers("frame_idx"), table.texts.get("track", ("",))
    codes = np.array([code if name else -1 for code, name in enumerate(texts)])
    track = codes[table.integers("track") if "track" in table.texts else np.zeros_like(frames)]
    scores = next((table.values[name] for name in _SCORES if name in table.values), frames)
    found = Instances(track, frames, points, np.isnan(scores))
    names, found, rows = choose_instances(source, texts, found, table.lines)
    table = replace(table, lines=table.lines[rows])
    return tracks_from_rows(table, names, found.track, found.frames, found.points)


def choose_instances(
    source: Source, names: Sequence[str], found: Instances, lines: Ints | None = None
) -> tuple[list[str], Instances, Ints]:
    """The tracks in use, the instances that count, and their rows in `found`.

    A correction stands beside the prediction that it replaces. A project of one animal has no
    tracks, and a CSV pads the frames without an animal with blank rows.
    """
    is_placed = np.isfinite(found.points[:, 0])
    is_tracked = found.track >= 0
    if not (has_tracks := is_tracked.any()):
        names, kept = ["1"], is_placed | ~is_placed.any()
    else:
        kept = is_tracked
        if (lost := is_placed & ~is_tracked).any():
            cause = f"rows without a track were left out: {np.count_nonzero(lost):,}"
            source.warn(cause, None if lines is None else lines[lost.argmax()])
    rows = np.flatnonzero(kept)
    used, track = np.unique(found.track[rows].clip(0), return_inverse=True)
    place = np.unique(found.frames[rows], return_inverse=True)[1] * len(used) + track
    is_corrected = found.is_corrected[rows]
    stands = is_corrected | ~np.isin(place, place[is_corrected])
    if not has_tracks and len(np.unique(place)) < stands.sum():
        raise source.error(
            "there are several animals in a frame, and none has a track; run tracking in SLEAP"
        )
    rows = rows[stands]
    chosen = Instances(track[stands], found.frames[rows], found.points[rows], is_corrected[stands])
    return [names[index] for index in used], chosen, rows


def _parts(names: Sequence[str]) -> list[str]:
    return sorted({name[:-2] for name in names if name.endswith((".x", ".y"))})
