"""Draws the floor of a rendered nest, and what lies still on it."""

import math

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from app.consensus.model import Floats
from app.research.simulation.scene import Look, Scene

_PLASTER, _LARVA, _GRIT = (226, 214, 188), (238, 222, 170), (92, 66, 40)
_OVERSAMPLING = 2
_PILE_RADIUS = 0.7  # ant lengths
_LARVAE_A_PILE, _CRUMBS_A_PILE = 5, 14


def draw_floor(
    scene: Scene, look: Look, visited: Floats, random: np.random.Generator
) -> Image.Image:
    """Piles lie at some of the (n, 2) `visited` places."""
    floor = _plaster(scene, random)
    if not (look.brood or look.debris or look.piles):
        return floor
    size = (scene.width, scene.height)
    piles = random.choice(visited, round(look.piles * scene.ants))

    def places(strewn: float, piled: int) -> Floats:
        around = random.normal(piles, _PILE_RADIUS * scene.ant_length, (piled, *piles.shape))
        anywhere = random.uniform(0, size, (round(strewn * scene.ants), 2))
        return np.vstack([anywhere, *around]) * _OVERSAMPLING

    layer = Image.new("RGBA", (scene.width * _OVERSAMPLING, scene.height * _OVERSAMPLING))
    draw, length = ImageDraw.Draw(layer), scene.ant_length * _OVERSAMPLING
    for place in places(look.brood, _LARVAE_A_PILE):
        outline = _lump(place, length * random.uniform(0.15, 0.36), 0.02, random)
        draw.polygon(outline, _tinted(_LARVA, random), (150, 116, 70), max(round(length / 40), 1))
        draw.circle(tuple(place), length * random.uniform(0.03, 0.08), (160, 112, 70))
    for place in places(look.debris, _CRUMBS_A_PILE):
        outline = _lump(place, length * min(random.lognormal(-2.2, 0.5), 0.4), 0.2, random)
        draw.polygon(outline, _tinted(_GRIT, random))
    return Image.alpha_composite(floor, layer.reduce(_OVERSAMPLING))


def _plaster(scene: Scene, random: np.random.Generator) -> Image.Image:
    """Mottled, with a fine grain, and a little darker toward the corners."""
    size = (scene.width, scene.height)
    blots = random.normal(0, 3.5, (scene.height // 40 + 2, scene.width // 40 + 2))
    mottle = Image.fromarray(blots.astype(np.float32)).resize(size, Image.Resampling.BICUBIC)
    y, x = np.ogrid[-1 : 1 : scene.height * 1j, -1 : 1 : scene.width * 1j]
    shade = np.asarray(mottle) + random.normal(0, 5, size[::-1]) - 14 * (x**2 + y**2)
    pixels = (shade[..., None] + _PLASTER).clip(0, 255).astype(np.uint8)
    return Image.fromarray(pixels).filter(ImageFilter.GaussianBlur(0.8)).convert("RGBA")


def _lump(
    place: Floats, radius: float, roughness: float, random: np.random.Generator
) -> list[tuple[float, float]]:
    """The corners of a rough oval, turned any way."""
    angles = np.linspace(0, math.tau, 16, endpoint=False)
    oval = np.cos(angles) + 1j * random.uniform(0.4, 0.7) * np.sin(angles)
    corners = oval * random.lognormal(0, roughness, len(angles)) * radius
    corners = corners * np.exp(1j * random.uniform(0, math.tau)) + complex(*place)
    return [(corner.real, corner.imag) for corner in corners.tolist()]


def _tinted(colour: tuple[int, int, int], random: np.random.Generator) -> tuple[int, ...]:
    shade = np.add(colour, random.normal(0, 14) + random.normal(0, 4, 3))
    return tuple(shade.clip(0, 255).astype(int).tolist())
