"""Draws an ant from above. Shapes are in body lengths: it faces along x, with its waist at 0."""

import math
from collections.abc import Sequence
from functools import cache, lru_cache

from PIL import Image, ImageDraw, ImageFilter

GAIT_PHASES = 8

Colour = tuple[int, int, int]

_HEADINGS = 120
_REACH = 0.72
_OVERSAMPLING = 3
_SMALL = 30  # pixels; a shorter ant is placed to a third of a pixel, or it would walk in jerks
_LIMB, _SHADOW = (84, 48, 22), (40, 28, 12)
# From the tail to the head: the middle, half the length, half the width, and the colour.
_SEGMENTS = (
    (-0.31, 0.19, 0.125, (66, 36, 18)),
    (-0.09, 0.045, 0.04, (120, 66, 26)),
    (-0.02, 0.045, 0.03, (120, 66, 26)),
    (0.07, 0.09, 0.048, (138, 76, 28)),
    (0.18, 0.09, 0.066, (146, 82, 30)),
    (0.375, 0.115, 0.09, (104, 56, 22)),
)
# The left side's legs, front to back: hip, knee and foot.
_LEGS = (
    ((0.2, 0.03), (0.28, 0.17), (0.43, 0.26)),
    ((0.12, 0.03), (0.11, 0.2), (0.03, 0.38)),
    ((0.05, 0.02), (-0.09, 0.2), (-0.34, 0.35)),
)
_SWING = 0.09
_PAINT_MARKS = ((-0.32, 0.15, 0.1), (0.07, 0.07, 0.045), (0.19, 0.065, 0.055), (0.37, 0.09, 0.075))


class Sprites:
    """Square pictures with a clear background, made on first use.

    `paint` colours the gaster, the thorax's back and front, and the head. The latest `kept`
    pictures stay in memory.
    """

    def __init__(self, ant_length: float, paint: Sequence[Colour] = (), kept: int = 960) -> None:
        self._length, self._paint = ant_length, paint
        self._side = 2 * math.ceil(_REACH * ant_length)
        self._pose = cache(self._draw)
        self._picture = lru_cache(kept)(self._turn)

    def placed(
        self, x: float, y: float, heading: float, phase: int
    ) -> tuple[Image.Image, tuple[int, int]]:
        """The picture of an ant whose waist is at x and y, and where its top left corner goes."""
        parts = _OVERSAMPLING if self._length < _SMALL else 1
        left, right = divmod(round((x - self._side / 2) * parts), parts)
        top, down = divmod(round((y - self._side / 2) * parts), parts)
        turn = round(heading / math.tau * _HEADINGS) % _HEADINGS
        return self._picture(turn, phase, (right, down)), (left, top)

    def _draw(self, phase: int) -> Image.Image:
        pen = _Pen(self._side * _OVERSAMPLING, self._length * _OVERSAMPLING)
        return pen.ant(phase / GAIT_PHASES, self._paint)

    def _turn(self, turn: int, phase: int, shift: tuple[int, int]) -> Image.Image:
        turned = self._pose(phase).rotate(-360 * turn / _HEADINGS, translate=shift)
        return turned.reduce(_OVERSAMPLING)


class _Pen:
    def __init__(self, side: int, scale: float) -> None:
        self._image = Image.new("RGBA", (side, side))
        self._draw = ImageDraw.Draw(self._image)
        self._middle, self._scale = side / 2, scale

    def ant(self, cycle: float, paint: Sequence[Colour]) -> Image.Image:
        swing = _SWING * math.sin(math.tau * cycle)
        for side in (-1, 1):
            for number, (hip, knee, foot) in enumerate(_LEGS):
                # Ants walk on alternating tripods.
                step = swing * side * (-1) ** number
                self._limb(
                    side, 0.022, hip, (knee[0] + step / 2, knee[1]), (foot[0] + step, foot[1])
                )
            self._limb(side, 0.018, (0.45, 0.04), (0.5, 0.18), (0.67, 0.15 + side * swing / 2))
            self._limb(side, 0.024, (0.46, 0.045), (0.52, 0.035), (0.53, 0.005))
        for x, length, width, colour in _SEGMENTS:
            self._oval(x, 0, length, width, colour)
            self._oval(x, 0, length * 0.65, width * 0.45, tuple(value + 26 for value in colour))
        for side in (-1, 1):
            self._oval(0.4, side * 0.072, 0.026, 0.018, (16, 10, 6))
        for (x, length, width), mark in zip(_PAINT_MARKS, paint, strict=False):
            self._oval(x, 0, length, width, mark)
        return self._with_shadow()

    def _limb(self, side: int, width: float, *joints: tuple[float, float]) -> None:
        points = [self._place(x, side * y) for x, y in joints]
        self._draw.line(points, _LIMB, max(round(width * self._scale), 1), "curve")

    def _oval(
        self, x: float, y: float, length: float, width: float, colour: tuple[int, ...]
    ) -> None:
        corners = [self._place(x - length, y - width), self._place(x + length, y + width)]
        self._draw.ellipse(corners, colour)

    def _place(self, x: float, y: float) -> tuple[float, float]:
        return self._middle + x * self._scale, self._middle + y * self._scale

    def _with_shadow(self) -> Image.Image:
        shadow = Image.new("RGBA", self._image.size, _SHADOW)
        outline = self._image.getchannel("A").filter(ImageFilter.GaussianBlur(0.04 * self._scale))
        shadow.putalpha(outline.point(lambda alpha: alpha // 2))
        return Image.alpha_composite(shadow, self._image)
