"""What players' votes weigh: the cost of a slip, and the ways that a majority decides.

Players saw the video, and the model sees only their clicks. So motion and distance may break a
tie or raise a doubt, but they never overrule a majority by themselves.
"""

from dataclasses import replace

import numpy as np
from scipy.special import betaln

from app.consensus.flow.arrays import Mask, total
from app.consensus.flow.assignment import choose_links
from app.consensus.flow.chains import Chains
from app.consensus.flow.graph import Graph, Links
from app.consensus.flow.parameters import MAJORITY, SLIPS
from app.consensus.model import Floats


def slip_cost(
    slipped: Floats, followers: Floats, rate: Floats | float = SLIPS.at_encounter
) -> Floats:
    """The cost for `slipped` of an ant's `followers` to take one wrong turn, against none.

    It is beta-binomial, so one spot that misleads five players is likelier than two spots that
    mislead one each.
    """
    stay = SLIPS.shape / rate - SLIPS.shape + followers
    return np.asarray(betaln(SLIPS.shape, stay) - betaln(SLIPS.shape + slipped, stay - slipped))


def majority_edges(graph: Graph) -> Mask:
    """The edges whose players outnumber all other voices at their tail, a tracker's included."""
    evidence = graph.evidence
    votes = graph.per_edge(graph.weight * evidence.human)
    heard = total(graph.node, graph.weight * (~evidence.last | evidence.vanishes), graph.size)
    return np.asarray(2 * votes - heard[graph.tail] > MAJORITY.least_lead)


def binding_edges(graph: Graph) -> Mask:
    """The majorities' edges that stand when ants are counted first, and then votes."""
    gain = MAJORITY.ant_votes + graph.per_edge(graph.weight)
    majority = majority_edges(graph)
    # Where two majorities enter one node, one of them must give way, and that is a tie.
    alone = total(graph.head, majority, graph.size)[graph.head] == 1
    return np.asarray(majority & alone & choose_links(Links(graph.tail, graph.head, gain)))


def doubt_overruled(chains: Chains, graph: Graph, pinned: Mask) -> Chains:
    """Give each overruled majority a chance of being right that is high enough to be asked about.

    `pinned` are the nodes whose way on is fixed by a pin, which settles the doubt.
    """
    links, following = chains.assignment.links, chains.assignment.next_node()
    contenders = majority_edges(graph) | _unexplained_ties(chains, graph)
    rows = links.find(graph.tail, graph.head, graph.size)[contenders]
    tail, head = links.tail[rows], links.head[rows]
    settled = pinned[tail] | np.isin(head, following[pinned])
    rows = rows[
        (following[tail] != head) & ~settled & (chains.chance[rows] < MAJORITY.overruled_chance)
    ]
    rows = rows[np.unique(links.tail[rows], return_index=True)[1]]
    scale = np.ones(graph.size)
    scale[links.tail[rows]] = (1 - MAJORITY.overruled_chance) / (1 - chains.chance[rows])
    chance = chains.chance * scale[links.tail]
    chance[rows] = MAJORITY.overruled_chance
    return replace(chains, onward=chains.onward * scale, chance=chance)


def _unexplained_ties(chains: Chains, graph: Graph) -> Mask:
    """Edges with as many players as the chosen way, onto a lasting track that comes from nowhere.

    Counting ants says nothing there, so only motion chose.
    """
    votes = graph.per_edge(graph.weight * graph.evidence.human)
    is_chosen = chains.assignment.next_node()[graph.tail] == graph.head
    chosen = total(graph.tail, graph.per_edge(graph.weight) * is_chosen, graph.size)[graph.tail]
    lasting = chains.firsts[np.diff(chains.bounds) >= MAJORITY.lasting_steps]
    is_tie = (chosen > 0) & (votes > np.maximum(chosen - MAJORITY.least_lead, 0))
    return np.asarray(is_tie & np.isin(graph.head, lasting))
