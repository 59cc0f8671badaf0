"""The settings of a generated colony, and of how it looks on film."""

import math
from dataclasses import dataclass, replace
from typing import Self

from app.errors import InvalidInput


@dataclass(frozen=True)
class Scene:
    """Sizes are in pixels. The defaults resemble five minutes of a crowded, mostly resting nest."""

    ants: int = 50
    width: int = 960
    height: int = 540
    ant_length: float = 60.0
    frame_count: int = 10_000
    fps: float = 30.0
    speed: float = 0.2  # of a typical walking ant, in ant lengths a second
    resting: float = 0.85  # share of the time that a typical ant rests
    rest_seconds: float = 60.0  # mean length of a rest
    meetings: float = 0.5  # times a minute that a walking ant goes up to a neighbour
    leaving: float = 0.0  # share of ants that go out by the door once, and return if time allows
    away_seconds: float = 30.0
    late: float = 0.0  # share of ants that first come in by the door

    def __post_init__(self) -> None:
        for name in ("ants", "ant_length", "frame_count", "fps", "rest_seconds", "away_seconds"):
            if not getattr(self, name) > 0:
                raise InvalidInput(f"{name} must be above 0", field=name)
        for name in ("resting", "leaving", "late"):
            if not 0 <= getattr(self, name) <= 1:
                raise InvalidInput(f"{name} is a share, from 0 to 1", field=name)
        if min(self.width, self.height) < 2 * self.ant_length:
            raise InvalidInput("the arena must be at least two ants long and wide", field="width")

    @property
    def density(self) -> float:
        """Ants per square of an ant's length; 0.35 by default."""
        return self.ants * self.ant_length**2 / (self.width * self.height)

    def at_density(self, density: float) -> Self:
        """The same ants in an arena of the same shape. Its sides are even, as video codecs need."""
        scale = math.sqrt(self.density / density)
        width, height = (2 * round(side * scale / 2) for side in (self.width, self.height))
        return replace(self, width=width, height=height)


@dataclass(frozen=True)
class Look:
    """How a colony is rendered. The defaults are dark ants, all alike, on clean plaster."""

    painted: float = 0.0  # share of ants with four paint marks
    variety: float = 0.0  # standard deviation of the log of an ant's length
    brood: float = 0.0  # larvae strewn about, for each ant
    debris: float = 0.0  # crumbs as dark as ants, for each ant
    piles: float = 0.0  # heaps of brood and grit where the ants stay, for each ant
    light_change: float = 0.0  # share by which the light drifts, drops at once, and is shaded
    reflections: float = 0.0  # how strongly the walls mirror the ants, from 0 to 1
    noise: float = 0.0  # the sensor's, in grey levels
    is_bright: bool = False  # bright animals on a dark floor


# Like the paper's nest, but with more in it: people can follow these ants, and the computer cannot.
CLUTTERED_NEST = Look(painted=0.9, variety=0.1, brood=2, debris=4, piles=0.6)
