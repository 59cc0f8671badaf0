"""Draws an ant from above. Shapes are in body lengths: it faces along x, with its waist at 0."""

import math

from PIL import Image, ImageDraw, ImageFilter

GAIT_PHASES = 8

_HEADINGS = 120
_REACH = 0.72
_OVERSAMPLING = 3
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


class Sprites:
    """Square pictures with a clear background, made on first use."""

    def __init__(self, ant_length: float) -> None:
        self._side = 2 * math.ceil(_REACH * ant_length)
        self._poses = [
            _Pen(self._side * _OVERSAMPLING, ant_length * _OVERSAMPLING).ant(phase / GAIT_PHASES)
            for phase in range(GAIT_PHASES)
        ]
        self._made: dict[tuple[int, int], Image.Image] = {}

    def get(self, heading: float, phase: int) -> Image.Image:
        turn = round(heading / math.tau * _HEADINGS) % _HEADINGS
        if (turn, phase) not in self._made:
            turned = self._poses[phase].rotate(-360 * turn / _HEADINGS)
            self._made[turn, phase] = turned.reduce(_OVERSAMPLING)
        return self._made[turn, phase]


class _Pen:
    def __init__(self, side: int, scale: float) -> None:
        self._image = Image.new("RGBA", (side, side))
        self._draw = ImageDraw.Draw(self._image)
        self._middle, self._scale = side / 2, scale

    def ant(self, cycle: float) -> Image.Image:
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
