"""Whether the computer can tell the listed ants from the rest of the picture, and their length."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

import cv2
import numpy as np
from scipy.spatial import KDTree

from app.consensus.model import Sighting
from app.errors import InvalidInput
from app.vision.appearance import (
    Appearance,
    Example,
    learn_appearance,
    mean_around,
    place_ant,
    place_ants,
)
from app.vision.contrast import Frame, Image, Outline, outline_mask
from app.vision.finding import Finder
from app.vision.fitting import GAIN, VISIBLE, stamp

FramesFrom = Callable[[int], Iterator[tuple[int, Frame]]]

_EXAMPLE_FRAMES, _EXAMPLE_SPAN, _MOST_EXAMPLES = 4, 100, 200
_SHORTEST_ANT = 6.0  # pixels
_LEAST_STRENGTH = 12  # of 255
_LEAST_FIT = 0.4  # the share of the template that three listed ants in four must match
_UNLISTED_FIT = 0.8
_MOST_CLUTTER = 0.5  # ants' worth of contrast around an ant, that is no ant
_LENGTH_TOLERANCE = 2.2  # times too long or too short; touching animals measure up to twice theirs


class Reading(NamedTuple):
    """`obstacle` says why the ants cannot be followed, and is None if they can.

    `ant_length` is their length in the picture, where that is far from the given one.
    """

    appearance: Appearance
    obstacle: str | None
    ant_length: float | None


def read_ants(
    frames_from: FramesFrom,
    starts: Sequence[Sighting],
    size: tuple[int, int],
    ant_length: float,
    outline: Outline | None = None,
) -> Reading:
    """Learns the ants' look in the frames where most of them are listed."""
    cv2.setNumThreads(1)
    examples = _examples(frames_from, starts)
    appearance = learn_appearance(examples, size, ant_length)
    measured = measure_length(examples[0], size)
    if measured and max(measured / ant_length, ant_length / measured) < _LENGTH_TOLERANCE:
        measured = None
    obstacle = _obstacle(appearance, examples, outline)
    if measured and (obstacle or not 1 / 3 < measured / ant_length < 3):
        obstacle = f"the ants look about {measured:.0f} pixels long, and not {ant_length:g}"
    return Reading(appearance, obstacle, measured)


def _examples(frames_from: FramesFrom, starts: Sequence[Sighting]) -> list[Example]:
    """The one with the most ants first."""
    by_frame = defaultdict(list)
    for start in starts:
        by_frame[start.frame].append((start.x, start.y))
    fullest = sorted(by_frame, key=lambda frame: (-len(by_frame[frame]), frame))
    wanted = [frame for frame in fullest if abs(frame - fullest[0]) <= _EXAMPLE_SPAN]
    wanted = wanted[:_EXAMPLE_FRAMES]
    passed = takewhile(lambda pair: pair[0] <= max(wanted), frames_from(min(wanted)))
    frames = {number: frame for number, frame in passed if number in wanted}
    if wanted[0] not in frames:
        raise InvalidInput(f"the video ends before frame {wanted[0]:,}, where ants are listed")
    return [
        Example(frames[number], np.array(by_frame[number][:_MOST_EXAMPLES], float))
        for number in wanted
        if number in frames
    ]


def _obstacle(
    appearance: Appearance, examples: list[Example], outline: Outline | None
) -> str | None:
    contrast = appearance.contrast
    if contrast.length < _SHORTEST_ANT:
        return f"ants under {_SHORTEST_ANT:g} pixels long are too small to follow"
    if contrast.strength < _LEAST_STRENGTH:
        return "nothing stands out at the listed positions"
    image = contrast.image(examples[0].frame)
    if outline:
        image &= outline_mask(outline, contrast.size, appearance.zoom)
    fit, clutter = _fit_and_clutter(appearance, image, examples[0])
    if clutter > _MOST_CLUTTER:
        return "too much around the ants looks as they do, such as soil, brood or debris"
    if fit < _LEAST_FIT:
        return "the listed ants do not look alike, or many of their positions are on no ant"
    return None


def _fit_and_clutter(appearance: Appearance, image: Image, example: Example) -> tuple[float, float]:
    template, length = appearance.template, appearance.contrast.length
    positions = appearance.to_working(example.positions)
    fits, cover = place_ants(image, template, positions, length)
    fit = np.quantile(fits[:, GAIN] / np.maximum(fits[:, VISIBLE], 0.1), 0.25)
    # Unlisted ants are no clutter, so what fits the template well is taken off first.
    for place in Finder(template, length, cover, _UNLISTED_FIT).places(image):
        unlisted = place_ant(image, cover, template, place, 0.3 * length)
        if unlisted[GAIN] > _UNLISTED_FIT:
            stamp(cover, template, unlisted, 1.0)
    left = np.maximum(image / np.float32(255) - 2 * cover, 0)
    clutter = np.median(mean_around(left, positions, 2 * length)) * (2 * length) ** 2
    return float(fit), float(clutter / max(template.sum(), 1e-6))


def measure_length(example: Example, size: tuple[int, int]) -> float | None:
    """The median extent of the blobs at the listed positions; None unless most of them agree."""
    luma, side = example.frame.luma, min(401, *example.frame.luma.shape)
    zoom = luma.shape[1] / size[0]
    places = example.positions * zoom
    patches = [cv2.getRectSubPix(luma, (side, side), (x, y)) for x, y in places[:40]]
    lengths = np.array([_blob_length(patch) for patch in patches])
    # A blob that may hold two listed ants is a heap, and says nothing of an ant's length.
    to_nearest = KDTree(places).query(places[:40], [2])[0][:, 0]
    lengths = lengths[to_nearest > lengths / 2] / zoom
    if 4 * len(lengths) < len(patches):
        return None
    typical = float(np.median(lengths))
    agreeing = (lengths > typical / 1.35) & (lengths < typical * 1.35)
    return typical if typical > 0 and agreeing.mean() >= 0.6 else None


def _blob_length(patch: Image) -> float:
    """Of the blob in the middle, in the smallest window that holds it well; 0 if there is none."""
    middle = len(patch) // 2
    for half in (size for size in (25, 50, 100, 200) if size <= middle):
        window = patch[middle - half : middle + half + 1, middle - half : middle + half + 1]
        apart = cv2.blur(window, (3, 3)) - np.median(window)
        core = apart[
            half - half // 6 : half + half // 6 + 1, half - half // 6 : half + half // 6 + 1
        ]
        peak = core.flat[np.abs(core).argmax()]
        if abs(peak) < 20:
            continue
        # Closing joins head, thorax and gaster across the narrow waists.
        body = (apart / peak > 0.5).astype(np.uint8)
        body = cv2.morphologyEx(body, cv2.MORPH_CLOSE, np.ones((half // 12 + 1,) * 2, np.uint8))
        labels = cv2.connectedComponents(body)[1]
        pixels = np.argwhere(labels)
        if len(pixels):
            nearest = pixels[np.linalg.norm(pixels - half, axis=1).argmin()]
            own = np.argwhere(labels == labels[tuple(nearest)])
            length = max(cv2.minAreaRect(own.astype(np.float32))[1]) + 1
            if length < 0.8 * half:
                return float(length)
    return 0.0
