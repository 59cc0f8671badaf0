"""What the plots share: the figure, the arena's axes, and literal text labels."""

import io
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from matplotlib import font_manager, patheffects
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image, ImageOps

from app.analysis.recording import Recording
from app.consensus.model import Floats, Ints, Tracks
from app.errors import InvalidInput

INK, FAINT_INK = "#1f2430", "#5d6575"
_DPI = 130
_LARGEST_PLOT = np.array([9.0, 7.0])  # inches, as are the margins
_SMALLEST_PLOT = np.array([1.0, 1.0])
_LEFT, _RIGHT, _BELOW, _ABOVE = 0.85, 1.05, 0.9, 0.75
_NARROWEST_PAGE = 8.5
_LARGEST_STILL = (1600, 1600)


def page(aspect: float) -> tuple[Figure, Axes]:
    """Fixed margins, since automatic layout would measure hundreds of labels several times."""
    shape = np.array([aspect, 1.0])
    width, height = np.maximum(shape * (_LARGEST_PLOT / shape).min(), _SMALLEST_PLOT)
    whole = max(width + _LEFT + _RIGHT, _NARROWEST_PAGE), height + _BELOW + _ABOVE
    figure = Figure(figsize=whole, dpi=_DPI, facecolor="white")
    left = (whole[0] - width + _LEFT - _RIGHT) / 2
    box = left / whole[0], _BELOW / whole[1], width / whole[0], height / whole[1]
    return figure, figure.add_axes(box)


def arena(
    tracks: Tracks, recording: Recording, still: Path | BinaryIO | None
) -> tuple[Figure, Axes]:
    """Axes in the video's pixels, over its first frame, paled, if there is one."""
    picture, size = _read_still(still) if still else (None, None)
    if recording.width and recording.height:
        size = recording.width, recording.height
    (left, top), (right, bottom) = ((0, 0), size) if size else _extent(tracks, recording)
    figure, axes = page((right - left) / (bottom - top))
    if picture is not None:
        extent = left, right, bottom, top
        axes.imshow(picture, cmap="gray", vmin=-170, vmax=255, extent=extent, aspect="auto")
    axes.set(xlim=(left, right), ylim=(bottom, top), autoscale_on=False)
    axes.set_xlabel("x (pixels from the left)", color=FAINT_INK, size=9)
    axes.set_ylabel("y (pixels from the top)", color=FAINT_INK, size=9)
    axes.tick_params(colors=FAINT_INK, labelsize=8)
    axes.spines[:].set_color("#c4c9d4")
    if recording.pixels_per_mm:
        _scale_bar(axes, recording.pixels_per_mm, right - left)
    return figure, axes


def headline(axes: Axes, title: str, key: str) -> None:
    figure = axes.figure
    height = figure.bbox.height / _DPI
    figure.text(0.02, 1 - 0.32 / height, title, size=13, weight="bold", color=INK)
    figure.text(0.02, 1 - 0.56 / height, key, size=9, color=FAINT_INK)


def label(axes: Axes, point: Floats, name: str, size: float, **style: Any) -> None:
    halo = patheffects.withStroke(linewidth=2, foreground="white")
    style = {"color": INK, "path_effects": [halo], "textcoords": "offset points", **style}
    axes.annotate(_drawable(name, 18), tuple(point), size=size, parse_math=False, **style)


def colour_bar(axes: Axes, colours: ScalarMappable, title: str) -> None:
    inch = _DPI / axes.bbox.width
    bar = axes.figure.colorbar(colours, cax=axes.inset_axes((1 + 0.15 * inch, 0, 0.14 * inch, 1)))
    bar.set_label(title, color=FAINT_INK, size=9)
    bar.ax.tick_params(colors=FAINT_INK, labelsize=8)
    bar.ax.spines[:].set_visible(False)


def as_png(figure: Figure, caption: str, recording: Recording, frames: Ints) -> bytes:
    facts = [_drawable(caption, 60)] if caption else []
    if recording.width and recording.height:
        facts.append(f"{recording.width} x {recording.height} px")
    if recording.fps:
        facts.append(f"{recording.fps:.5g} fps")
    if len(frames):
        facts.append(f"frames {frames[0]} to {frames[-1]}")
    place = 0.02, 0.14 / figure.get_figheight()
    figure.text(*place, "  ·  ".join(facts), size=8, color=FAINT_INK, parse_math=False)
    buffer = io.BytesIO()
    FigureCanvasAgg(figure).print_png(buffer, pil_kwargs={"compress_level": 3})  # type: ignore[no-untyped-call]
    return buffer.getvalue()


def _drawable(text: str, longest: int) -> str:
    """What the font lacks is spelled out as its code, so that two such names still differ."""
    text = text if len(text) <= longest else text[: longest - 1] + "…"
    return "".join(
        letter if ord(letter) in _letters() and letter.isprintable() else ascii(letter)[1:-1]
        for letter in text
    )


@cache
def _letters() -> frozenset[int]:
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    return frozenset(font.get_charmap())


def _read_still(path: Path | BinaryIO) -> tuple[np.ndarray, tuple[int, int]]:
    try:
        with Image.open(path) as image:
            size = image.size
            image.thumbnail(_LARGEST_STILL)
            return np.asarray(ImageOps.autocontrast(image.convert("L"))), size
    except (OSError, ValueError, Image.DecompressionBombError):
        raise InvalidInput(f"{path}: cannot be read as a picture") from None


def _extent(tracks: Tracks, recording: Recording) -> tuple[Floats, Floats]:
    points = tracks.positions[np.isfinite(tracks.positions[..., 0])]
    points = points if len(points) else np.zeros((1, 2))
    return points.min(axis=0) - recording.ant_length, points.max(axis=0) + recording.ant_length


def _scale_bar(axes: Axes, pixels_per_mm: float, width: float) -> None:
    longest = width / 6 / pixels_per_mm
    power = 10 ** np.floor(np.log10(longest))
    length = max(step * power for step in (1, 2, 5) if step * power <= longest * 1.001)
    ends = 0.97 - length * pixels_per_mm / width, 0.97
    for colour, thickness in (("white", 5), (INK, 2.5)):
        style: dict[str, Any] = {"transform": axes.transAxes, "solid_capstyle": "butt"}
        axes.add_line(Line2D(ends, (0.04, 0.04), lw=thickness, color=colour, zorder=9, **style))
    middle = np.array([sum(ends) / 2, 0.04])
    label(axes, middle, f"{length:g} mm", 8, xycoords="axes fraction", xytext=(0, 4), ha="center")
