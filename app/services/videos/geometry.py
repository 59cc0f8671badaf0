"""A video's size and length, and what lies within them."""

from dataclasses import dataclass

import numpy as np

from app.consensus.model import Ints
from app.errors import Conflict, InvalidInput
from app.storage.tables.videos import Video


@dataclass(frozen=True)
class Geometry:
    width: int
    height: int
    fps: float
    frame_count: int
    frame_step: int

    @classmethod
    def of(cls, video: Video) -> "Geometry":
        if not (video.width and video.height and video.fps and video.frame_count):
            raise Conflict(f"video {video.id} has no size yet; upload its media file first")
        return cls(video.width, video.height, video.fps, video.frame_count, video.frame_step)

    @property
    def steps(self) -> Ints:
        """The frames that players click on, and that a consensus has points for."""
        return np.arange(0, self.frame_count, self.frame_step, dtype=np.int64)

    def check_point(self, frame: float, x: float | None, y: float | None, field: str = "") -> None:
        """`field` is the point's place in the request, such as `points[3]`."""
        prefix = f"{field}." if field else ""
        if frame != int(frame):
            raise InvalidInput(f"{frame} is not a whole number", field=f"{prefix}frame")
        if not 0 <= frame < self.frame_count:
            message = f"{frame:.15g} is outside the video's frames, 0 to {self.frame_count - 1}"
            raise InvalidInput(message, field=f"{prefix}frame")
        for axis, value, side in (("x", x, self.width), ("y", y, self.height)):
            if value is None and (x, y) != (None, None):
                message = "give both x and y, or null for both where the ant is not visible"
                raise InvalidInput(message, field=prefix + axis)
            if value is not None and not 0 <= value <= side:
                message = f"{value:.15g} is outside the picture, which runs from 0 to {side}"
                raise InvalidInput(message, field=prefix + axis)
