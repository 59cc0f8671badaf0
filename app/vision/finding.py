"""Finds the ants that no track is on, alone or in a heap.

The best single fit in a heap often lies across two ants. So all likely fits around a place are
gathered first, and then the set of them is chosen that explains the picture best.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from app.consensus.model import Floats, Ints
from app.vision.contrast import Image
from app.vision.fitting import (
    COST,
    FIT_SIZE,
    GAIN,
    VISIBLE,
    Template,
    compiled,
    fit,
    stamp,
    unexplained,
)

_HEADINGS = 8
_SIZES = (1.0, 0.8, 1.2)
_LEAST_MASS, _MORE_MASS = 0.25, 0.15  # ants' worth of contrast: to look at, and to look at again
_REACH, _SEED_GAP = 1.0, 0.3  # ant lengths: around a place, and between the fits' starting points
_PRICE = 0.25  # the share of a usual ant that a new one must explain
_ODD_SIZE_PRICE = 0.05
_MOST_FITS = 40


class Found(NamedTuple):
    """New ants, and the rows of the tracks that they replace."""

    fits: Floats
    templates: Template
    replaced: Ints


class Finder:
    """`cover` is the sum of the tracks' templates. A new ant must match `least_gain` of its own."""

    def __init__(self, template: Template, length: float, cover: Image, least_gain: float) -> None:
        self._templates = np.array([_resized(template, size) for size in _SIZES])
        self._length, self._cover, self._least_gain = length, cover, least_gain
        self._mass, self._energy = float(template.sum()), float((template**2).sum())
        self._cell = max(round(length / 4), 1)
        # By cell, the contrast that was left when it was last tried, so that it is tried once.
        self._tried = np.zeros(np.array(cover.shape) // self._cell + 1, np.float32)
        grid = np.mgrid[-_REACH:_REACH:_SEED_GAP, -_REACH:_REACH:_SEED_GAP].reshape(2, -1).T
        self._seeds = length * grid[np.hypot(*grid.T) < _REACH]

    def places(self, image: Image) -> Iterator[Floats]:
        """Where most contrast is unexplained, largest first, and still is when its turn comes."""
        cells = np.zeros_like(self._tried)
        unexplained(image, self._cover, self._cell, cells)
        mass = cv2.blur(cells, (3, 3), borderType=cv2.BORDER_CONSTANT) * (9 / self._mass)
        np.minimum(self._tried, mass, out=self._tried)
        rows, columns = np.nonzero(mass > np.maximum(self._tried + _MORE_MASS, _LEAST_MASS))
        for index in np.argsort(-mass[rows, columns], kind="stable"):
            row, column = int(rows[index]), int(columns[index])
            least = max(self._tried[row, column] + _MORE_MASS, _LEAST_MASS)
            if mass[row, column] > least and self._mass_at(image, row, column) > least:
                yield (np.array([column, row]) + 0.5) * self._cell - 0.5
                around = np.s_[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2]
                self._tried[around] = self._mass_at(image, row, column)

    def _mass_at(self, image: Image, row: int, column: int) -> float:
        window = tuple(
            slice(max(at - 1, 0) * self._cell, (at + 2) * self._cell) for at in (row, column)
        )
        return (
            float(np.maximum(image[window] / 255 - 1.5 * self._cover[window], 0).sum()) / self._mass
        )

    def explain(self, image: Image, place: Floats, fits: Floats, templates: Template) -> Found:
        """The best account of what is around a place, given the tracks. Keeps `cover` true."""
        half = math.ceil((_REACH + 0.8) * self._length)
        origin = np.zeros(FIT_SIZE)
        origin[:2] = left, top = np.maximum(place.astype(int) - half, 0)
        window = np.s_[top : top + 2 * half, left : left + 2 * half]
        seen, others = image[window].copy(), self._cover[window].copy()
        near = np.flatnonzero(np.hypot(*(fits[:, :2] - place).T) < _REACH * self._length)
        for row in near:
            stamp(others, templates[row], fits[row] - origin, -1.0)
        new, sizes = self._likely_fits(seen, others, self._seeds + place - origin[:2])
        if not len(new):
            return Found(new, templates[:0], near[:0])
        poses = np.vstack([fits[near] - origin, new])
        shapes = np.concatenate([templates[near], self._templates[sizes]])
        stamps = np.zeros((len(poses), *seen.shape), np.float32)
        for own, shape, pose in zip(stamps, shapes, poses, strict=True):
            stamp(own, shape, pose, 1.0)
        # A track costs nothing, so that it ends only where it is in the way of a better account.
        prices = np.append(np.full(len(near), -0.02), _PRICE + _ODD_SIZE_PRICE * (sizes > 0))
        is_track = np.arange(len(poses)) < len(near)
        chosen = _choose(seen, others, stamps, prices * self._energy, is_track)
        added, replaced = chosen & ~is_track, near[~chosen[is_track]]
        found = Found(poses[added] + origin, shapes[added], replaced)
        for row in replaced:
            stamp(self._cover, templates[row], fits[row], -1.0)
        for pose, shape in zip(found.fits, found.templates, strict=True):
            stamp(self._cover, shape, pose, 1.0)
        return found

    def resize(self, image: Image, fits: Floats) -> Template:
        """The best size of template for ants that are in `cover` at the usual one. Moves `fits`."""
        chosen, energies = [], (self._templates**2).sum(axis=(1, 2)) / self._energy
        for own in fits:
            stamp(self._cover, self._templates[0], own, -1.0)
            tried = np.tile(own, (len(_SIZES), 1, 1))
            for pose, template in zip(tried, self._templates, strict=True):
                _fit_each(image, self._cover, template, pose, 4)
            gains = tried[:, 0, GAIN] * energies - _ODD_SIZE_PRICE * (np.array(_SIZES) != 1)
            chosen.append(gains.argmax() if own[VISIBLE] > 0.5 else 0)
            if chosen[-1]:
                own[:] = tried[chosen[-1], 0]
            stamp(self._cover, self._templates[chosen[-1]], own, 1.0)
        return np.asarray(self._templates[np.array(chosen, int)])

    def _likely_fits(self, image: Image, cover: Image, seeds: Floats) -> tuple[Floats, Ints]:
        """Distinct good fits, and the size of each."""
        side = 2 * round(_SEED_GAP * self._length / 2) + 1
        left = cv2.blur(image / np.float32(255) - cover, (side, side))
        seeds = seeds[((seeds >= 0) & (seeds < image.shape[::-1])).all(axis=1)]
        seeds = seeds[left[tuple(seeds.astype(int).T[::-1])] > 0.1]
        poses = np.zeros((len(seeds) * _HEADINGS, FIT_SIZE))
        poses[:, :2] = seeds.repeat(_HEADINGS, axis=0)
        poses[:, 2] = np.arange(len(poses)) % _HEADINGS * math.tau / _HEADINGS
        for rounds, least in ((3, -0.2), (6, 0.15)):
            _fit_each(image, cover, self._templates[0], poses, rounds)
            poses = self._distinct(poses[poses[:, GAIN] > least])
        sized = np.tile(poses, (len(_SIZES), 1, 1))
        for own, template in zip(sized[1:], self._templates[1:], strict=True):
            _fit_each(image, cover, template, own, 4)
        is_good = sized[..., GAIN] > self._least_gain * np.maximum(sized[..., VISIBLE], 0.7)
        return sized[is_good], np.nonzero(is_good)[0]

    def _distinct(self, poses: Floats) -> Floats:
        poses = poses[np.argsort(poses[:, COST], kind="stable")][: 4 * _MOST_FITS]
        places, turns = poses[:, 0] + 1j * poses[:, 1], np.exp(1j * poses[:, 2])
        apart = np.abs(places - places[:, None]) / self._length + np.abs(turns - turns[:, None]) / 3
        return np.asarray(poses[~np.tril(apart < 0.12, -1).any(axis=1)][:_MOST_FITS])


def _resized(template: Template, size: float) -> Template:
    middle = (template.shape[1] - 1) / 2, (template.shape[0] - 1) / 2
    resized = cv2.warpAffine(
        template, cv2.getRotationMatrix2D(middle, 0, size), template.shape[::-1]
    )
    return np.pad(resized[1:-1, 1:-1], 1)


def _choose(image: Image, cover: Image, stamps: Image, prices: Floats, start: Image) -> Image:
    """Which of the (n, height, width) `stamps` leave the least squared error, plus their prices."""
    flat = stamps.reshape(len(stamps), -1)
    owner, pixels = np.nonzero(flat > 0.02)
    ends = np.bincount(owner + 1, minlength=len(stamps) + 1).cumsum()
    passed = 1 - np.minimum(flat[owner, pixels], 0.98, dtype=float)
    chosen, floor = start.copy(), 1 - image.ravel() / 255
    free = (1 - cover.ravel().clip(0, 1)).astype(float)
    np.multiply.at(free, pixels[start[owner]], passed[start[owner]])
    _improve_choice(floor, free, ends, np.ascontiguousarray(pixels), passed, prices, chosen)
    return chosen


@compiled
def _fit_each(image: Image, cover: Image, template: Template, poses: Floats, rounds: int) -> None:
    anywhere = np.full(3, 1e3)
    for index in range(len(poses)):
        fit(image, cover, template, anywhere, anywhere, np.int64(rounds), poses[index])


@compiled
def _improve_choice(
    floor: Floats,
    free: Floats,
    ends: Ints,
    pixels: Ints,
    passed: Floats,
    prices: Floats,
    chosen: Image,
) -> None:
    """Takes or drops each stamp by force, mends the rest greedily, and undoes it unless better.

    `floor` is the share of each pixel that shows no ant, and `free` the share that the chosen
    stamps leave. Stamp i lets `passed` through at `pixels`, from `ends[i]` up to `ends[i + 1]`.
    """
    count = len(prices)
    moves = np.zeros(12, np.int64)
    for attempt in range(2 * count):
        forced = best = attempt % count
        total, made = 0.0, 0
        while best >= 0 and made < len(moves):
            total += _toggle(floor, free, ends, pixels, passed, prices, chosen, best, True)
            moves[made], made = best, made + 1
            best, least = -1, -1e-6
            for other in range(count):
                change = _toggle(floor, free, ends, pixels, passed, prices, chosen, other, False)
                if change < least and other != forced:
                    best, least = other, change
        if total > -1e-6:
            for move in range(made):
                _toggle(floor, free, ends, pixels, passed, prices, chosen, moves[move], True)


@compiled
def _toggle(
    floor: Floats,
    free: Floats,
    ends: Ints,
    pixels: Ints,
    passed: Floats,
    prices: Floats,
    chosen: Image,
    index: int,
    is_made: bool,
) -> float:
    """The change in cost if a stamp is taken, or dropped if it was chosen."""
    is_dropped = chosen[index]
    change = -prices[index] if is_dropped else prices[index]
    for entry in range(ends[index], ends[index + 1]):
        pixel = np.uint32(pixels[entry])
        before = free[pixel]
        after = before / passed[entry] if is_dropped else before * passed[entry]
        change += (after - before) * (after + before - 2 * floor[pixel])
        if is_made:
            free[pixel] = after
    if is_made:
        chosen[index] = not is_dropped
    return float(change)
