"""Turns a frame into a small image in which ants are 255 and all that is larger is 0."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Floats

Image = NDArray[Any]
Outline = Sequence[Sequence[float]]  # a polygon's corners, in the video's pixels

WORKING_LENGTH = 20.0  # pixels of an ant after shrinking; smaller ants are left as they are
_BACKGROUND_LENGTHS = 1.1  # a dark or bright patch wider than this is background
_FLOOR = 0.2  # of an ant's contrast; less is noise, a shadow or a reflection
_DARKEST = 24  # grey level below which a background no longer scales the contrast


class Frame(NamedTuple):
    """One picture's planes, each `uint8` and covering the whole picture at its own size.

    `chroma` gives the U and V planes, and is called only where colour tells ants apart.
    """

    luma: Image
    chroma: Callable[[], tuple[Image, Image]]


@dataclass(frozen=True)
class Contrast:
    """How to make ants stand out. `size` is the working image's width and height.

    `colour` weighs Y, U and V into one channel, in which ants are dark if `is_dark`. `strength`
    is an ant's contrast there, in a picture whose mean level is `level`.
    """

    size: tuple[int, int]
    length: float
    is_dark: bool
    colour: tuple[float, float, float] = (1, 0, 0)
    strength: float = 255
    level: float = 0

    def channel(self, frame: Frame) -> Image:
        luma = shrink(frame.luma, self.size)
        if frame.luma.shape[0] < 2 * self.size[1] and _is_striped(frame.luma):
            luma = cv2.GaussianBlur(luma, (1, 3), 0)
        y, u, v = self.colour
        if not (u or v):
            return luma
        blue, red = frame.chroma()
        tint = shrink(cv2.addWeighted(blue, u, red, v, -128 * (u + v), dtype=cv2.CV_16S), self.size)
        return cv2.addWeighted(luma, y, tint, 1, 128 * (1 - y), dtype=cv2.CV_8U)

    def raw(self, frame: Frame) -> Image:
        """Contrast from 0 to 255, which does not change with the light."""
        channel = self.channel(frame)
        kernel = np.ones((2 * round(_BACKGROUND_LENGTHS * self.length / 2) + 1,) * 2, np.uint8)
        if self.is_dark:
            background = cv2.morphologyEx(channel, cv2.MORPH_CLOSE, kernel)
            darkness = cv2.subtract(background, channel)
            return cv2.divide(darkness, np.maximum(background, _DARKEST), scale=255)
        brightness = cv2.morphologyEx(channel, cv2.MORPH_TOPHAT, kernel)
        light = max(cv2.mean(channel)[0], 1) / self.level if self.level else 1
        return cv2.convertScaleAbs(brightness, alpha=1 / light)

    def image(self, frame: Frame) -> Image:
        levels = (np.arange(256) / self.strength - _FLOOR) / (1 - _FLOOR)
        return cv2.LUT(self.raw(frame), (255 * levels.clip(0, 1)).astype(np.uint8))


def _is_striped(luma: Image) -> bool:
    """Whether its rows alternate, as the fields of an interlaced film may."""
    down, across = (
        np.abs(np.diff(lines.astype(np.int16), axis=0)).mean()
        for lines in (luma[:, ::64], luma[::64].T)
    )
    return bool(down > 2 * across + 0.5)


def shrink(plane: Image, size: tuple[int, int]) -> Image:
    # Halving averages pixels several times faster than any other ratio does.
    while plane.shape[1] >= 2 * size[0] and not (plane.shape[0] % 2 or plane.shape[1] % 2):
        plane = cv2.resize(plane, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    if plane.shape[::-1] == size:
        return plane
    is_far = plane.shape[1] >= 2 * size[0]
    return cv2.resize(plane, size, interpolation=cv2.INTER_AREA if is_far else cv2.INTER_LINEAR)


def outline_mask(outline: Outline, size: tuple[int, int], zoom: Floats) -> Image:
    """255 within a polygon of the video's pixels, and 0 outside it."""
    corners = np.rint(np.array(outline) * zoom).astype(np.int32)
    return cv2.fillPoly(np.zeros(size[::-1], np.uint8), [corners], (255,))
