"""Where two results for one video differ."""

import numpy as np

from app.analysis.table import FigureTable
from app.consensus.model import Tracks


def compare_tracks(before: Tracks, after: Tracks, beyond: float) -> FigureTable:
    """A row for each ant of both, most changed first, over the frames of both.

    A point has moved if it is more than `beyond` pixels from where it was.
    """
    frames, old_steps, new_steps = np.intersect1d(before.frames, after.frames, return_indices=True)
    old_row = {name: row for row, name in enumerate(before.names)}
    rows = [row for row, name in enumerate(after.names) if name in old_row]
    names = np.array(after.names, object)[rows]
    old = before.positions[[old_row[name] for name in names]][:, old_steps]
    new = after.positions[rows][:, new_steps]
    shift = np.linalg.norm(new - old, axis=2)
    had, has, moved = np.isfinite(old[..., 0]), np.isfinite(new[..., 0]), shift > beyond
    moved_frames = np.where(moved, frames, np.nan)
    with np.errstate(invalid="ignore"):
        columns = {
            "ant": names,
            "points": (had & has).sum(axis=1),
            "moved_points": moved.sum(axis=1),
            "points_gained": (has & ~had).sum(axis=1),
            "points_lost": (had & ~has).sum(axis=1),
            "mean_shift": np.nansum(shift, axis=1) / (had & has).sum(axis=1),
            "largest_shift": np.fmax.reduce(shift, axis=1, initial=np.nan),
            "first_moved_frame": np.fmin.reduce(moved_frames, axis=1, initial=np.nan),
            "last_moved_frame": np.fmax.reduce(moved_frames, axis=1, initial=np.nan),
        }
    changed = (moved | (had != has)).sum(axis=1)
    order = np.lexsort([-np.nan_to_num(columns["largest_shift"]), -changed])
    return FigureTable(
        {name: column[order] for name, column in columns.items()}, {"beyond": beyond}
    )
