"""The video that a plays file implies."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from app.cli.client import Json
from app.consensus.model import Floats, Play
from app.consensus.steps import latest_clicks, natural_order
from app.formats.plays import FiledPlay, write_plays
from app.formats.source import Source, quoted

_ASSUMED_FPS = 30


def default_name(source: Source, plays: Sequence[Play]) -> str:
    """Many colonies' files are called plays.csv, so the name also depends on the plays."""
    digest = hashlib.sha256()
    for chunk in write_plays(plays):
        digest.update(chunk.encode())
    stem = "".join(filter(str.isprintable, Path(source.name).stem))
    return f"{stem[:100]} {digest.hexdigest()[:8]}"


def implied_video(source: Source, plays: Sequence[FiledPlay]) -> Json:
    """The smallest video that holds the plays, with their usual step and their ants."""
    ants = _ants(source, plays)
    right, bottom = np.nanmax(np.concatenate([play.points for play in plays]), axis=0)
    pauses = np.concatenate([np.diff(np.unique(play.frames)) for play in plays])
    steps, uses = np.unique(pauses, return_counts=True)
    return {
        "width": math.floor(right) + 1,
        "height": math.floor(bottom) + 1,
        "fps": _ASSUMED_FPS,
        "frame_count": max(int(play.frames.max()) for play in plays) + 1,
        "frame_step": int(steps[uses.argmax()]) if len(steps) else 1,
        "ants": ants,
    }


def _ants(source: Source, plays: Sequence[FiledPlay]) -> list[Json]:
    """Each starts in the first frame where it was clicked, at the most central click there."""
    first_clicks: dict[str, dict[int, list[Floats]]] = defaultdict(lambda: defaultdict(list))
    for play in plays:
        frames, points = latest_clicks(play.frames, play.points)
        for row in np.flatnonzero(np.isfinite(points[:, 0]))[:1]:
            first_clicks[play.ant][int(frames[row])].append(points[row])
    for play in plays:
        if play.ant not in first_clicks:
            cause = f"ant {quoted(play.ant)} is never visible, so it has no place to start"
            raise source.error(f"{cause}; create the video first, and use --video", play.lines[0])
    ants = []
    for name in sorted(first_clicks, key=natural_order):
        frame = min(first_clicks[name])
        clicks = np.array(first_clicks[name][frame])
        x, y = clicks[np.linalg.norm(clicks - np.median(clicks, axis=0), axis=1).argmin()].tolist()
        ants.append({"name": name, "frame": frame, "x": x, "y": y})
    return ants
