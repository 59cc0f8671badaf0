"""Names from a tracker: its tracks serve the listed ants, or else become ants themselves."""

import numpy as np

from app.consensus.flow.arrays import NONE
from app.consensus.flow.claims import Claim, Marks
from app.consensus.flow.graph import Graph
from app.consensus.flow.naming import Naming
from app.consensus.flow.parameters import TRACKER
from app.consensus.model import Ints


def track_origins(graph: Graph, names: list[str]) -> dict[str, int]:
    """The node in which each of the tracker's tracks begins."""
    evidence = graph.evidence
    rows = np.flatnonzero(evidence.first & ~evidence.human)
    track = evidence.play[rows] - (len(evidence.play_ant) - len(names))
    return {names[i]: int(node) for i, node in zip(track, graph.node[rows], strict=True)}


def shares_names(graph: Graph, names: list[str], ants: tuple[str, ...], filed: list[Claim]) -> bool:
    """Whether the plays were mostly filed under the tracker's name for the ant they began on."""
    first_track = len(graph.evidence.play_ant) - len(names)
    agree = differ = 0.0
    for claim in filed:
        tracks = {
            names[play - first_track] for play in graph.plays(claim.node) if play >= first_track
        }
        if ants[claim.ant] in tracks:
            agree += claim.voices
        elif tracks:
            differ += claim.voices
    return agree >= differ


def adopt_tracks(naming: Naming, origins: dict[str, int], ants: list[str], shared: bool) -> None:
    """Make ants of the tracks that still have no name, and add the new names to `ants`."""
    for name, node in origins.items():
        if naming.ant[node] != NONE:
            continue
        while name in ants and not (
            shared and naming.cell[ants.index(name), naming.graph.step[node]] == NONE
        ):
            name = f"tracker {name}"
        if name not in ants:
            ants.append(name)
        naming.fill(ants.index(name), naming.chains.since(node), 1.0)


def name_late_tracks(
    naming: Naming, origins: dict[str, int], marks: Marks, mark_nodes: Ints
) -> None:
    """Give a start that nothing was near to the track that the tracker began there later."""
    graph, nodes = naming.graph, np.array(list(origins.values()), np.int64)
    for mark in np.flatnonzero((mark_nodes == NONE) & (marks.pinned == 0)):
        distance = np.abs(graph.centre[nodes] - marks.point[mark])
        fits = (distance < TRACKER.late_distance) & (naming.ant[nodes] == NONE)
        fits &= graph.step[nodes] >= marks.step[mark]
        if fits.any():
            first = nodes[fits][np.lexsort((distance[fits], graph.step[nodes[fits]]))[0]]
            naming.fill(marks.ant[mark], naming.chains.since(first), TRACKER.late_confidence)
