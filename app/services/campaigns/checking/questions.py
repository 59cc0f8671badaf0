"""What to ask the person who checks a video, from its consensus and their answers so far.

Each ant is asked about in order of time, since an answer names the ant that was watched, and that
name is only right if no earlier doubt is open.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from app.consensus.model import Consensus, Doubt, Floats, Ints, Sighting
from app.consensus.pins import Flags, pinned_steps

_SAME_ANT = 0.5  # ant lengths


class Watched(NamedTuple):
    """The person saw that the consensus stays on `ant` between these frames."""

    ant: str
    first_frame: int
    last_frame: int


@dataclass(frozen=True)
class Answers:
    """`pins` come oldest first. From `unsure_from` on, the person could not tell an ant apart."""

    pins: Sequence[Sighting]
    watched: Sequence[Watched]
    unsure_from: Mapping[str, int]


class Question(NamedTuple):
    """The ant of `start` is to be watched until the frame `until`.

    There the consensus has it in `doubt` or has `lost` it, or the person said it was `hidden`.
    """

    kind: Literal["doubt", "lost", "hidden"]
    start: Sighting
    until: int


class Questions:
    """Arrays are (ants, steps). `weighed` are the pins that `result` rests on."""

    def __init__(
        self,
        frames: Ints,
        starts: Sequence[Sighting],
        result: Consensus | None,
        weighed: Sequence[Sighting],
        answers: Answers,
        least_chance: float,
    ) -> None:
        self._frames, self._starts, self._answers = frames, starts, answers
        self._row = {start.ant: row for row, start in enumerate(starts)}
        self._doubts = [d for d in (result.doubts if result else ()) if d.chance > least_chance]
        self._unweighed = _comparable(answers.pins) ^ _comparable(weighed)
        placed, self._hidden = pinned_steps(answers.pins, list(self._row), frames)
        self._fixed = placed | self._hidden
        self._fixed |= frames <= np.reshape([start.frame for start in starts], (-1, 1))
        self._solved = self._positions_of(result)
        self._positions = self._with_pins()
        self._lost = np.isnan(self._positions[..., 0])
        self._open = ~self._fixed & (self._lost | self._doubted())
        # An ant that is hidden to the end needs a pin there, which says that it stays away.
        for ant, frame, x, _ in self._last_pins().values():
            if math.isnan(x):
                self._open[self._row[ant], frames.searchsorted(frame, "right") :][:1] = True
        for ant, frame in answers.unsure_from.items():
            self._open[self._row[ant], frames > frame] = False

    @property
    def doubt_count(self) -> int:
        doubted = self._open & ~self._lost
        return int((np.diff(doubted.astype(np.int8), prepend=0) == 1).sum())

    @property
    def click_count(self) -> int:
        return int((self._open & self._lost).sum())

    @property
    def are_answered(self) -> bool:
        return not self._open.any()

    def next(self, ant_length: float, only: str | None = None) -> Question | None:
        """About the ant that was answered last, if possible. None while all wait for a run."""
        latest = {pin.ant: order for order, pin in enumerate(self._answers.pins)}
        ants = [ant for ant, row in self._row.items() if self._open[row].any()]
        ants = [ant for ant in ants if ant == only] or ants
        outdated = self._outdated(ant_length)
        for ant in sorted(ants, key=lambda ant: -latest.get(ant, -1)):
            row = self._row[ant]
            step = int(self._open[row].argmax())
            rests_on_answers = self._lost[row, step] and self._fixed[row, step - 1]
            if rests_on_answers or ant not in outdated:
                return self._question(row, step)
        return None

    def _question(self, row: int, step: int) -> Question:
        frames, start = self._frames, self._starts[row]
        if frames[step - 1] > start.frame:
            x, y = self._positions[row, step - 1].tolist()
            start = Sighting(start.ant, int(frames[step - 1]), x, y)
        if self._lost[row, step]:
            return Question("hidden" if math.isnan(start.x) else "lost", start, int(frames[step]))
        goes_on = self._open[row, step:] & ~self._lost[row, step:]
        return Question("doubt", start, int(frames[step + np.append(goes_on, False).argmin() - 1]))

    def _positions_of(self, result: Consensus | None) -> Floats:
        positions = np.full((*self._fixed.shape, 2), np.nan)
        for name, track in zip(result.names, result.positions, strict=True) if result else ():
            if name in self._row:
                positions[self._row[name]] = track
        return positions

    def _with_pins(self) -> Floats:
        positions = self._solved.copy()
        for ant, frame, x, y in self._answers.pins:
            positions[self._row[ant], self._steps(frame - 1, frame)] = x, y
        positions[self._hidden] = np.nan
        return positions

    def _doubted(self) -> Flags:
        doubted, watched = np.zeros((2, *self._fixed.shape), np.bool_)
        for ant, first, last in self._answers.watched:
            watched[self._row[ant], self._steps(first, last)] = True
        for doubt in self._doubts:
            steps = self._steps(doubt.first_frame, doubt.last_frame)
            # A doubt has a spare step at each end, and those shift from run to run.
            core = slice(steps.start + 1, steps.stop - 1) if steps.stop - steps.start > 2 else steps
            for row in (self._row[ant] for ant in doubt.ants if ant in self._row):
                if not (watched[row, core] | self._fixed[row, core]).all():
                    doubted[row, steps] = True
        return np.asarray(doubted & ~watched)

    def _outdated(self, ant_length: float) -> set[str]:
        """The ants whose tracks or doubts the next run may change."""
        ants, names = {pin.ant for pin in self._unweighed}, np.array(list(self._row))
        for pin in self._unweighed:
            ants.update(
                ant for doubt in self._doubts if _bears_on(pin, doubt) for ant in doubt.ants
            )
            there = self._solved[:, self._steps(pin.frame - 1, pin.frame)] - (pin.x, pin.y)
            is_there = np.linalg.norm(there, axis=2) < _SAME_ANT * ant_length
            ants.update(names[is_there.any(axis=1)].tolist())
        return ants

    def _last_pins(self) -> dict[str, Sighting]:
        return {pin.ant: pin for pin in sorted(self._answers.pins, key=lambda pin: pin.frame)}

    def _steps(self, after: int, last: int) -> slice:
        return slice(*self._frames.searchsorted([after, last], "right").tolist())


def _bears_on(pin: Sighting, doubt: Doubt) -> bool:
    return pin.ant in doubt.ants and doubt.first_frame <= pin.frame <= doubt.last_frame


def _comparable(pins: Iterable[Sighting]) -> set[Sighting]:
    """NaN equals nothing, so infinity stands for it."""
    return {pin._replace(x=math.inf, y=math.inf) if math.isnan(pin.x) else pin for pin in pins}
