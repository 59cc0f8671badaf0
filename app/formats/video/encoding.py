"""Writes H.264 MP4 that browsers start at once, and seek in quickly."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path

import av
from av.video.frame import PictureType

# A seek decodes from the key frame before it. Without B-frames, the first picture is at time 0.
_ENCODER = {"crf": "21", "g": "24", "bf": "0"}
_ENCODER |= {"colorspace": "bt709", "color_primaries": "bt709", "color_trc": "bt709"}


@contextmanager
def open_mp4(
    path: Path, size: tuple[int, int], rate: Fraction, preset: str = "veryfast"
) -> Iterator[Callable[[av.VideoFrame], None]]:
    """Yields a function that adds one picture. Picture N starts at N / `rate` seconds."""
    with av.open(str(path.absolute()), "w", "mp4", options={"movflags": "faststart"}) as output:
        stream = output.add_stream("libx264", rate, options={"preset": preset, **_ENCODER})
        stream.width, stream.height = size
        stream.pix_fmt = "yuv420p"
        stream.thread_type = "FRAME"
        count = 0

        def add(picture: av.VideoFrame) -> None:
            nonlocal count
            picture.pts, picture.duration, picture.time_base = count, 1, 1 / rate
            picture.pict_type = PictureType.NONE  # or the source's key frames would be forced
            output.mux(stream.encode(picture))
            count += 1

        yield add
        output.mux(stream.encode())
