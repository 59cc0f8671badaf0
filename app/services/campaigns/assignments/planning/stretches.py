"""The quota: every ant is followed through every stretch by enough players."""

import numpy as np

from app.consensus.model import Ints
from app.services.campaigns.assignments.planning.estimate import Estimate
from app.services.campaigns.assignments.planning.model import AdminSpot, Campaign, Mask, Spans, Task


def count_players(spans: Spans, shape: tuple[int, int]) -> Ints:
    """(ants, steps): how many players cover the move into each step. Repeats count once."""
    ants, steps = shape
    order = np.lexsort((spans.first, spans.player, spans.ant))
    ant, player = spans.ant[order], spans.player[order]
    first, last = spans.first[order], spans.last[order]
    # Lifts each (ant, player) above those before it, so that one running maximum serves all.
    lift = np.cumsum(np.diff(ant, prepend=0) | np.diff(player, prepend=0) != 0) * (steps + 1)
    reached = np.maximum.accumulate(last + lift)
    first[1:] = np.maximum(first[1:], reached[:-1] - lift[1:])
    adds = first < last
    change = np.zeros((ants, steps + 1), np.int64)
    np.add.at(change, (ant[adds], first[adds] + 1), 1)
    np.add.at(change, (ant[adds], last[adds] + 1), -1)
    return change.cumsum(axis=1, out=change)[:, :-1]


USUAL_OVERLAP = 2  # the click on the circle, and a step to start clear


class Stretches:
    """`cover` counts players by ant and step, and `short` marks the steps that need more."""

    def __init__(self, campaign: Campaign, estimate: Estimate, plays: Spans) -> None:
        self._survey, self._rules = estimate, campaign.rules
        self._quota = 1 if campaign.relies_on_tracker else campaign.rules.quota
        self.quota_everywhere = 0 if campaign.relies_on_tracker else self._quota
        shape = estimate.seen.shape
        self._steps = np.arange(shape[1])
        count = -(-(shape[1] - 1) // self._rules.stretch_steps)
        self.bounds = np.linspace(0, shape[1] - 1, count + 1).round().astype(np.int64)
        self.cover = count_players(plays, shape)
        self.solved = count_players(plays.where(estimate.holds(plays)), shape)
        # Under both names, or a circle that players keep taking for a neighbour would never end.
        self.asked = np.maximum(
            count_players(campaign.asked, shape),
            count_players(estimate.by_circled_ant(campaign.asked), shape),
        )
        self._alive = self._steps > estimate.born[:, None]
        self._needed = self._alive & ~(estimate.seen & campaign.relies_on_tracker)
        self._given_up = self.asked >= self._quota + max(self._rules.spot_limit, 1)
        self.unsolved = self._needed & (self.solved < self._quota) & ~self._given_up
        self._gone = self._beyond_reach()
        self.unsolved &= ~self._gone
        self.short = self.unsolved & (self.cover < self._quota)

    def tasks(self) -> tuple[list[Task], list[Task]]:
        """Those whose start has its quota, and those whose start rests on fewer players.

        The second kind keeps a small crowd going past a stretch that none of them may take again.
        Early stretches come first, and among them the fullest, so that the next ones open soon.
        """
        nowhere = len(self._steps)
        begin = self._each(np.minimum, np.where(self.short, self._steps, nowhere))
        end = self._each(np.maximum, np.where(self.short, self._steps, 0))
        fewest = self._each(np.minimum, np.where(self.short, self.cover, self._quota))
        ant, stretch = np.nonzero(begin < nowhere)
        begin, end, fewest = (values[ant, stretch] for values in (begin, end, fewest))
        # One step more ties the play to whatever has the ant from there on.
        end += self._survey.seen[ant, np.minimum(end + 1, nowhere - 1)] & (
            end < self.bounds[stretch + 1]
        )
        horizon = self._survey.last_seen[ant, begin - 1] + self._rules.search_steps
        # An ant that is missing is sought for as long as a play may be, so that once is enough.
        is_missing = self._survey.last_seen[ant, end] < begin - 1
        end = np.minimum(np.where(is_missing, nowhere - 1, end), horizon)
        has_start = ~self.unsolved[ant, begin - 1] | (self.solved[ant, begin] > 0)
        has_weak_start = ~has_start & (self.solved[ant, begin - 1] > 0)
        order = np.lexsort((ant, -fewest, stretch))
        table = np.column_stack([ant, begin, end, self._quota - fewest])[order]
        ready, early = (
            table[(kind & (begin <= end))[order]] for kind in (has_start, has_weak_start)
        )
        return [Task(*row) for row in ready.tolist()], [Task(*row) for row in early.tolist()]

    def players(self) -> Ints:
        most = self.cover.max(initial=0)
        fewest = self._each(np.minimum, np.where(self._alive, self.cover, most))
        return np.where(self._each(np.maximum, self._alive), fewest, 0)

    def lacking(self) -> Ints:
        missing = np.where(self.short, self._quota - self.cover, 0)
        return self._each(np.add, missing) + USUAL_OVERLAP * self._each(np.maximum, missing)

    def spots(self) -> list[AdminSpot]:
        """Where an ant stayed out of view for too long, or no player would go on."""
        estimate, found = self._survey, []
        unfinished = self._needed & self._given_up & (self.cover < self._quota)
        # An ant that has a position again later, such as a pin, needs no admin any more.
        still_gone = self._gone & (estimate.last_seen[:, -1:] < self._steps)
        for ant, first, last in runs(still_gone | unfinished):
            seen = estimate.last_seen[ant, first - 1]
            frames = int(estimate.frames[seen]), int(estimate.frames[last])
            x, y = estimate.positions[ant, seen].tolist()
            names = (estimate.starts[ant].ant,)
            cause = "out_of_view" if self._gone[ant, first] else "unfinished"
            found.append(AdminSpot(cause, names, *frames, x, y))  # type: ignore[arg-type]
        return found

    def _beyond_reach(self) -> Mask:
        """The steps too long after the last sighting, once the quota has looked in vain."""
        horizon = np.roll(self._survey.last_seen, 1, axis=1) + self._rules.search_steps
        ant, step = np.nonzero(self._alive & (self._steps > horizon) & self.unsolved)
        gone = np.zeros_like(self._alive)
        gone[ant, step] = ~self.unsolved[ant, horizon[ant, step]]
        return gone

    def _each(self, combine: np.ufunc, values: Ints | Mask) -> Ints:
        """(ants, stretches): the values of each stretch's steps, combined."""
        if len(self.bounds) < 2:
            return np.zeros((len(values), 0), np.int64)
        return combine.reduceat(values, self.bounds[:-1] + 1, axis=1)


def runs(marked: Mask) -> list[tuple[int, int, int]]:
    """Each unbroken run in a row, as its row and its first and last column."""
    edges = np.diff(marked, axis=1, prepend=False, append=False)
    row, column = (values.tolist() for values in np.nonzero(edges))
    return [(row[i], column[i], column[i + 1] - 1) for i in range(0, len(row), 2)]
