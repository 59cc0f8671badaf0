"""For neighbouring clicks: the chance that they are on one ant, given both plays in full.

Two plays are together or apart, and seldom change between the two. So bundles of plays that
cross stay distinct, and one careless click does not leave its bundle.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from app.consensus.flow.arrays import NONE, batches, close_pairs, squared
from app.consensus.flow.evidence import Evidence
from app.consensus.flow.parameters import PAIRS
from app.consensus.flow.scatter import (
    Scatter,
    Spread,
    crowd_scatter,
    error_density,
    plays_scatter,
    two_ants_density,
    walk_density,
)
from app.consensus.model import Floats, Ints


@dataclass(frozen=True, eq=False)
class Pairs:
    """Rows of the evidence, and the chance that each two are on the same ant.

    `stand_in` gives, for every click, the one that was compared in its stead: usually itself.
    """

    one: Ints
    other: Ints
    same: Floats
    stand_in: Ints


def compare_neighbours(evidence: Evidence) -> tuple[Pairs, Scatter]:
    crowd = crowd_scatter(evidence)
    radius = max(
        PAIRS.radius,
        PAIRS.radius_deviations * np.sqrt(crowd.variance[evidence.play_ant != NONE].max(initial=0)),
    )
    stand_in = _sample_clicks(evidence, radius)
    one, other = _neighbours(evidence, np.flatnonzero(stand_in == np.arange(len(stand_in))), radius)
    scatter = plays_scatter(evidence, one, other, crowd)
    odds = _odds_together(evidence, scatter, radius, one, other)
    return Pairs(one, other, odds / (1 + odds), stand_in), scatter


def _neighbours(evidence: Evidence, rows: Ints, radius: float) -> tuple[Ints, Ints]:
    """Close clicks, ordered by step, then by `one` and by `other`."""
    rows = rows[np.argsort(evidence.step[rows], kind="stable")]
    one, other = (rows[i] for i in close_pairs(evidence.point[rows], evidence.step[rows], radius))
    played = evidence.human[one]
    return one[played], other[played]


def _sample_clicks(evidence: Evidence, radius: float) -> Ints:
    """For each click, the one that is compared in its place. Of a crowd only a sample is."""
    stand_in = np.arange(len(evidence.step))
    if np.bincount(evidence.ant[evidence.first & evidence.human]).max(initial=0) <= PAIRS.crowd:
        return stand_in
    place = (evidence.point - evidence.point[0]) / (radius / 2)
    cells = np.column_stack([np.rint(place.real), np.rint(place.imag), evidence.step, evidence.ant])
    order = np.lexsort(cells.T)
    spare = np.zeros(len(stand_in), np.bool_)
    spare[order[PAIRS.sample :]] = (
        cells[order[PAIRS.sample :]] == cells[order[: -PAIRS.sample]]
    ).all(1)
    # By the clicks before and after it too, so that a click stays with its bundle in a crossing.
    way = [evidence.point + move for move in (-evidence.move, 0, np.roll(evidence.move, -1))]
    places = np.column_stack([*np.real(way), *np.imag(way), 1000.0 * evidence.step])
    nearest = KDTree(places[~spare], balanced_tree=False).query(places[spare])[1]
    stand_in[spare] = stand_in[~spare][nearest]
    return stand_in


def _opening_odds(evidence: Evidence, one: Ints, other: Ints) -> Floats:
    """Odds of one ant from the names, where both plays begin or a name first turns up."""
    opens = (
        evidence.first[one] & evidence.first[other]
        | evidence.earliest_of_name[one]
        | evidence.earliest_of_name[other]
    )
    rows = np.flatnonzero(opens & evidence.human[other])
    same_name = evidence.ant[one[rows]] == evidence.ant[other[rows]]
    odds = np.ones(len(one))
    odds[rows] = np.where(same_name, PAIRS.same_name_odds, 1 / PAIRS.same_name_odds)
    return odds


def _odds_together(
    evidence: Evidence, scatter: Scatter, radius: float, one: Ints, other: Ints
) -> Floats:
    """Forward-backward over each pair of plays, with the states together and apart."""
    spread = scatter.spread(evidence)
    stay, join, leave, past, future = terms = np.empty((5, len(one)))
    for rows in batches(len(one)):
        terms[:, rows] = _terms(evidence, spread, scatter.memory, radius, one[rows], other[rows])
    chained = list(_continuations(evidence, one, other))
    for now, before in chained:
        odds = past[before]
        past[now] = (odds * stay[now] + join[now]) / (odds * leave[now] + 1)
    for now, before in chained[::-1]:
        odds = future[now]
        future[before] = (odds * stay[now] + leave[now]) / (odds * join[now] + 1)
    return np.asarray(past * future)


def _continuations(evidence: Evidence, one: Ints, other: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Step by step: the pairs whose plays' clicks before are a pair too, and those pairs."""
    clicks = len(evidence.step)
    rank = np.empty(clicks, np.int64)
    rank[np.argsort(evidence.step, kind="stable")] = np.arange(clicks)
    keys, earlier = rank[one] * clicks + other, np.empty_like(one)
    for rows in batches(len(one)):
        wanted = rank[one[rows] - 1] * clicks + other[rows] - 1
        found = keys[: rows.stop].searchsorted(wanted).clip(max=len(keys) - 1)
        fresh = evidence.first[one[rows]] | evidence.first[other[rows]]
        earlier[rows] = np.where((keys[found] == wanted) & ~fresh, found, NONE)
    now = np.flatnonzero(earlier != NONE)
    cuts = np.cumsum(np.bincount(evidence.step[one[now]]))
    return zip(np.split(now, cuts), np.split(earlier[now], cuts), strict=True)


def _terms(
    evidence: Evidence, spread: Spread, memory: float, radius: float, one: Ints, other: Ints
) -> tuple[Floats, ...]:
    """The odds of staying together, joining and leaving, against staying apart.

    Then the odds of being together where no close pair comes before, and where none comes after.
    """
    offset = evidence.point[one] - evidence.point[other]
    moves = evidence.move[one], evidence.move[other]
    shift = moves[0] - moves[1]
    square, shifted, variance = squared(offset), squared(shift), spread.between(one, other)
    # On one ant the offset fades towards 0. On two it changes as fast as the ants move.
    fresh = error_density(square, variance)
    fading = error_density(squared(offset - memory * (offset - shift)), variance * (1 - memory**2))
    pace = evidence.pace[one] + evidence.pace[other]
    apart = walk_density(shifted, np.maximum(pace, 2 * (1 - memory) * variance), square)
    change = (
        PAIRS.change_at_rest + PAIRS.change_in_motion * (shifted / (shifted + 10 * variance)) ** 2
    )
    stay, join = fading / apart, change * fresh / apart
    # A repeated click is not a new measurement.
    stay[(moves[0] == 0) & (moves[1] == 0)] = 1

    # Plays that were, or will be, too far apart to be compared are known to be apart there.
    step, after = evidence.step, (other + 1) % len(evidence.step)
    has_past = ~evidence.first[one] & ~evidence.first[other] & (step[one - 1] == step[other - 1])
    has_past &= squared(offset - shift) > radius**2
    has_future = ~evidence.last[one] & ~evidence.last[other] & (step[one + 1] == step[after])
    has_future &= squared(evidence.point[one + 1] - evidence.point[after]) > radius**2
    opening = fresh / two_ants_density(square) * _opening_odds(evidence, one, other)
    past, future = (
        np.where(has_past, join, opening),
        np.where(has_future, PAIRS.change_in_motion, 1.0),
    )
    return stay, join, change, past, future
