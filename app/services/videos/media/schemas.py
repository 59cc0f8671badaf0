"""An upload as the API describes it."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from app.formats.video.measures import Measures
from app.schemas import Output


class FileMeasures(Measures):
    clear_frames: tuple[int, int] | None = Field(
        default=None, description="The first and last that are not blank; null for old uploads."
    )


class Playback(Output):
    """The copy for browsers. It shows the whole picture, though perhaps at another size."""

    url: str = Field(description="An H.264 MP4. It serves ranges, and to players needs no token.")
    still_url: str = Field(description="The part's first frame, a JPEG of the video's size.")
    fps: float = Field(description="The copy's constant rate. Frame N is at (N + 0.5) / fps s.")
    width: int
    height: int


class MediaOut(Output):
    """The newest upload."""

    state: Literal["queued", "processing", "ready", "failed"]
    progress: float = Field(description="From 0 to 1.")
    error: str | None
    warnings: list[str]
    can_accept: bool = Field(description="It failed only because it does not fit the video.")
    size: int = Field(description="In bytes.")
    created_at: datetime
    measures: FileMeasures | None
    playback: Playback | None = Field(description="Until this upload is ready, the one before.")


class FingerprintedMedia(MediaOut):
    fingerprint: str | None = Field(description="By which `angryants upload` knows a file again.")
