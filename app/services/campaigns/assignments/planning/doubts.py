"""Short plays across the spots that keep an ant below the target confidence."""

import numpy as np

from app.consensus.model import Floats, Ints
from app.services.campaigns.assignments.planning.estimate import Estimate
from app.services.campaigns.assignments.planning.model import AdminSpot, Mask, Rules, Task
from app.services.campaigns.assignments.planning.stretches import Stretches

_SERIOUS = 0.1  # from this chance on, every ant of a doubt is followed, and not only one
_HARD_AFTER = 2  # extra plays that left a spot in doubt


class DoubtPlanner:
    """Arrays have a row for each ant of each of the consensus's doubts."""

    def __init__(self, rules: Rules, estimate: Estimate, stretches: Stretches) -> None:
        self._rules, self._survey, self._stretches = rules, estimate, stretches
        self._doubt, self._ant, first, last, self._chance = estimate.doubts
        steps = len(estimate.frames)
        self._begin = np.minimum(np.maximum(first, estimate.born[self._ant]) + 1, steps - 1)
        self._horizon = estimate.last_seen[self._ant, self._begin - 1] + rules.search_steps
        self._end = np.maximum(np.minimum(last, self._horizon), self._begin)
        # A mix-up spoils the rest of the track, so this is the share of points that is at stake.
        self._loss = self._chance * (steps - self._begin) / (steps - estimate.born[self._ant])
        self._tries = self._least(stretches.asked) - stretches.quota_everywhere
        is_ripe = self._least(~stretches.unsolved) > 0
        is_ripe &= (self._begin <= self._horizon) & (self._begin > estimate.born[self._ant])
        is_spent = is_ripe & (self._tries >= rules.spot_limit)
        self._open = self._beyond_target(is_ripe & ~is_spent)
        self._spent = self._beyond_target(is_ripe) & is_spent

    def tasks(self) -> list[Task]:
        """Most points at stake for a click first. An ant's doubts that touch make one play."""
        rows = self._rows_to_ask()
        rows = rows[np.lexsort((self._begin[rows], self._ant[rows]))]
        columns = self._ant, self._begin, self._end, self._horizon, self._tries, self._loss
        found: list[tuple[float, Task]] = []
        reach = 0
        for ant, begin, end, horizon, tries, loss in zip(
            *(c[rows].tolist() for c in columns), strict=True
        ):
            stake, task = loss, Task(ant, begin, end, 1, "doubt", tries >= _HARD_AFTER)
            last = found[-1][1] if found else None
            if last and last.ant == ant and begin <= last.end + 1 and end <= reach:
                stake += found.pop()[0]
                task = last._replace(end=max(last.end, end), is_hard=last.is_hard or task.is_hard)
            else:
                reach = horizon
            found.append((stake, task))
        found.sort(key=lambda item: -item[0] / (item[1].end - item[1].begin + 1))
        return [task for _, task in found]

    def spots(self) -> list[AdminSpot]:
        """The doubts that have had their limit of plays, worst first."""
        result = self._survey.result
        waiting = np.setdiff1d(self._doubt[self._spent], self._doubt[self._open])
        doubts = [result.doubts[index] for index in waiting.tolist()] if result else []
        return [
            AdminSpot("unsettled", d.ants, d.first_frame, d.last_frame, d.x, d.y, d.chance)
            for d in doubts
        ]

    def _rows_to_ask(self) -> Ints:
        """Not where an answer has come that the consensus has yet to weigh."""
        stretches = self._stretches
        is_answered = self._least(stretches.cover - stretches.solved) > 0
        is_slight = self._chance < _SERIOUS
        is_answered |= is_slight & np.isin(self._doubt, self._doubt[is_answered])
        rows = np.flatnonzero(self._open)
        rows = rows[np.lexsort((self._tries[rows], self._doubt[rows]))]
        is_least_tried = np.diff(self._doubt[rows], prepend=-1) != 0
        rows = rows[is_least_tried | ~is_slight[rows]]
        return np.compress(~is_answered[rows], rows)

    def _beyond_target(self, among: Mask) -> Mask:
        """Each ant may keep its slightest doubts, for as long as it still meets the target."""
        loss = self._loss * among
        order = np.lexsort((loss, self._ant))
        total: Floats = np.cumsum(loss[order])
        before = np.append(0, total)[self._ant[order].searchsorted(self._ant[order])]
        beyond = np.zeros(len(loss), np.bool_)
        beyond[order] = total - before > 1 - self._rules.target_confidence
        return beyond & among

    def _least(self, values: Ints | Mask) -> Ints:
        """The least of (ants, steps) `values` within each row's steps."""
        lengths = self._end - self._begin + 1
        starts = np.cumsum(lengths) - lengths
        steps = np.arange(lengths.sum()) - np.repeat(starts - self._begin, lengths)
        within = values[np.repeat(self._ant, lengths), steps].astype(np.int64)
        return np.minimum.reduceat(within, starts)
