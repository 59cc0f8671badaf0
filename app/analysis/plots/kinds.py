"""Draws a plot of the kind asked for, and imports matplotlib only then."""

import threading
from pathlib import Path
from typing import BinaryIO, Literal

from app.analysis.network import contact_network
from app.analysis.recording import Recording
from app.analysis.selection import Selection
from app.consensus.model import Consensus

PlotKind = Literal["tracks", "occupancy", "network"]

# We avoid pyplot and its global figures, but matplotlib's font and text caches are shared too.
_DRAWING = threading.Lock()


def plot(
    kind: PlotKind,
    result: Consensus,
    recording: Recording,
    selection: Selection,
    *,
    caption: str = "",
    still: Path | BinaryIO | None = None,
    within: float | None = None,
    jitter: float | None = None,
) -> bytes:
    """A PNG. `still` is the video's first frame, and `caption` says which result this is."""
    with _DRAWING:
        from app.analysis.plots import canvas, network, occupancy, tracks

        if kind == "network":
            part = selection.with_all_ants(result)
            graph = contact_network(part, recording, within, jitter, selection.ants)
            return canvas.as_png(network.draw(graph), caption, recording, part.frames)
        part = selection.of(result)
        figure, axes = canvas.arena(result, recording, still)
        if kind == "tracks":
            tracks.draw(axes, part, selection.rows(result.names))
        else:
            occupancy.draw(axes, part, recording)
        return canvas.as_png(figure, caption, recording, part.frames)
