"""Renders a generated colony as video frames."""

from fractions import Fraction
from pathlib import Path

import av
import numpy as np
from av.video.reformatter import Colorspace, VideoReformatter
from PIL import Image, ImageFilter

from app.formats.video.encoding import open_mp4
from app.research.simulation.colony import Colony
from app.research.simulation.scene import Scene
from app.research.simulation.sprites import GAIT_PHASES, Sprites

_STRIDE = 0.45  # ant lengths walked in one cycle of the legs
_FLOOR_COLOUR = (226, 214, 188)


def render_colony(colony: Colony, path: Path, seed: int = 0) -> None:
    """Writes an MP4 in which each ant's waist is at its true position. The sides must be even."""
    scene, random = colony.scene, np.random.default_rng(seed)
    frames = np.arange(scene.frame_count)
    positions, headings = colony.positions(frames), colony.headings(frames)
    steps = np.linalg.norm(np.diff(positions, axis=1, prepend=positions[:, :1]), axis=2)
    cycles = np.nancumsum(steps, axis=1) / (_STRIDE * scene.ant_length)
    phases = ((cycles + random.random((scene.ants, 1))) * GAIT_PHASES).astype(int) % GAIT_PHASES
    floor, sprites = _floor(scene, random), Sprites(scene.ant_length)
    rate = Fraction(scene.fps).limit_denominator(1001)
    converter = VideoReformatter()
    with open_mp4(path, floor.size, rate, preset="ultrafast") as add:
        for frame in frames:
            picture = floor.copy()
            for ant in np.flatnonzero(np.isfinite(headings[:, frame])):
                sprite = sprites.get(headings[ant, frame], phases[ant, frame])
                x, y = positions[ant, frame] - sprite.width / 2
                picture.paste(sprite, (round(x), round(y)), sprite)
            pixels = np.frombuffer(picture.tobytes(), np.uint8).reshape(scene.height, -1, 4)
            filmed = av.VideoFrame.from_numpy_buffer(pixels, "rgba")
            add(converter.reformat(filmed, format="yuv420p", dst_colorspace=Colorspace.ITU709))


def _floor(scene: Scene, random: np.random.Generator) -> Image.Image:
    """Mottled plaster with a fine grain, a little darker toward the corners."""
    size = (scene.width, scene.height)
    blots = random.normal(0, 3.5, (scene.height // 40 + 2, scene.width // 40 + 2))
    mottle = Image.fromarray(blots.astype(np.float32)).resize(size, Image.Resampling.BICUBIC)
    y, x = np.ogrid[-1 : 1 : scene.height * 1j, -1 : 1 : scene.width * 1j]
    shade = np.asarray(mottle) + random.normal(0, 5, size[::-1]) - 14 * (x**2 + y**2)
    pixels = (shade[..., None] + _FLOOR_COLOUR).clip(0, 255).astype(np.uint8)
    return Image.fromarray(pixels).filter(ImageFilter.GaussianBlur(0.8)).convert("RGBA")
