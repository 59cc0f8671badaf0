"""A video's frames as arrays, for following ants. Nothing is copied or converted needlessly."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

import av
import numpy as np

from app.errors import InvalidInput
from app.formats.video.copies import pictures_from
from app.formats.video.decoding import decode, open_video
from app.formats.video.pictures import Pictures
from app.vision.contrast import Frame, Image


def file_size(path: Path) -> tuple[int, int]:
    """The width and height of any video file, upright."""
    with open_video(path) as (container, stream):
        first = next(decode(container, stream), None)
        if first is None:
            raise InvalidInput("the file holds no frame that can be decoded")
        return Pictures(first).size


def file_frames(path: Path, first: int = 0) -> Iterator[tuple[int, Frame]]:
    """Numbered frames of any video file. Those before `first` are decoded too, to count them."""
    with open_video(path) as (container, stream):
        pictures = None
        for number, frame in enumerate(decode(container, stream)):
            pictures = pictures or Pictures(frame)
            if number >= first:
                yield number, _as_arrays(pictures.as_yuv(frame))


def copy_frames(copy: Path, first: int = 0) -> Iterator[tuple[int, Frame]]:
    """Numbered frames of a playable copy, which is sought to `first` at once."""
    return zip(count(first), map(_as_arrays, pictures_from(copy, first)))


def _as_arrays(picture: av.VideoFrame) -> Frame:
    def plane(index: int) -> Image:
        data = picture.planes[index]
        rows = np.frombuffer(memoryview(data), np.uint8).reshape(-1, data.line_size)
        return rows[:, : data.width]

    return Frame(plane(0), lambda: (plane(1), plane(2)))
