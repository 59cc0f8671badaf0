"""Takes a file's positions and frames to the video's, by a scale, an offset and a first frame."""

from dataclasses import dataclass, replace

import numpy as np

from app.analysis.recording import Recording
from app.consensus.model import Floats, Ints, Tracks
from app.errors import InvalidInput
from app.formats.columns import MAX_COORDINATE, MAX_FRAME
from app.formats.source import Source
from app.formats.tracks import TrackerFile


@dataclass(frozen=True)
class Alignment:
    """A position becomes `position * scale + offset`, and a frame `frame * stride + first_frame`.

    With no `scale`, positions are pixels unless the file says that they are not.
    """

    scale: tuple[float, float] | None = None
    offset: tuple[float, float] = (0, 0)
    first_frame: int = 0
    stride: int = 1

    def __post_init__(self) -> None:
        if not all(0 < abs(value) <= MAX_COORDINATE for value in self.scale or ()):
            raise InvalidInput(f"a scale must not be 0, or over {MAX_COORDINATE:,}", field="scale")

    def points(self, source: Source, points: Floats) -> Floats:
        if self.scale is None and not any(self.offset):
            return points
        moved: Floats = points * (self.scale or 1) + self.offset
        if (np.abs(moved) > MAX_COORDINATE).any():
            raise source.error(f"once scaled, it is past the limit of {MAX_COORDINATE:,} pixels")
        return moved

    def frames(self, source: Source, frames: Ints) -> Ints:
        """Negative for those before the video."""
        moved = frames * self.stride + self.first_frame
        if moved.max(initial=0) > MAX_FRAME:
            raise source.error(f"once shifted, it is past the limit of {MAX_FRAME:,} frames")
        return moved


def aligned_tracks(
    source: Source, file: TrackerFile, alignment: Alignment, video: Recording | None = None
) -> Tracks:
    video = video or Recording()
    if alignment.scale is None and file.in_centimetres:
        alignment = replace(alignment, scale=_pixels_per_centimetre(source, file.tracks, video))
    if alignment.scale is None and not any(alignment.offset):
        _check_picture(source, file.picture, video)
    frames = alignment.frames(source, file.tracks.frames)
    if (first := int(frames.searchsorted(0))) == len(frames):
        raise source.error("with this first frame, it ends before the video begins")
    if first:
        source.warn(f"frames before the video's first were left out: {first:,}")
    positions = alignment.points(source, file.tracks.positions[:, first:])
    if not first:  # the computer's own tracks then keep their suspicion
        return replace(file.tracks, frames=frames, positions=positions)
    return Tracks(file.tracks.names, frames[first:], positions)


def _pixels_per_centimetre(
    source: Source, tracks: Tracks, video: Recording
) -> tuple[float, float] | None:
    """TRex calls its units centimetres even if it was given no scale."""
    scale = 10 * (video.pixels_per_mm or 0)
    extent = np.fmax.reduce(tracks.positions.reshape(-1, 2), initial=0) * scale
    if scale and (extent <= 1.1 * np.array([video.width or np.inf, video.height or np.inf])).all():
        source.warn(
            f"its centimetres were taken as {scale:g} pixels each, by the video's scale; if TRex "
            "had another cm_per_pixel, load it with a scale of 1 / cm_per_pixel"
        )
        return scale, scale
    source.warn(
        "TRex writes centimetres, and this does not say how long one is, so they were taken as "
        "pixels; unless its cm_per_pixel was 1, load it with a scale of 1 / cm_per_pixel"
    )
    return None


def _check_picture(source: Source, picture: tuple[int, int] | None, video: Recording) -> None:
    if not (picture and min(picture) > 0 and video.width and video.height):
        return
    if picture != (video.width, video.height):
        source.warn(
            f"it was tracked on a picture of {picture[0]}x{picture[1]}, and the video's is "
            f"{video.width}x{video.height}; for a resized copy, load it with a scale of "
            f"{video.width / picture[0]:.5g} in x and {video.height / picture[1]:.5g} in y, "
            "and for a crop, with its corner as the offset"
        )
