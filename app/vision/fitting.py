"""Fits ants' templates to a contrast image. Compiled, since it runs for every ant in every frame.

A template is an ant's contrast from 0 to 1, lying along x and centred. A pose is x, y and heading
in the working image. `cover` is the sum of the templates that are placed; a pixel that other ants
cover says nothing about this one, which is what carries a track through a crossing.
"""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.compiling import compiled as _compiled
from app.consensus.model import Floats
from app.vision.contrast import Image

Template = NDArray[np.float32]
compiled = partial(_compiled, fastmath=True, error_model="numpy")

# What `fit` leaves in its result, after the pose. Shares are of the template's sum of squares.
GAIN = 3  # the share by which this ant lowers the squared error
VISIBLE = 4  # the share that is in the picture and under no other ant
COST = 5  # in nats: the motion's, less the gain's
FIT_SIZE = 6

_NATS_AN_ANT = 40.0  # what explaining one whole ant is worth
_POOR = 0.12  # a gain this far below the usual starts a wider search
_TAILS = 3.0  # degrees of freedom of the motion's Student t


@compiled
def _sample(image: NDArray[Any], x: float, y: float) -> float:
    """Bilinear. The caller keeps x and y a pixel inside the right and bottom edges."""
    column, row = np.uint32(x), np.uint32(y)
    right, below = np.uint32(column + 1), np.uint32(row + 1)
    dx, dy = x - column, y - row
    top = image[row, column] * (1 - dx) + image[row, right] * dx
    bottom = image[below, column] * (1 - dx) + image[below, right] * dx
    return float(top + dy * (bottom - top))


@compiled
def stamp(cover: Image, template: Template, pose: Floats, sign: float) -> None:
    """Adds a placed template to `cover`, or with a `sign` of -1 takes it off again."""
    x, y, cos, sin = pose[0], pose[1], math.cos(pose[2]), math.sin(pose[2])
    half_v, half_u = (template.shape[0] - 1) / 2, (template.shape[1] - 1) / 2
    wide, high = math.hypot(half_u * cos, half_v * sin), math.hypot(half_u * sin, half_v * cos)
    for row in range(max(int(y - high), 0), min(int(y + high) + 2, cover.shape[0])):
        for column in range(max(int(x - wide), 0), min(int(x + wide) + 2, cover.shape[1])):
            u = (column - x) * cos + (row - y) * sin + half_u
            v = (row - y) * cos - (column - x) * sin + half_v
            if 0 <= u < 2 * half_u and 0 <= v < 2 * half_v:
                cover[row, column] += sign * _sample(template, u, v)


@compiled
def fit(
    image: Image,
    cover: Image,
    template: Template,
    expected: Floats,
    spread: Floats,
    rounds: np.int64,
    result: Floats,
) -> None:
    """Gauss-Newton from the pose in `result`. The ant itself must not be in `cover`.

    `spread` is the motion's scale around the `expected` pose: along the body, across it, and in
    heading. `rounds` is a NumPy integer, since Numba would compile anew for each literal.
    """
    half_v, half_u = (template.shape[0] - 1) / 2, (template.shape[1] - 1) / 2
    right, bottom = image.shape[1] - 1, image.shape[0] - 1
    x, y, heading = result[0], result[1], result[2]
    result[COST] = 1e9
    for _ in range(rounds):
        cos, sin = math.cos(heading), math.sin(heading)
        energy = gain = visible = 0.0
        uu = uv = uw = vv = vw = ww = bu = bv = bw = 0.0
        for row in range(1, template.shape[0] - 1):
            for column in range(1, template.shape[1] - 1):
                value = template[row, column]
                du = template[row, column - 1] - template[row, column + 1]
                dv = template[row - 1, column] - template[row + 1, column]
                if value == 0 and du == 0 and dv == 0:
                    continue
                energy += value * value
                u, v = column - half_u, row - half_v
                px, py = x + u * cos - v * sin, y + u * sin + v * cos
                if not (0 <= px < right and 0 <= py < bottom):
                    continue
                free = max(1 - _sample(cover, px, py), 0.0)
                left = _sample(image, px, py) / 255 - (1 - free)
                own = free * value
                gain += own * (2 * left - own)
                visible += own * own
                ju, jv, error = free * du / 2, free * dv / 2, left - own
                jw = jv * u - ju * v
                uu, uv, uw = uu + ju * ju, uv + ju * jv, uw + ju * jw
                vv, vw, ww = vv + jv * jv, vw + jv * jw, ww + jw * jw
                bu, bv, bw = bu + ju * error, bv + jv * error, bw + jw * error
        dx, dy = expected[0] - x, expected[1] - y
        along, across = dx * cos + dy * sin, dy * cos - dx * sin
        turn = (expected[2] - heading + math.pi) % (2 * math.pi) - math.pi
        squares = (along / spread[0]) ** 2 + (across / spread[1]) ** 2 + (turn / spread[2]) ** 2
        cost = (_TAILS + 3) / 2 * math.log1p(squares / _TAILS) - _NATS_AN_ANT * gain / energy
        if cost >= result[COST]:
            return
        result[0], result[1], result[2] = x, y, heading
        result[GAIN], result[VISIBLE], result[COST] = gain / energy, visible / energy, cost
        pull = (_TAILS + 3) / (_TAILS + squares) * energy / (2 * _NATS_AN_ANT)
        pu, pv, pw = pull / spread[0] ** 2, pull / spread[1] ** 2, pull / spread[2] ** 2
        uu, vv, ww = uu + pu, vv + pv, ww + pw
        bu, bv, bw = bu + pu * along, bv + pv * across, bw + pw * turn
        # Cramer's rule on the 3 by 3 normal equations.
        cu, cv, cw = vv * ww - vw * vw, uw * vw - uv * ww, uv * vw - uw * vv
        det = uu * cu + uv * cv + uw * cw + 1e-12
        mixed = uv * uw - uu * vw
        su = (cu * bu + cv * bv + cw * bw) / det
        sv = (cv * bu + (uu * ww - uw * uw) * bv + mixed * bw) / det
        sw = (cw * bu + mixed * bv + (uu * vv - uv * uv) * bw) / det
        size = math.sqrt(su * su + sv * sv + (sw * half_u / 2) ** 2)
        if size < 0.04:
            return
        share = min(half_u / 5 / size, 1.0)
        x, y = x + share * (su * cos - sv * sin), y + share * (su * sin + sv * cos)
        heading += share * sw


@compiled
def search(
    image: Image,
    cover: Image,
    template: Template,
    expected: Floats,
    spread: Floats,
    offsets: Floats,
    result: Floats,
) -> None:
    """Improves `result` by fits from (n, 3) `offsets`, in the expected pose's own axes."""
    cos, sin = math.cos(expected[2]), math.sin(expected[2])
    trial = np.empty(FIT_SIZE)
    for index in range(len(offsets)):
        along, across = offsets[index, 0], offsets[index, 1]
        trial[0] = expected[0] + along * cos - across * sin
        trial[1] = expected[1] + along * sin + across * cos
        trial[2] = expected[2] + offsets[index, 2]
        fit(image, cover, template, expected, spread, np.int64(2), trial)
        if trial[COST] < result[COST] + _NATS_AN_ANT / 3:
            fit(image, cover, template, expected, spread, np.int64(6), trial)
        if trial[COST] < result[COST]:
            for field in range(FIT_SIZE):
                result[field] = trial[field]


@compiled
def cut_out(image: Image, cover: Image, pose: Floats, patch: Template, free: Template) -> None:
    """The image around a pose, as a template lies, and how free of other ants each pixel is."""
    cos, sin = math.cos(pose[2]), math.sin(pose[2])
    half_v, half_u = (patch.shape[0] - 1) / 2, (patch.shape[1] - 1) / 2
    for row in range(patch.shape[0]):
        for column in range(patch.shape[1]):
            u, v = column - half_u, row - half_v
            x, y = pose[0] + u * cos - v * sin, pose[1] + u * sin + v * cos
            patch[row, column] = free[row, column] = 0
            if 0 <= x < image.shape[1] - 1 and 0 <= y < image.shape[0] - 1:
                patch[row, column] = _sample(image, x, y) / 255
                free[row, column] = max(1 - 4 * _sample(cover, x, y), 0.0)


@compiled
def fit_all(
    image: Image,
    cover: Image,
    templates: Template,
    expected: Floats,
    spreads: Floats,
    usual_gain: Floats,
    offsets: Floats,
    fits: Floats,
) -> None:
    """Fits each ant in turn around the others, and leaves them all in `cover`.

    An ant that explains less than its `usual_gain` is sought from `offsets` too.
    """
    for ant in range(len(fits)):
        for field in range(3):
            fits[ant, field] = expected[ant, field]
        stamp(cover, templates[ant], fits[ant], 1.0)
    for sweep in range(3):
        for ant in range(len(fits)):
            own, template = fits[ant], templates[ant]
            if sweep and own[VISIBLE] > 0.97 and own[GAIN] > usual_gain[ant] - _POOR:
                continue
            stamp(cover, template, own, -1.0)
            fit(image, cover, template, expected[ant], spreads[ant], np.int64(6), own)
            is_poor = own[GAIN] < own[VISIBLE] * usual_gain[ant] - _POOR or own[VISIBLE] < 0.8
            if sweep == 1 and is_poor:
                search(image, cover, template, expected[ant], spreads[ant], offsets, own)
            stamp(cover, template, own, 1.0)


@compiled
def adapt_all(
    image: Image,
    cover: Image,
    templates: Template,
    first_templates: Template,
    window: Template,
    fits: Floats,
    rates: Floats,
) -> None:
    """Moves each template towards what is seen of its ant, by its rate."""
    patch, free = np.empty_like(window), np.empty_like(window)
    for ant in range(len(fits)):
        template, first = templates[ant], first_templates[ant]
        if rates[ant] == 0:
            continue
        stamp(cover, template, fits[ant], -1.0)
        cut_out(image, cover, fits[ant], patch, free)
        for row in range(window.shape[0]):
            for column in range(window.shape[1]):
                # A part of the first template stays, or a track would drift off its ant.
                seen = 0.7 * patch[row, column] * window[row, column] + 0.3 * first[row, column]
                value = template[row, column]
                value += rates[ant] * free[row, column] * (seen - value)
                template[row, column] = value if value > 0.01 else 0
        stamp(cover, template, fits[ant], 1.0)


@compiled
def unexplained(image: Image, cover: Image, cell: int, mass: Image) -> None:
    """Sums the contrast that no template covers, in square cells."""
    for row in range(mass.shape[0]):
        for column in range(mass.shape[1]):
            mass[row, column] = 0
    for row in range(image.shape[0]):
        sums, values, covered = mass[row // cell], image[row], cover[row]
        for column in range(image.shape[1]):
            if values[column]:
                sums[column // cell] += max(values[column] / 255 - 1.5 * covered[column], 0.0)
