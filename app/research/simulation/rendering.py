"""Renders a generated colony as video frames."""

import math
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
from av.video.reformatter import Colorspace, VideoReformatter
from numpy.typing import NDArray

from app.formats.video.encoding import open_mp4
from app.research.simulation.colony import Colony
from app.research.simulation.floors import draw_floor
from app.research.simulation.scene import Look, Scene
from app.research.simulation.sprites import GAIT_PHASES, Sprites

_PLAIN = Look()
_STRIDE = 0.45  # ant lengths walked in one cycle of the legs
_PAINTS = ((40, 170, 90), (226, 60, 84), (236, 214, 70), (90, 140, 236), (240, 238, 232))
_MIRROR_INSET = 0.3  # ant lengths from the picture's edge to the foot of a mirroring wall
_DRIFT_SECONDS, _SHADOW_SECONDS = 7.0, 11.0
_GRAIN_SHIFTS = 64


def render_colony(colony: Colony, path: Path, seed: int = 0, look: Look = _PLAIN) -> None:
    """Writes an MP4 in which each ant's waist is at its true position. The sides must be even."""
    scene, converter = colony.scene, VideoReformatter()
    rate = Fraction(scene.fps).limit_denominator(1001)
    with open_mp4(path, (scene.width, scene.height), rate, preset="ultrafast") as add:
        for pixels in _pictures(colony, look, np.random.default_rng(seed)):
            filmed = av.VideoFrame.from_numpy_buffer(pixels, "rgba")
            add(converter.reformat(filmed, format="yuv420p", dst_colorspace=Colorspace.ITU709))


def _pictures(
    colony: Colony, look: Look, random: np.random.Generator
) -> Iterator[NDArray[np.uint8]]:
    scene = colony.scene
    frames = np.arange(scene.frame_count)
    positions, headings = colony.positions(frames), colony.headings(frames)
    steps = np.linalg.norm(np.diff(positions, axis=1, prepend=positions[:, :1]), axis=2)
    cycles = np.nancumsum(steps, axis=1) / (_STRIDE * scene.ant_length)
    phases = ((cycles + random.random((scene.ants, 1))) * GAIT_PHASES).astype(int) % GAIT_PHASES
    floor = draw_floor(scene, look, positions[np.isfinite(headings)], random)
    sprites, camera = _sprites(scene, look, random), _Camera(scene, look, random)
    for frame in frames:
        picture = floor.copy()
        for ant in np.flatnonzero(np.isfinite(headings[:, frame])):
            own: Sprites = sprites[ant]
            (x, y), heading = positions[ant, frame].tolist(), headings[ant, frame]
            for image in _mirrored(x, y, heading, scene) if look.reflections else ():
                sprite, corner = own.placed(*image, phases[ant, frame])
                faint = sprite.getchannel("A").point(lambda alpha: alpha * look.reflections)
                picture.paste(sprite, corner, faint)
            sprite, corner = own.placed(x, y, heading, phases[ant, frame])
            picture.paste(sprite, corner, sprite)
        pixels = np.frombuffer(picture.tobytes(), np.uint8).reshape(scene.height, -1, 4)
        yield camera.film(pixels, int(frame))


def _sprites(scene: Scene, look: Look, random: np.random.Generator) -> list[Sprites]:
    """One for each ant."""
    if not (look.painted or look.variety):
        return [Sprites(scene.ant_length)] * scene.ants
    lengths = scene.ant_length * random.lognormal(0, look.variety, scene.ants)
    marks = random.integers(len(_PAINTS), size=(scene.ants, 4))
    is_painted = random.permutation(scene.ants) < round(look.painted * scene.ants)
    return [
        Sprites(length, [_PAINTS[mark] for mark in own] if painted else (), kept=16)
        for length, own, painted in zip(lengths.tolist(), marks, is_painted, strict=True)
    ]


def _mirrored(
    x: float, y: float, heading: float, scene: Scene
) -> Iterator[tuple[float, float, float]]:
    """The poses of an ant's images in the walls that it is near."""
    inset, reach = _MIRROR_INSET * scene.ant_length, scene.ant_length
    for wall in (inset, scene.width - inset):
        if abs(x - wall) < reach:
            yield 2 * wall - x, y, math.pi - heading
    for wall in (inset, scene.height - inset):
        if abs(y - wall) < reach:
            yield x, 2 * wall - y, -heading


class _Camera:
    """What the light and the sensor do to a picture."""

    def __init__(self, scene: Scene, look: Look, random: np.random.Generator) -> None:
        self._scene, self._look, self._random = scene, look, random
        shape = (scene.height + _GRAIN_SHIFTS, scene.width, 1) if look.noise else (0,)
        self._grain = random.normal(0, look.noise, shape).astype(np.float32)

    def film(self, pixels: NDArray[np.uint8], frame: int) -> NDArray[np.uint8]:
        look = self._look
        if look.is_bright:
            pixels = ~pixels
        if not (look.light_change or look.noise):
            return pixels
        lit = pixels * self._light(frame)
        if look.noise:
            lit += self._grain[self._random.integers(_GRAIN_SHIFTS) :][: len(pixels)]
        return np.asarray(lit.clip(0, 255), np.uint8)

    def _light(self, frame: int) -> NDArray[np.float32]:
        """By column: a slow drift, a lamp that goes out halfway, and a shadow that passes."""
        scene, seconds = self._scene, frame / self._scene.fps
        drift = 0.5 - 0.5 * math.cos(math.tau * seconds / _DRIFT_SECONDS)
        across = np.linspace(0, 1, scene.width) + 0.5 - 2 * (seconds / _SHADOW_SECONDS % 1)
        dimming = 0.3 * (drift + np.exp(-30 * across**2)) + 0.4 * (2 * frame >= scene.frame_count)
        return np.asarray(1 - self._look.light_change * dimming[:, None], np.float32)
