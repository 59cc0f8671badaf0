"""What says which ant a node is: a start, a pin, or the name that fresh plays were filed under."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from app.consensus.flow.arrays import NONE, Points, shares, total
from app.consensus.flow.assignment import choose_links
from app.consensus.flow.graph import Graph, Links
from app.consensus.flow.parameters import NAMES
from app.consensus.model import Floats, Ints, Sighting


class Claim(NamedTuple):
    """`voices` is infinite for a start or a pin."""

    ant: int
    node: int
    voices: float
    pinned: bool = False


@dataclass(frozen=True, eq=False)
class Marks:
    """Starts and pins at their nearest steps. `ahead` is how far past it each is, in steps."""

    ant: Ints
    step: Ints
    ahead: Floats
    point: Points
    pinned: Ints


def place_marks(
    starts: Sequence[Sighting],
    pins: Sequence[Sighting],
    ants: Sequence[str],
    frames: Ints,
    length: float,
) -> Marks:
    """A start goes to the first step from it on. The last word on an ant and a frame stands."""
    number = {name: ant for ant, name in enumerate(ants)}
    rows: dict[tuple[str, int], tuple[float, ...]] = {}
    for pinned, sightings in enumerate((starts, pins) if len(frames) else ()):
        for name, frame, x, y in sightings:
            exact = float(np.interp(frame, frames, np.arange(len(frames))))
            step = round(exact) if pinned else int(np.ceil(exact))
            # One beyond the steps is near the first or the last, but not on it.
            ahead = exact - step or float(np.sign(frame - frames[step])) * 1e-6
            old = rows.get((name, step))
            if (pinned or frame <= frames[-1]) and (old is None or abs(ahead) <= abs(old[3])):
                rows[name, step] = (step, x / length, y / length, ahead, number[name], pinned)
    step, x, y, ahead, ant, pinned = np.array(sorted(rows.values())).reshape(-1, 6).T
    return Marks(
        ant.astype(np.int64), step.astype(np.int64), ahead, x + 1j * y, pinned.astype(np.int64)
    )


def attach_marks(graph: Graph, marks: Marks) -> tuple[Graph, Ints]:
    """Each mark's node, or NONE for a start that nobody followed. A lone pin gets a new node."""
    node = np.full(len(marks.ant), NONE)
    for step, group in groupby(range(len(node)), key=lambda mark: marks.step[mark]):
        rows = np.array(list(group))
        nodes = np.arange(*graph.step.searchsorted([step, step + 1]))
        offers = _offers(graph, marks, rows, nodes)
        chosen = choose_links(offers)
        node[offers.tail[chosen]] = offers.head[chosen]
    lone = np.flatnonzero((node == NONE) & (marks.pinned == 1) & (marks.ahead == 0))
    if not len(lone):
        return graph, node
    node[lone] = graph.size + np.arange(len(lone))
    step, centre = (
        np.append(graph.step, marks.step[lone]),
        np.append(graph.centre, marks.point[lone]),
    )
    return replace(graph, step=step, centre=centre), node


def _offers(graph: Graph, marks: Marks, rows: Ints, nodes: Ints) -> Links:
    """How well each of one step's marks fits each of its nodes."""
    evidence, offers = graph.evidence, []
    for row in rows.tolist():
        point, ahead = marks.point[row], marks.ahead[row]
        for node in nodes[np.abs(graph.centre[nodes] - point) < (3 if ahead else 1)].tolist():
            clicks = graph.clicks(node)
            move = evidence.move[(clicks + (ahead > 0)) % len(evidence.step)].mean()
            distance = abs(graph.centre[node] + ahead * move - point)
            named = (evidence.ant[clicks] == marks.ant[row]).any()
            if marks.pinned[row]:
                reach = NAMES.pin_distance + abs(ahead) * (abs(move) + 0.5)
            elif named or not (evidence.human[clicks].any() or graph.ways_in[node]):
                reach = NAMES.expected_distance + abs(ahead)
            elif not evidence.human[clicks].any():  # the tracker saw the ant before it was listed
                reach = NAMES.pin_distance + abs(ahead)
            else:
                reach = 0 if graph.ways_in[node] else NAMES.start_distance
            if distance < reach:
                fit = 3 - distance + (3 if marks.pinned[row] else NAMES.name_gain * named)
                offers.append((row, node, fit))
    tail, head, gain = np.array(offers).reshape(-1, 3).T
    return Links(tail.astype(np.int64), head.astype(np.int64), gain)


def filed_names(graph: Graph, trust: Floats) -> list[Claim]:
    """The names under which plays begin at each node. A player counts once for a name."""
    evidence = graph.evidence
    rows = np.flatnonzero(evidence.first & evidence.human)
    ants = evidence.play_ant.max(initial=0) + 1
    keys, leader, which = np.unique(graph.node[rows] * ants + evidence.ant[rows], True, True)
    voices = total(
        which, trust[evidence.play[rows]] * shares(which, evidence.player[rows]), len(keys)
    )
    return [
        Claim(int(keys[i] % ants), int(keys[i] // ants), float(voices[i]))
        for i in np.argsort(leader)
    ]


def gather_claims(graph: Graph, marks: Marks, nodes: Ints, filed: list[Claim]) -> list[Claim]:
    """The claims that anchor a name, by step and then strongest first.

    A play that begins on a track belongs to that track whatever it was called, so a filed name
    counts only where no play or track leads in, and no mark says better.
    """
    columns = zip(marks.ant.tolist(), nodes.tolist(), marks.pinned.tolist(), strict=True)
    claims = [
        Claim(ant, node, np.inf, bool(pinned)) for ant, node, pinned in columns if node != NONE
    ]
    marked = {claim.node for claim in claims}
    placed = set(
        zip(
            marks.ant[marks.ahead == 0].tolist(), marks.step[marks.ahead == 0].tolist(), strict=True
        )
    )
    claims += [
        claim
        for claim in filed
        if not graph.ways_in[claim.node]
        and claim.node not in marked
        and (claim.ant, graph.step[claim.node]) not in placed
    ]
    return sorted(claims, key=lambda claim: (graph.step[claim.node], -claim.voices, claim.node))
