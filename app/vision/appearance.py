"""Learns what the ants look like from the listed positions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import cv2
import numpy as np
from scipy.spatial import KDTree

from app.consensus.model import Floats
from app.vision.contrast import WORKING_LENGTH, Contrast, Frame, Image, shrink
from app.vision.fitting import COST, FIT_SIZE, Template, cut_out, search, stamp

_REACH, _HALF_WIDTH = 0.68, 0.36  # of a template, in ant lengths
_CLICK_SPREAD = 0.15  # ant lengths
_HEADINGS = 12
_HEADROOM = 1.15  # a body that is not saturated keeps the detail that tells touching ants apart
_PALE_HEADROOM = 1.2


class Example(NamedTuple):
    """A frame, and the (n, 2) positions of ants in it, in the video's pixels."""

    frame: Frame
    positions: Floats


@dataclass(frozen=True, eq=False)
class Appearance:
    """`zoom` takes the video's x and y to the working image's."""

    contrast: Contrast
    zoom: Floats
    template: Template

    def to_working(self, positions: Floats) -> Floats:
        return positions * self.zoom - 0.5

    def to_video(self, positions: Floats) -> Floats:
        return (positions + 0.5) / self.zoom


def learn_appearance(
    examples: Sequence[Example], size: tuple[int, int], ant_length: float
) -> Appearance:
    scale = min(WORKING_LENGTH / ant_length, 1)
    working = max(round(size[0] * scale), 2), max(round(size[1] * scale), 2)
    zoom, length = np.divide(working, size), ant_length * scale
    places = [example.positions * zoom - 0.5 for example in examples]
    contrast = _best_contrast([example.frame for example in examples], places, working, length)
    images = [contrast.image(example.frame) for example in examples]
    template = window(length) * _ellipse(length, 0.45, 0.13)
    # Until the template has an ant's shape, it may lie across two that touch.
    alone = [at[KDTree(at).query(at, [2])[0][:, 0] > length] for at in places]
    first = alone if any(map(len, alone)) else places
    for used in (first, first, places, places):
        placed = [
            place_ants(image, template, at, length) for image, at in zip(images, used, strict=True)
        ]
        template = _mean_template(images, placed, template, length)
    return Appearance(contrast, zoom, template)


def window(length: float) -> Template:
    """Where a template may be above 0."""
    return _ellipse(length, _REACH - 0.08, _HALF_WIDTH - 0.08)


def _ellipse(length: float, along: float, across: float) -> Template:
    half_u, half_v = (math.ceil(half * length) + 1 for half in (_REACH, _HALF_WIDTH))
    v, u = np.ogrid[-half_v : half_v + 1, -half_u : half_u + 1]
    radius = np.hypot(u / (along * length), v / (across * length))
    ellipse: Template = (0.5 + (1 - radius) * across * length / 1.5).clip(0, 1).astype(np.float32)
    return ellipse


def place_ant(
    image: Image, cover: Image, template: Template, position: Floats, spread: float
) -> Floats:
    """The best fit at any heading, within about `spread` pixels of a position."""
    offsets = np.zeros((_HEADINGS, 3))
    offsets[:, 2] = np.arange(_HEADINGS) * math.tau / _HEADINGS
    result = np.zeros(FIT_SIZE)
    result[COST] = 1e9
    expected, spreads = np.append(position, 0.0), np.array([spread, spread, 1e3])
    search(image, cover, template, expected, spreads, offsets, result)
    return result


def place_ants(
    image: Image, template: Template, positions: Floats, length: float
) -> tuple[Floats, Image]:
    """The fits of ants at known positions, each around the others, and their cover."""
    cover = np.zeros(image.shape, np.float32)
    fits = np.zeros((len(positions), FIT_SIZE))
    for sweep in range(3):
        for ant, position in enumerate(positions):
            if sweep:
                stamp(cover, template, fits[ant], -1.0)
            # At first each stays close to its click, or it would take a neighbour's place.
            spread = _CLICK_SPREAD * length * (0.3 if sweep else 0.05)
            fits[ant] = place_ant(image, cover, template, position, spread)
            stamp(cover, template, fits[ant], 1.0)
    return fits, cover


def _mean_template(
    images: list[Image], placed: list[tuple[Floats, Image]], template: Template, length: float
) -> Template:
    patches, frees = [], []
    for image, (fits, cover) in zip(images, placed, strict=True):
        for fit in fits:
            patches.append(np.empty_like(template))
            frees.append(np.empty_like(template))
            stamp(cover, template, fit, -1.0)
            cut_out(image, cover, fit, patches[-1], frees[-1])
            stamp(cover, template, fit, 1.0)
    patch, free = np.array(patches) * window(length), np.array(frees)
    # All must face one way, or the mean would lose the difference between head and tail.
    skew = ((patch - patch[:, ::-1, ::-1]) * free * free[:, ::-1, ::-1]).sum(axis=1)
    is_reversed = np.linalg.svd(skew, full_matrices=False)[0][:, 0] < 0
    for array in (patch, free):
        array[is_reversed] = array[is_reversed, ::-1, ::-1]
    mean = (patch * free).sum(axis=0) / (free.sum(axis=0) + 1e-3)
    middle = np.arange(template.shape[1]) - template.shape[1] // 2
    mean = (mean + mean[::-1]) / 2
    # The middle of the body's extent, so that the window holds both of its ends.
    body = np.minimum(mean.max(axis=0), 0.3 * mean.max())
    shift = body @ middle / max(body.sum(), 1e-6)
    moved = cv2.warpAffine(mean, np.array([[1, 0, -shift], [0, 1, 0]]), mean.shape[::-1])
    return np.where(moved > 0.02, moved * window(length), 0).astype(np.float32)


def mean_around(image: Image, positions: Floats, side: float) -> Floats:
    """The mean within a square around each position."""
    blurred = cv2.blur(image, (max(round(side), 1),) * 2)
    columns, rows = np.rint(positions).astype(int).clip(0, np.array(image.shape[::-1]) - 1).T
    return np.asarray(blurred[rows, columns], float)


def _best_contrast(
    frames: list[Frame], places: list[Floats], size: tuple[int, int], length: float
) -> Contrast:
    """Dark or bright in grey, unless colour tells the ants from the rest far better."""
    # Against wide surroundings, since the floor between touching dark ants is a bright patch too.
    greys = [(shrink(frame.luma, size), at) for frame, at in zip(frames, places, strict=True)]
    darker = [mean_around(*own, 4 * length) - mean_around(*own, 0.3 * length) for own in greys]
    is_dark = bool(np.median(np.concatenate(darker)) > 0)
    score, best = _calibrated(Contrast(size, length, is_dark), frames, places)
    if colour := _colour_weights(frames, places, size, length):
        in_colour = _calibrated(Contrast(size, length, True, colour), frames, places)
        if in_colour[0] > 1.5 * score and score < 4:
            return in_colour[1]
    return best


def _calibrated(
    contrast: Contrast, frames: list[Frame], places: list[Floats]
) -> tuple[float, Contrast]:
    """With the ants' strength, and how many times the contrast elsewhere theirs is."""
    length, peaks, at_ants, elsewhere = contrast.length, [], [], []
    for frame, positions in zip(frames, places, strict=True):
        raw = contrast.raw(frame)
        side = 2 * round(0.4 * length) + 1
        for x, y in positions:
            peaks.append(np.quantile(cv2.getRectSubPix(raw, (side, side), (x, y)), 0.9))
        at_ants.append(mean_around(raw, positions, 0.4 * length))
        elsewhere.append(
            np.quantile(cv2.blur(raw, (max(round(0.4 * length), 1),) * 2)[::3, ::3], 0.75)
        )
    score = np.median(np.concatenate(at_ants)) / (np.mean(elsewhere) + 3)
    level = max(float(np.mean(contrast.channel(frames[0]))), 1)
    # Paler ants, such as callows or males, must be found too.
    pale = max(np.quantile(peaks, 0.2), 0.6 * np.median(peaks))
    strength = min(_HEADROOM * np.median(peaks), _PALE_HEADROOM * pale)
    return float(score), replace(contrast, strength=max(float(strength), 4), level=level)


def _colour_weights(
    frames: list[Frame], places: list[Floats], size: tuple[int, int], length: float
) -> tuple[float, float, float] | None:
    """Fisher's discriminant between the ants' pixels and all others; None for a grey video."""
    ants, others = [], []
    for frame, positions in zip(frames, places, strict=True):
        planes = [shrink(plane, size) for plane in (frame.luma, *frame.chroma())]
        ants.append(np.transpose([mean_around(plane, positions, 0.2 * length) for plane in planes]))
        others.append(np.dstack(planes)[::4, ::4].reshape(-1, 3))
    rest = np.concatenate(others).astype(float)
    apart = rest.mean(axis=0) - np.median(np.concatenate(ants), axis=0)
    if np.abs(apart[1:]).max() < 3:
        return None
    weights = np.linalg.solve(np.cov(rest.T) + 4 * np.eye(3), apart)
    y, u, v = (weights * min(80 / (weights @ apart), 3 / np.abs(weights).max())).tolist()
    return y, u, v
