"""A video's frame times and scale, which turn frames and pixels into seconds and millimetres."""

import sys
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from app.consensus.model import Floats, Ints, Parameters


@dataclass(frozen=True, eq=False)
class Recording:
    """None is a fact that nobody has given.

    `frame_times` are measured seconds: of every frame, or else of the `timed_frames`.
    """

    ant_length: float = Parameters.ant_length
    width: int | None = None
    height: int | None = None
    fps: float | None = None
    frame_count: int | None = None
    frame_step: int | None = None
    pixels_per_mm: float | None = None
    frame_times: Floats | None = None
    timed_frames: Ints | None = None
    first_frame: int | None = None
    last_frame: int | None = None

    def at_rate(self, capture_fps: float | None) -> "Recording":
        """A capture rate overrides the file's rate and its frames' times."""
        if capture_fps is None:
            return self
        return replace(self, fps=capture_fps, frame_times=None, timed_frames=None)

    @property
    def part(self) -> range:
        """The frames to track, as far as they are known."""
        end = self.frame_count or sys.maxsize if self.last_frame is None else self.last_frame + 1
        return range(self.first_frame or 0, end)

    @property
    def usual_jitter(self) -> float:
        """How far, in pixels, clicks on a resting ant wander."""
        return self.ant_length / 4

    def seconds(self, frames: Ints) -> Floats:
        """Each frame's own time where it was measured, else by the rate; NaN without either."""
        fps = self.fps or np.nan
        if self.frame_times is None or not len(self.frame_times):
            return frames / fps
        if self.timed_frames is None:
            measured = np.minimum(frames, len(self.frame_times) - 1)
            times = self.frame_times[measured]
        else:
            measured = frames.clip(self.timed_frames[0], self.timed_frames[-1])
            times = np.interp(measured, self.timed_frames, self.frame_times)
        seconds: Floats = times + (frames - measured) / fps
        return seconds

    def millimetres(self, pixels: Floats, power: int = 1) -> Floats:
        """NaN without a scale. `power` is 2 for an area."""
        return pixels / (self.pixels_per_mm or np.nan) ** power

    def facts(self) -> dict[str, Any]:
        """What every result states about its coordinates."""
        return {
            "width": self.width,
            "height": self.height,
            "fps": self.fps,
            "frame_count": self.frame_count,
            "frame_step": self.frame_step,
            "first_frame": self.first_frame,
            "last_frame": self.last_frame,
            "pixels_per_mm": self.pixels_per_mm,
            "times": "from-rate" if self.frame_times is None else "measured",
            "origin": "top-left",
            "y_axis": "down",
            "units": "pixels",
        }
