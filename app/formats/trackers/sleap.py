"""SLEAP's CSV: a row for each animal and frame, with `track`, `frame_idx`, `PART.x` and so on."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from app.consensus.model import Tracks
from app.formats.columns import Kind, ParsedTable
from app.formats.source import Source
from app.formats.table import find_header, read_table
from app.formats.tracks import centre, tracks_from_rows


def recognises(names: Sequence[str]) -> bool:
    return "frame_idx" in names and bool(_parts(names))


def read(source: Source) -> Tracks:
    parts = _parts(find_header(source, recognises).names)
    kinds = {"track": Kind.TEXT, "video": Kind.TEXT, "frame_idx": Kind.FRAME}
    kinds |= {f"{part}.{axis}": Kind.COORDINATE for part in parts for axis in "xy"}
    table = read_table(source, kinds, optional=["track", "video"])
    if len(table.texts.get("video", ())) > 1:
        line = table.lines[table.integers("video").argmax()]
        raise source.error("this holds the tracks of several videos; export one of them", line)
    points = centre(np.stack([table.points(f"{part}.x", f"{part}.y") for part in parts]))
    frames, texts = table.integers("frame_idx"), table.texts.get("track", ())
    names = [name for name in texts if name]
    if not names:
        _check_single_animal(table)
        return tracks_from_rows(table, ["1"], np.zeros_like(frames), frames, points)
    is_named = np.array([bool(name) for name in texts])
    kept, animal = (values[table.integers("track")] for values in (is_named, is_named.cumsum() - 1))
    if not kept.all():
        cause = f"rows without a track were left out: {np.count_nonzero(~kept):,}"
        source.warn(cause, table.lines[kept.argmin()])
    table = replace(table, lines=table.lines[kept])
    return tracks_from_rows(table, names, animal[kept], frames[kept], points[kept])


def _parts(names: Sequence[str]) -> list[str]:
    return sorted({name[:-2] for name in names if name.endswith((".x", ".y"))})


def _check_single_animal(table: ParsedTable) -> None:
    """A project with one animal has no tracks."""
    frames = table.integers("frame_idx")
    if len(np.unique(frames)) < len(frames):
        raise table.source.error(
            "there are several animals in a frame, and none has a track; run tracking in SLEAP"
        )
