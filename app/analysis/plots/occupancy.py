"""A map of where the ants spend their time."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, PowerNorm

from app.analysis.activity import occupancy
from app.analysis.plots.canvas import colour_bar, headline
from app.analysis.recording import Recording
from app.consensus.model import Floats, Tracks
from app.wording import counted

_FEWEST_CELLS, _MOST_CELLS = 24, 96  # along the longer side


def draw(axes: Axes, tracks: Tracks, recording: Recording) -> None:
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    longer = max(right - left, bottom - top)
    side = float(np.clip(recording.ant_length / 3, longer / _MOST_CELLS, longer / _FEWEST_CELLS))
    x_edges, y_edges = _edges(left, right, side), _edges(top, bottom, side)
    times = recording.seconds(tracks.frames) if recording.fps else tracks.frames.astype(float)
    spent = occupancy(tracks, times, x_edges, y_edges)
    shades = colormaps["inferno_r"](np.linspace(0.04, 0.95, 256))
    shades[:, 3] = np.interp(np.arange(256), [0, 80], [0.45, 0.92])  # the still shows through
    # By the square root, or a few resting places would hide every trail.
    norm = PowerNorm(0.5, 0, spent.max() or 1)
    cells = np.ma.masked_equal(spent.T, 0)
    mesh = axes.pcolormesh(x_edges, y_edges, cells, cmap=ListedColormap(shades), norm=norm)
    unit = "seconds" if recording.fps else "frames"
    colour_bar(axes, mesh, f"{unit}, added up over the ants")
    ants = int(np.isfinite(tracks.positions[..., 0]).any(axis=1).sum())
    key = f"The time spent in each square of {side:.3g} pixels. Clear squares were never entered."
    headline(axes, f"Occupancy of {counted(ants, 'ant')}", key)


def _edges(low: float, high: float, side: float) -> Floats:
    return low + side * np.arange(np.ceil((high - low) / side - 1e-9) + 1)
