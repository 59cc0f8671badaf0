"""Tells players who follow ants from those who scribble or never move the mouse.

Honest players seldom leave their companions for a place where nobody else sees an ant. Resting
the mouse is no fault, unless the ant walks off and the mouse never follows.
"""

import numpy as np
from scipy.special import expit

from app.consensus.flow.arrays import NONE, Mask, total
from app.consensus.flow.collusion import collusion_factor
from app.consensus.flow.graph import Graph
from app.consensus.flow.parameters import TRUST
from app.consensus.model import Floats


def judge_plays(graph: Graph) -> tuple[Floats, Mask]:
    """Each play's chance of being an honest attempt, and the clicks that are worth keeping."""
    evidence = graph.evidence
    plays = len(evidence.play_ant)
    clicks = np.bincount(evidence.play, minlength=plays)
    idle = _idle_endings(graph)
    frozen = (total(evidence.play, idle, plays) >= clicks - 1) & (clicks > TRUST.idle_clicks)
    trust = np.ones(plays)
    # The first round counts half, since it trusts every companion.
    for damping in (2, 1, 1):
        leaving, confirmed = _company(graph, trust[evidence.play] * ~frozen[evidence.play])
        departures, company = (total(evidence.play, x, plays) for x in (leaving, confirmed))
        scribbling = _scribbling(departures, company)
        void = np.where(frozen, TRUST.left_behind_odds * np.minimum(departures, 1), scribbling)
        trust = _pool_by_player(graph, void / damping)
    trust *= collusion_factor(graph, trust)
    left_behind = total(evidence.play, leaving * idle, plays) > 0.5
    kept = (trust[evidence.play] > TRUST.least_kept) & ~(idle & left_behind[evidence.play])
    return np.maximum(trust, TRUST.least_trust), kept | _only_evidence(graph, kept)


def _idle_endings(graph: Graph) -> Mask:
    """The clicks after which a player's mouse never moved again, if there are several."""
    evidence = graph.evidence
    run = np.cumsum((evidence.move != 0) | evidence.first)
    final = np.zeros(len(run) + 1, np.bool_)
    final[run[evidence.last & evidence.human]] = True
    return np.asarray((final & (np.bincount(run, minlength=len(final)) > TRUST.idle_clicks))[run])


def _company(graph: Graph, weight: Floats) -> tuple[Floats, Floats]:
    """Per click: whether it leaves company to be alone, and whether another confirms its move."""
    onward = graph.edge != NONE
    shared = weight * graph.weight

    def others(voices: Floats) -> Floats:
        return np.asarray(np.clip(voices - weight, 0, 1) * onward)

    votes, voices = graph.per_edge(shared), total(graph.node, shared, graph.size)
    # Companions who went on to join another ant's followers may be the ones who erred.
    joined = np.clip(total(graph.head, votes, graph.size)[graph.head] - votes, 0, 1)
    before = others(
        total(graph.tail, votes * (1 - TRUST.joined_discount * joined), graph.size)[graph.node]
    )
    after = others(np.roll(voices[graph.node], -1))
    # One who is back among the others a step or two later only missed the ant.
    for _ in range(TRUST.missed_clicks):
        after = np.maximum(after, np.roll(after, -1) * onward)
    return np.maximum(before - after, 0), others(np.append(votes, 0)[graph.edge])


def _scribbling(departures: Floats, company: Floats) -> Floats:
    """The log odds that each play is a scribble, from its departures and confirmed moves."""
    rate = np.array(TRUST.scribbling_leaving)[:, None]
    odds = departures * np.log(rate / TRUST.honest_leaving) + company * np.log1p(-rate)
    return np.asarray(np.logaddexp.reduce(odds) - np.log(len(rate)))


def _pool_by_player(graph: Graph, void: Floats) -> Floats:
    """Each play's chance of being honest, given the log odds against it and its player's others."""
    evidence = graph.evidence
    shares = np.array([[TRUST.void_if_good], [TRUST.void_if_vandal]])
    good, bad = np.logaddexp(np.log(shares) + void, np.log1p(-shares))
    record = total(evidence.play_player, bad - good, evidence.players)[evidence.play_player]
    vandal = expit((record + np.log(TRUST.vandals)).clip(-50, 50))
    honest = (1 - shares) * np.exp(-np.array([good, bad]))
    return np.where(evidence.play_ant == NONE, 1, (1 - vandal) * honest[0] + vandal * honest[1])


def _only_evidence(graph: Graph, kept: Mask) -> Mask:
    """The clicks of ants that neither a tracker nor any kept play followed."""
    evidence = graph.evidence
    if not evidence.human.all():
        return np.zeros_like(kept)
    followed = np.zeros(evidence.play_ant.max(initial=0) + 1, np.bool_)
    followed[evidence.ant[kept]] = True
    return np.asarray(~followed[evidence.ant])
