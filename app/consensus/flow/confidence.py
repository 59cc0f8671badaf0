"""The chance that each node is its named ant: a doubt at an encounter carries on past it."""

from collections import defaultdict

import numpy as np

from app.consensus.flow.naming import Naming
from app.consensus.model import Floats

_NEGLIGIBLE = 1e-3


def node_confidence(naming: Naming) -> Floats:
    """Spread each stretch's chance along all likely links, so that rejoining ways add up again."""
    chains, links = naming.chains, naming.chains.assignment.links
    turns = np.flatnonzero(~chains.assignment.chosen & (chains.chance > _NEGLIGIBLE))
    seeds = [node for node, _ in naming.seeds]
    opens = chains.place[np.append(links.head[turns], seeds).astype(np.int64)]
    bounds = np.unique(np.concatenate([chains.bounds, opens, chains.place[links.tail[turns]] + 1]))
    piece = bounds.searchsorted(chains.place, "right") - 1
    onward = chains.onward.copy()
    for node, share in naming.disputes.items():
        onward[node] = min(onward[node], share)
    log_onward = np.append(0, np.cumsum(np.log(onward[chains.order])))

    ways: dict[int, list[tuple[int, float]]] = defaultdict(list)
    across = np.flatnonzero(piece[links.tail] != piece[links.head])
    chance = np.where(chains.assignment.chosen, onward[links.tail], chains.chance)[across]
    source = piece[links.tail[across]]
    chance *= np.exp(log_onward[chains.place[links.tail[across]]] - log_onward[bounds[source]])
    for way in zip(
        source.tolist(), piece[links.head[across]].tolist(), chance.tolist(), strict=True
    ):
        if way[2] > _NEGLIGIBLE:
            ways[way[0]].append(way[1:])

    beliefs: list[dict[int, float]] = [defaultdict(float) for _ in bounds]
    for stretch, (node, confidence) in enumerate(naming.seeds):
        beliefs[piece[node]][stretch] = confidence
    heads = chains.order[bounds[:-1]]
    for current in np.argsort(naming.graph.step[heads], kind="stable").tolist():
        for stretch, belief in beliefs[current].items():
            for following, share in ways[current] if belief > _NEGLIGIBLE else ():
                beliefs[following][stretch] += belief * share
    own = np.array(
        [beliefs[i][stretch] for i, stretch in enumerate(naming.stretch[heads].tolist())]
    )
    return np.asarray(
        own[piece] * np.exp(log_onward[chains.place] - log_onward[bounds[piece]])
    ).clip(0, 1)
