"""The places where ants may be mixed up or have lost their followers, worst first."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from app.consensus.flow.arrays import NONE, Points, total
from app.consensus.flow.naming import Naming
from app.consensus.flow.parameters import DOUBTS
from app.consensus.model import Doubt, Ints


class _Spot(NamedTuple):
    """A doubt in the solver's terms: ants by number, steps, and the node where it arises."""

    ants: tuple[int, ...]
    first: int
    last: int
    node: int
    chance: float


def list_doubts(
    naming: Naming, points: Points, ants: Sequence[str], frames: Ints, ant_length: float
) -> list[Doubt]:
    spots = [*_merge([*_wrong_turns(naming), *_absences(naming)]), *_slight_doubts(naming)]
    spots.sort(key=lambda spot: (-round(spot.chance, 9), spot.node))
    return [
        Doubt(
            tuple(ants[ant] for ant in spot.ants),
            int(frames[_widen(naming, spot)[0]]),
            int(frames[_widen(naming, spot)[1]]),
            float(points[spot.node].real * ant_length),
            float(points[spot.node].imag * ant_length),
            float(spot.chance),
        )
        for spot in spots
    ]


def _wrong_turns(naming: Naming) -> Iterator[_Spot]:
    """Each node whose ant may have gone another way, with the ants that it would change with."""
    chains, step, ant = naming.chains, naming.graph.step, naming.ant
    links, following = chains.assignment.links, chains.assignment.next_node()
    rivals, takers = defaultdict(list), defaultdict(list)
    likely = ~chains.assignment.chosen & (chains.chance > DOUBTS.rival_share * DOUBTS.least_chance)
    for link in np.flatnonzero(likely).tolist():
        rivals[links.tail[link]].append((chains.chance[link], links.head[link]))
        takers[links.head[link]].append((chains.chance[link], links.tail[link]))
    chance = 1 - chains.onward
    for node, share in naming.disputes.items():
        chance[node] = max(chance[node], 1 - share)
    for node in np.flatnonzero(
        (chance > DOUBTS.least_chance) & (ant != NONE) & (following != NONE)
    ).tolist():
        others = rivals[node] + takers[following[node]]
        most = max((share for share, _ in others), default=0)
        involved = {int(ant[node])}
        involved |= {
            int(ant[other]) for share, other in others if share > DOUBTS.rival_share * most
        }
        yield _Spot(
            tuple(sorted(involved - {NONE})), step[node], step[following[node]], node, chance[node]
        )
    for node, confidence in naming.seeds:
        if confidence < 0.9 and ant[node] != NONE:
            yield _Spot((int(ant[node]),), step[node], step[node], node, 1 - confidence)


def _absences(naming: Naming) -> Iterator[_Spot]:
    """Each stretch in which an ant that was followed has no position."""
    graph, evidence = naming.graph, naming.graph.evidence
    seen = naming.cell != NONE
    followed = total(graph.node, evidence.human, graph.size) > 0
    for ant, step in np.argwhere(seen[:, :-1] & ~seen[:, 1:]).tolist():
        node, later = naming.cell[ant, step], np.flatnonzero(seen[ant, step + 1 :])
        missing = later[0] if len(later) else evidence.steps - 1 - step
        chance = min(1 - DOUBTS.stays_put**missing, DOUBTS.most_chance)
        # A witness says that the ant is out of view until it returns, or until the play ends.
        rows = graph.clicks(node)
        is_witness = evidence.hidden[rows] >= np.where(evidence.last[rows], 1, missing)
        if (witnesses := float(graph.weight[rows] @ is_witness)) > 0:
            chance *= DOUBTS.witness_error ** min(witnesses, 3)
        elif not followed[node] and graph.voices[node]:
            chance = min(chance, DOUBTS.tracker_loss)
        if chance > DOUBTS.least_chance:
            yield _Spot((ant,), step, min(step + missing + 1, evidence.steps - 1), node, chance)


def _merge(spots: list[_Spot]) -> list[_Spot]:
    """Join the spots of the same ants that touch. Two sides of one swap count once."""
    merged: list[_Spot] = []
    latest: dict[int, float] = {}
    for spot in sorted(spots, key=lambda spot: (spot.ants, spot.first, -spot.chance, spot.node)):
        old = merged[-1] if merged else None
        if old is None or old.ants != spot.ants or spot.first > old.last + 1:
            merged.append(spot)
            latest = {spot.first: spot.chance}
            continue
        latest.setdefault(spot.first, spot.chance)
        chance = min(
            1 - np.prod([1 - part for part in latest.values()]), max(DOUBTS.most_chance, old.chance)
        )
        node = old.node if old.chance >= spot.chance else spot.node
        merged[-1] = _Spot(old.ants, old.first, max(old.last, spot.last), node, chance)
    return merged


def _slight_doubts(naming: Naming) -> Iterator[_Spot]:
    """Stretches with no doubtful spot, but so few followers that their small risks add up."""
    risk = np.append(1 - naming.chains.onward, 0)[naming.cell]
    risk[risk > DOUBTS.least_chance] = 0
    firsts = np.arange(0, risk.shape[1], DOUBTS.pooled_steps)
    pooled = np.add.reduceat(risk, firsts, axis=1) if risk.size else risk
    for ant, pool in np.argwhere(pooled > DOUBTS.least_chance).tolist():
        steps = firsts[pool] + np.flatnonzero(
            risk[ant, firsts[pool] : firsts[pool] + DOUBTS.pooled_steps]
        )
        worst = naming.cell[ant, steps[risk[ant, steps].argmax()]]
        yield _Spot(
            (ant,), steps[0], min(steps[-1] + 1, risk.shape[1] - 1), worst, pooled[ant, pool]
        )


def _widen(naming: Naming, spot: _Spot) -> tuple[int, int]:
    """From a step before the doubt to one after it, and on until its ants are apart."""
    cells, centre = naming.cell[list(spot.ants)], naming.graph.centre
    ends = []
    for step, direction in ((spot.first, -1), (spot.last, 1)):
        for _ in range(DOUBTS.most_growth):
            if (
                not 0 <= step + direction < cells.shape[1]
                or (cells[:, step + direction] == NONE).all()
            ):
                break
            step += direction
            places = [centre[node] for node in cells[:, step].tolist() if node != NONE]
            if all(abs(one - other) > DOUBTS.apart for one, other in combinations(places, 2)):
                break
        ends.append(step)
    return ends[0], ends[1]
