"""A video's size, length and part to track, and what lies within them."""

from dataclasses import dataclass

from app.consensus.model import Ints
from app.consensus.steps import part_steps
from app.errors import Conflict, InvalidInput
from app.storage.tables.videos import Video


@dataclass(frozen=True)
class Geometry:
    """`fps` is the file's rate. `first_frame` and `last_frame` are as the admin set them."""

    width: int
    height: int
    fps: float
    frame_count: int
    frame_step: int
    first_frame: int | None = None
    last_frame: int | None = None

    @classmethod
    def of(cls, video: Video) -> "Geometry":
        if not (video.width and video.height and video.fps and video.frame_count):
            raise Conflict(f"video {video.id} has no size yet; upload its media file first")
        measures = video.width, video.height, video.fps, video.frame_count
        return cls(*measures, video.frame_step, video.first_frame, video.last_frame)

    @property
    def part(self) -> range:
        """The frames to track."""
        end = self.frame_count if self.last_frame is None else self.last_frame + 1
        return range(self.first_frame or 0, end)

    @property
    def last_step(self) -> int:
        if self.last_frame is not None:
            return self.last_frame
        return max(self.part[-1] // self.frame_step * self.frame_step, self.part.start)

    @property
    def step_count(self) -> int:
        """The length of `steps`, which may be too long to make."""
        first, last, step = self.part.start, self.last_step, self.frame_step
        return 1 if first == last else -(-last // step) - first // step + 1

    @property
    def steps(self) -> Ints:
        """The frames that players click on, and that a consensus has points for."""
        return part_steps(self.part.start, self.last_step, self.frame_step)

    def check_part(self) -> None:
        for field, frame in (("first_frame", self.first_frame), ("last_frame", self.last_frame)):
            if frame is not None and frame >= self.frame_count:
                message = f"{frame} is outside the video's frames, 0 to {self.frame_count - 1}"
                raise InvalidInput(message, field=field)

    def check_in_part(self, frame: int, field: str) -> None:
        if frame not in self.part:
            ends = f"{self.part.start} to {self.part[-1]}"
            raise InvalidInput(f"{frame} is outside the part to track, frames {ends}", field=field)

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
