"""Reads a playable copy: the still of any frame, its blank ends, and whether two are alike."""

import io
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path

import av
import numpy as np

from app.consensus.model import Floats

_STILL_QUALITY = 92
_SAMPLES, _THUMBNAIL_SIDE = 9, 256
# A blank frame's deviation in grey levels is under both of these: an amount, and a share of the
# most detailed sample's.
_BLANK_DEVIATION, _BLANK_SHARE = 4.0, 0.1
_NOISE = 4.0  # grey levels of a thumbnail
_SAME_SCENE, _SAME_MOVEMENT = 0.8, 0.6  # correlations
_BLOCK = 24  # frames that are read at once when going backwards


def still_of(copy: Path, frame: int, size: tuple[int, int]) -> bytes | None:
    """A JPEG of this width and height. None if there is no such frame."""
    picture = next(pictures_from(copy, frame), None)
    if picture is None:
        return None
    file = io.BytesIO()
    image = picture.to_image(width=size[0], height=size[1])  # type: ignore[no-untyped-call]
    image.save(file, "JPEG", quality=_STILL_QUALITY)
    return file.getvalue()


def clear_frames(copy: Path, frame_count: int) -> tuple[int, int]:
    """The first and last frame that are not blank; the whole video if all are."""
    detail = _samples(copy, frame_count).std(axis=(1, 2)).max()
    least = min(_BLANK_DEVIATION, _BLANK_SHARE * detail)

    def clear(first: int, frames: Iterable[int]) -> Iterator[int]:
        pictures = zip(frames, pictures_from(copy, first), strict=False)
        return (frame for frame, picture in pictures if _thumbnail(picture).std() >= least)

    for end in range(frame_count, 0, -_BLOCK):
        start = max(end - _BLOCK, 0)
        if found := list(clear(start, range(start, end))):
            return next(clear(0, count())), found[-1]
    return 0, frame_count - 1


def show_same_footage(one: Path, other: Path, frame_count: int) -> bool:
    """Over their first `frame_count` frames, whatever their size, brightness and compression.

    One arena looks alike on every day, so what moves in it must agree as well.
    """
    try:
        samples = [_samples(copy, frame_count) for copy in (one, other)]
    except (av.FFmpegError, StopIteration):  # a damaged copy must still be replaceable
        return False
    scenes = [np.median(each, axis=0) for each in samples]
    moving = [_changes(each - scene) for each, scene in zip(samples, scenes, strict=True)]
    contrasts = [_changes(scene - scene.mean()) for scene in scenes]
    # Frame by frame, or one that is blank in both would outweigh all the ants.
    movement = float(np.median([_correlation(*pair) for pair in zip(*moving, strict=True)]))
    return _correlation(*contrasts) > _SAME_SCENE and movement > _SAME_MOVEMENT


def _changes(differences: Floats) -> Floats:
    return np.asarray(differences - differences.clip(-_NOISE, _NOISE))


def _correlation(one: Floats, other: Floats) -> float:
    if not one.any() and not other.any():
        return 1.0
    return float((one * other).sum() / (np.linalg.norm(one) * np.linalg.norm(other) or np.inf))


def _samples(copy: Path, frame_count: int) -> Floats:
    frames = ((np.arange(_SAMPLES) + 0.5) * frame_count / _SAMPLES).astype(int).tolist()
    return np.array([_thumbnail(next(pictures_from(copy, frame))) for frame in frames])


def _thumbnail(picture: av.VideoFrame) -> Floats:
    small = picture.reformat(_THUMBNAIL_SIDE, _THUMBNAIL_SIDE, "gray", interpolation="AREA")
    return small.to_ndarray().astype(np.float64)


def pictures_from(copy: Path, frame: int) -> Iterator[av.VideoFrame]:
    """Exact, since a copy's picture N starts at N / its rate."""
    with av.open(str(copy.absolute()), format="mp4") as container:
        stream = container.streams.video[0]
        assert stream.average_rate is not None and stream.time_base is not None
        ticks = 1 / (stream.average_rate * stream.time_base)
        container.seek(int((frame + 0.5) * ticks), stream=stream)
        for picture in container.decode(stream):
            if round((picture.pts or 0) / ticks) >= frame:
                yield picture
