"""What the planner is told, and what it answers.

Times are steps, which index `Campaign.frames`. Ants are indices into `Campaign.starts`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.consensus.model import Ints, Sighting

Mask = NDArray[np.bool_]
Reason = Literal["quota", "doubt", "check"]


@dataclass(frozen=True)
class Rules:
    """`spot_limit` is the number of plays beyond the quota that one spot may take.

    `search_steps` is how long a player is asked to wait for an ant that is out of view.
    """

    quota: int
    stretch_steps: int
    search_steps: int
    ant_length: float
    adaptive: bool
    target_confidence: float
    spot_limit: int

    @property
    def reach(self) -> int:
        """The steps to which a play may grow, to start and end where its ant stands clear."""
        return half_as_long_again(self.stretch_steps)


def half_as_long_again(steps: int) -> int:
    return steps + (steps + 1) // 2


@dataclass(frozen=True, eq=False)
class Spans:
    """Plays or leases, one each. A span covers the moves into the steps `first + 1` to `last`."""

    id: Ints
    ant: Ints
    player: Ints
    first: Ints
    last: Ints

    @classmethod
    def of(cls, rows: Iterable[Sequence[int]]) -> "Spans":
        return cls(*np.array(list(rows), np.int64).reshape(-1, 5).T)

    def where(self, keep: Mask) -> "Spans":
        return Spans(*(column[keep] for column in vars(self).values()))

    def join(self, other: "Spans") -> "Spans":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Spans(*map(np.concatenate, pairs))


@dataclass(frozen=True, eq=False)
class Campaign:
    """`plays` are the accepted ones, under the names that they were given.

    `asked` holds the same plays over all that was asked of them, which they may not have finished.
    `is_tracker_refuted`: players contradicted it so often that the consensus set it aside.
    """

    rules: Rules
    frames: Ints
    starts: Sequence[Sighting]
    plays: Spans
    asked: Spans
    has_tracker: bool = False
    is_tracker_refuted: bool = False

    @property
    def relies_on_tracker(self) -> bool:
        """The tracker then stands in for the quota, wherever it has the ant."""
        return self.has_tracker and not self.is_tracker_refuted and self.rules.adaptive


class Task(NamedTuple):
    """`wanted` more players should follow an ant through the steps `begin` to `end`.

    `is_hard`: extra plays have failed to settle it.
    """

    ant: int
    begin: int
    end: int
    wanted: int
    reason: Reason = "quota"
    is_hard: bool = False


class Offer(NamedTuple):
    """One play: a circle, and the frames to click on, from the circle's."""

    ant: int
    x: float
    y: float
    frames: list[int]


@dataclass(frozen=True)
class AdminSpot:
    """A place that the crowd will not be asked about again, and that waits for an admin."""

    cause: Literal["unsettled", "out_of_view", "unfinished"]
    ants: tuple[str, ...]
    first_frame: int
    last_frame: int
    x: float
    y: float
    chance: float | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    """`tasks` can be played now, best first. `is_waiting`: others need a newer consensus first.

    `plays` are filed under the ant that was in their circle; `asked` is the campaign's. `bounds`
    holds the steps at which stretches meet. `players` (ants, stretches) is the fewest distinct
    players at any step of a stretch, and `lacking` the clicks that it still needs for the quota.
    """

    tasks: Sequence[Task]
    is_waiting: bool
    spots: Sequence[AdminSpot]
    clicks_left: int
    plays: Spans
    asked: Spans
    bounds: Ints
    players: Ints
    lacking: Ints
    relies_on_tracker: bool

    @property
    def is_done(self) -> bool:
        return not self.tasks and not self.is_waiting
