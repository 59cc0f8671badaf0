"""A consensus as the planner sees it. It is worked out once for each version."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from statistics import median
from typing import NamedTuple

import numpy as np

from app.consensus.model import Consensus, Doubt, Floats, Ints, PlayerReport, Sighting
from app.services.campaigns.assignments.planning.model import Mask, Spans

_GOOD, _POOR = 0.85, 0.4  # quality
_WIDEST_SCATTER = 1.1  # times the median player's


class PlayerTrust(NamedTuple):
    """Players' ids. Newcomers and middling players are in neither set."""

    reliable: frozenset[int]
    distrusted: frozenset[int]


def rank_players(reports: Mapping[str, PlayerReport]) -> PlayerTrust:
    """Slips are too rare to tell good players apart, so the scatter of their clicks counts too."""
    scatter = {
        int(player): report.scatter
        for player, report in reports.items()
        if report.scatter is not None and report.quality >= _GOOD
    }
    widest = _WIDEST_SCATTER * median(scatter.values()) if scatter else 0
    return PlayerTrust(
        frozenset(player for player, pixels in scatter.items() if pixels <= widest),
        frozenset(int(player) for player, report in reports.items() if report.quality < _POOR),
    )


_PIN_REACH = 10  # steps after a doubt


def step_of(frames: Ints, frame: Ints | Sequence[int]) -> Ints:
    """The step at or before each frame."""
    return frames.searchsorted(frame, "right") - 1


class Estimate:
    """Arrays are (ants, steps), in the order of `starts`. `play_ids` are those that it rests on.

    `last_seen` is the latest step, up to each one, at which the ant has a position; before the
    ant appears, it is the step at which it will.
    """

    def __init__(
        self,
        frames: Ints,
        starts: Sequence[Sighting],
        result: Consensus | None = None,
        play_ids: Iterable[int] = (),
        pins: Iterable[Sighting] = (),
    ) -> None:
        self.frames, self.starts, self.result = frames, starts, result
        self.index = {start.ant: ant for ant, start in enumerate(starts)}
        self.play_ids = np.sort(np.fromiter(play_ids, np.int64))
        self._pinned: defaultdict[str, list[int]] = defaultdict(list)
        for pin in pins:
            self._pinned[pin.ant].append(int(step_of(frames, [pin.frame])[0]))
        self.born = step_of(frames, [start.frame for start in starts])
        shape = len(starts), len(frames)
        self.positions = np.full((*shape, 2), np.nan, np.float32)
        self.confidence = np.full(shape, np.nan, np.float32)
        self.support = np.zeros(shape, np.int16)
        self._circled = np.full(len(self.play_ids), -1)
        if result is not None:
            self._take(result)
        self.standing = rank_players(result.players if result else {})
        self.has_confidence = bool(np.isfinite(self.confidence).any())
        steps = np.arange(len(frames), dtype=np.int32)
        self.positions[steps < self.born[:, None]] = np.nan
        born = np.arange(len(starts)), self.born
        self.positions[born] = np.reshape([(start.x, start.y) for start in starts], (-1, 2))
        self.seen = np.isfinite(self.positions[..., 0])
        sightings = np.where(self.seen, steps, self.born[:, None].astype(np.int32))
        self.last_seen = np.maximum.accumulate(sightings, axis=1)

    @cached_property
    def doubts(self) -> tuple[Ints, Ints, Ints, Ints, Floats]:
        """For each ant of each open doubt: its index, the ant, two steps and the chance."""
        rows = [
            (index, self.index[name], doubt.first_frame, doubt.last_frame, doubt.chance)
            for index, doubt in enumerate(self.result.doubts if self.result else ())
            if not self._is_pinned(doubt)
            for name in doubt.ants
            if name in self.index
        ]
        table = np.reshape(rows, (-1, 5))
        index, ant, first, last = table[:, :4].astype(np.int64).T
        return index, ant, step_of(self.frames, first), step_of(self.frames, last), table[:, 4]

    def holds(self, plays: Spans) -> Mask:
        return np.isin(plays.id, self.play_ids)

    def by_circled_ant(self, plays: Spans) -> Spans:
        """A play belongs to the ant that was in its circle, whatever name it was given."""
        ant, held = plays.ant.copy(), self.holds(plays)
        circled = self._circled[self.play_ids.searchsorted(plays.id[held])]
        ant[held] = np.where(circled >= 0, circled, ant[held])
        return replace(plays, ant=ant)

    def _is_pinned(self, doubt: Doubt) -> bool:
        """An admin who pins an ant just after a doubt has seen it, and has the last word."""
        pinned = [step for ant in doubt.ants for step in self._pinned.get(ant, ())]
        if not pinned:
            return False
        first, last = step_of(self.frames, [doubt.first_frame, doubt.last_frame]).tolist()
        return any((first + last) / 2 <= step <= last + _PIN_REACH for step in pinned)

    def _take(self, result: Consensus) -> None:
        rows = [row for row, name in enumerate(result.names) if name in self.index]
        ants = [self.index[result.names[row]] for row in rows]
        _, steps, columns = np.intersect1d(self.frames, result.frames, return_indices=True)
        here, there = np.ix_(np.array(ants, int), steps), np.ix_(np.array(rows, int), columns)
        self.positions[here] = result.positions[there]
        self.confidence[here] = result.confidence[there]
        self.support[here] = result.support[there].clip(max=np.iinfo(np.int16).max)
        for row, play_id in enumerate(self.play_ids.tolist()):
            report = result.plays.get(str(play_id))
            if report is not None and report.started_on in self.index:
                self._circled[row] = self.index[report.started_on]
