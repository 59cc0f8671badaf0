"""Draws a table as lines against its first column."""

import io
import textwrap

import numpy as np
from matplotlib.figure import Figure

from app.analysis.plots.canvas import FAINT_INK, INK
from app.research.experiments.findings import ExperimentTable

# A method keeps its colour from plot to plot.
_NAMES = ("greedy", "lp-rounding", "vote", "ilp", "flow", "mean", "median", "frechet", "homotopy")
_COLOURS = {name: f"C{index}" for index, name in enumerate((*_NAMES, "buffer"))}
_MOST_MARKERS = 20


def draw(table: ExperimentTable) -> bytes:
    figure = Figure(figsize=(8, 4.4), dpi=110, layout="constrained")
    axes = figure.add_subplot()
    x, *series = np.array(table.rows, float).T
    earlier: set[str] = set()
    for label, values in zip(table.columns[1:], series, strict=True):
        method = label.partition(",")[0]
        axes.plot(
            x,
            values,
            label=label,
            color=_COLOURS.get(method, "black"),
            linestyle="--" if method in earlier or method == "tracker" else "-",
            linewidth=1.3,
            marker="o" if len(x) <= _MOST_MARKERS else "",
            markersize=4,
        )
        earlier.add(method)
    figure.suptitle(table.title, x=0.01, ha="left", weight="bold", color=INK)
    setting = textwrap.fill(table.setting, 105)
    axes.set_title(setting, loc="left", size=8, color=FAINT_INK, parse_math=False)
    axes.set(
        xlabel=table.columns[0], ylabel=table.y_label, yscale="log" if table.log_y else "linear"
    )
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
    picture = io.BytesIO()
    figure.savefig(picture, format="png")
    return picture.getvalue()
