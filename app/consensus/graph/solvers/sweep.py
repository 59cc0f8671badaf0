"""The paper's dynamic program, run forward. A state says at which vertex each ant is.

Edges are handed out one by one in topological order, and of two ways to one state the better is
kept. Each state carries a ceiling: its weight so far plus `Part.bound` for the rest. States that
cannot beat a known solution are dropped, which loses nothing. Keeping only the most promising
ones turns the program into a beam search.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.consensus.graph.part import Part
from app.consensus.graph.problem import Path, Solution
from app.consensus.model import Deadline, Floats, Ints

_NOBODY = -1


@dataclass(frozen=True, eq=False)
class _Moves:
    """For each state after an edge: the state before, and the ant that took the edge."""

    parents: NDArray[np.int32]
    takers: NDArray[np.int16]


class Sweep:
    def __init__(self, part: Part, known: Solution, prices: Floats | None = None) -> None:
        self._part, self._known = part, known
        self._prices = np.zeros(len(part.tails)) if prices is None else prices
        gains = part.weights - self._prices[:, None]
        self._through = gains + part.best_from(gains)[part.heads]
        self._places = part.sources[None].astype(np.min_scalar_type(part.end))
        self._ceilings = np.array([part.bound(self._prices)])
        self._keys = np.random.default_rng(0).integers(2**62, size=part.ants)
        self._hashes = np.zeros(1, np.int64)
        self._moves: list[_Moves] = []
        self.states_in_all = 0

    @property
    def states(self) -> int:
        return len(self._ceilings)

    @property
    def finished(self) -> bool:
        return not self.states or len(self._moves) == len(self._part.tails)

    def advance(self, width: int) -> bool:
        """Hand out the next edge. Returns whether all states fitted into `width`."""
        edge = len(self._moves)
        parents, takers, ceilings = self._branch(edge)
        hopeful = np.flatnonzero(ceilings > self._known.cost + 0.5)
        # Twice the width, since many of them will turn out to be the same state.
        ranked = hopeful[np.argsort(-ceilings[hopeful], kind="stable")[: 2 * width]]
        parents, takers, ceilings = parents[ranked], takers[ranked], ceilings[ranked]
        places, hashes = self._moved(edge, parents, takers)
        distinct = _first_of_each(places, hashes)
        kept = distinct[:width]
        self._places, self._hashes, self._ceilings = places[kept], hashes[kept], ceilings[kept]
        self._moves.append(_Moves(parents[kept].astype(np.int32), takers[kept].astype(np.int16)))
        self.states_in_all += len(kept)
        return len(ranked) == len(hopeful) and len(kept) == len(distinct)

    def best(self) -> Solution:
        """Once finished: the solution found, or the known one if none is better."""
        if not self.states:
            return self._known
        paths: list[Path] = [[] for _ in range(self._part.ants)]
        state = 0
        for edge, moves in reversed(list(enumerate(self._moves))):
            if moves.takers[state] != _NOBODY:
                paths[moves.takers[state]].append(edge)
            state = moves.parents[state]
        return self._part.solution([path[::-1] for path in paths])

    def _branch(self, edge: int) -> tuple[Ints, Ints, Floats]:
        """Every way to give the edge to an ant, or to none, that leaves the others a way out."""
        vertex = self._part.tails[edge]
        later = self._through[edge + 1 : self._part.first_out[vertex + 1]]
        staying = later.max(axis=0) if len(later) else self._through[edge]
        loss = np.maximum(self._through[edge] - staying, 0)
        state, ant = np.divmod(np.flatnonzero(self._places == vertex), self._part.ants)
        present = np.bincount(state, minlength=self.states)
        if_all_stay = self._ceilings - np.bincount(state, loss[ant], self.states)
        fits = present[state] <= len(later) + 1
        state, ant, idle = state[fits], ant[fits], np.flatnonzero(present <= len(later))
        taken = if_all_stay[state] + (self._through[edge] - staying)[ant]
        return (
            np.append(state, idle),
            np.append(ant, np.full(len(idle), _NOBODY)),
            np.append(taken, if_all_stay[idle] - self._prices[edge]),
        )

    def _moved(self, edge: int, parents: Ints, takers: Ints) -> tuple[Ints, Ints]:
        places, hashes = self._places[parents], self._hashes[parents]
        moved = np.flatnonzero(takers != _NOBODY)
        places[moved, takers[moved]] = self._part.heads[edge]
        hashes[moved] += self._keys[takers[moved]] * (self._part.heads - self._part.tails)[edge]
        return places, hashes


def _first_of_each(places: Ints, hashes: Ints) -> Ints:
    """The rows that repeat no earlier one. Hashes only find the rows to compare."""
    order = np.argsort(hashes, kind="stable")
    alike = np.flatnonzero(np.diff(hashes[order]) == 0)
    earlier, later = order[alike], order[alike + 1]
    first = np.ones(len(order), bool)
    first[later] = (places[earlier] != places[later]).any(axis=1)
    return np.flatnonzero(first)


def beam_search(
    part: Part, known: Solution, prices: Floats, width: int, deadline: Deadline
) -> Solution:
    sweep = Sweep(part, known, prices)
    while not sweep.finished:
        if deadline.passed:
            return known
        sweep.advance(width)
    return sweep.best()
