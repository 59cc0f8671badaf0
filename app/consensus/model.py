"""What goes into a consensus method, and what comes out.

Frames count from 0. Positions are pixels from the top left, and NaN where unknown.
"""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from app.errors import InvalidInput

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Play:
    """One player's pass over the ant that they were asked to follow.

    `frames` is (n,) and `points` is (n, 2), NaN where the ant was marked as not visible.
    Frames may come in any order; where one repeats, the later click stands.
    """

    id: str
    player: str
    ant: str
    frames: Ints
    points: Floats


class Sighting(NamedTuple):
    """A named ant's position in one frame."""

    ant: str
    frame: int
    x: float
    y: float


@dataclass(frozen=True, eq=False)
class Tracks:
    """`positions` is (names, frames, 2); `frames` increases."""

    names: tuple[str, ...]
    frames: Ints
    positions: Floats


@dataclass(frozen=True, eq=False)
class JoinedTracks(Tracks):
    """One track per ant, named after its first tracklet, and NaN where none saw the ant.

    `suspicion` (names, frames) is the chance that a track changes animal between that frame and
    its next position. If `is_calibrated`, that is the whole chance. Otherwise it is only what the
    positions show, and the track may also change animal wherever two pass each other.
    """

    suspicion: Floats
    is_calibrated: bool = True


@dataclass(frozen=True, eq=False)
class Problem:
    """All the evidence about one video.

    `frames` are the steps to solve at; by default, every frame that was clicked.
    `starts` say where listed ants first appear, and `pins` are an admin's hard constraints;
    a pin at NaN says that its ant is out of view until its next pin.
    `tracker` holds an automated tracker's tracks, whose names need not be the ants'.
    """

    plays: Sequence[Play]
    frames: Ints | None = None
    starts: Sequence[Sighting] = ()
    pins: Sequence[Sighting] = ()
    tracker: Tracks | None = None


@dataclass(frozen=True)
class Parameters:
    """Lengths are in pixels and `time_limit` in seconds; None leaves it to the method."""

    method: str = "flow"
    ant_length: float = 60.0
    seed: int = 0
    time_limit: float | None = None
    merge_radius: float | None = None

    def __post_init__(self) -> None:
        for name in ("ant_length", "time_limit", "merge_radius"):
            value = getattr(self, name)
            if value is not None and not (math.isfinite(value) and value > 0):
                raise InvalidInput(f"{name} must be a number above 0, not {value}", field=name)
        if self.seed < 0:
            raise InvalidInput(f"seed must be 0 or more, not {self.seed}", field="seed")


@dataclass(frozen=True)
class Doubt:
    """An encounter or gap after which `ants` may be mixed up.

    They are last sure at `first_frame` and apart again at `last_frame`, around (`x`, `y`).
    `chance` is the chance that the result has it wrong.
    """

    ants: tuple[str, ...]
    first_frame: int
    last_frame: int
    x: float
    y: float
    chance: float


@dataclass(frozen=True)
class PlayReport:
    """`agreement` is the share of a play's clicks that lie on the ant that it started on.

    `started_on` is that ant, whatever name the play was filed under. `left_at` is the frame
    where it first left it, and `left_for` the ant that it went on with, if any.
    """

    agreement: float
    started_on: str | None = None
    left_at: int | None = None
    left_for: str | None = None


@dataclass(frozen=True)
class PlayerReport:
    """`quality` runs from 0 (vandal) to 1; `scatter` is the click error per axis in pixels."""

    quality: float
    scatter: float | None = None


@dataclass(frozen=True, eq=False)
class Consensus(Tracks):
    """One track per ant.

    `confidence` (names, frames) is the chance that a point is on the named ant, NaN where there
    is no point or the method has none. `support` counts the distinct players behind a point.
    Doubts come worst first; reports are keyed by play id and by player.
    """

    confidence: Floats
    support: Ints
    doubts: Sequence[Doubt] = ()
    plays: Mapping[str, PlayReport] = field(default_factory=dict)
    players: Mapping[str, PlayerReport] = field(default_factory=dict)


class ConsensusWithoutTracker(Consensus):
    """The problem had a tracker, but players contradicted it so often that it was set aside."""


class Deadline:
    """The moment by which a search must have ended."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(self._end - time.monotonic(), 0.0)

    @property
    def passed(self) -> bool:
        return not self.left

    def share(self, fraction: float) -> Self:
        """An earlier deadline, after this fraction of the time that is left."""
        return type(self)(self.left * fraction)
