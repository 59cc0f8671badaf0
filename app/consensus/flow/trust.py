"""Tells players who follow ants from those who scribble or never move the mouse.

Honest players seldom leave their companions for a place where nobody else sees an ant. Resting
the mouse is no fault, unless the ant walks off and the mouse never follows.
"""

import numpy as np
from scipy.special import expit

from app.consensus.flow.arrays import NONE, Mask, best_row, total
from app.consensus.flow.graph import Graph
from app.consensus.model import Floats

# The chance, a step, of leaving one's companions to be alone: when honest, and when scribbling
# wildly or gently.
_HONEST_LEAVING, _SCRIBBLING = 0.004, (0.7, 0.15)
# The share of void plays among a good player's and a vandal's, and of vandals among players.
_VOID_IF_GOOD, _VOID_IF_VANDAL, _VANDALS = 0.003, 0.95, 0.05
# Log odds in favour of a void play.
_RESTLESS, _LEFT_BEHIND = 3.0, 7.0
_IDLE_CLICKS = 3
_VOID = 0.25
_LEAST = 0.01


def judge_plays(graph: Graph) -> tuple[Floats, Mask]:
    """Each play's chance of being an honest attempt, and the clicks that are worth keeping."""
    evidence = graph.evidence
    plays = len(evidence.play_ant)
    clicks = np.bincount(evidence.play, minlength=plays)
    travel = total(evidence.play, np.abs(evidence.move), plays)
    idle = _idle_endings(graph)
    frozen = (total(evidence.play, idle, plays) >= clicks - 1) & (clicks > _IDLE_CLICKS)
    trust = np.ones(plays)
    for heat in (2, 1, 1):
        leaving, confirmed = _company(graph, trust[evidence.play] * ~frozen[evidence.play])
        departures, company = (total(evidence.play, x, plays) for x in (leaving, confirmed))
        restless = _restless(travel / np.maximum(clicks - 1, 1), company > clicks / 2)
        scribbling = _scribbling(departures, company) + _RESTLESS * (restless & (clicks > 5))
        void = np.where(frozen, _LEFT_BEHIND * np.minimum(departures, 1), scribbling)
        trust = _pool_by_player(graph, void / heat)
    trust *= _not_inventing(graph, trust)
    left_behind = total(evidence.play, leaving * idle, plays) > 0.5
    kept = (trust[evidence.play] > _VOID) & ~(idle & left_behind[evidence.play])
    return np.maximum(trust, _LEAST), kept | _only_evidence(graph, kept)


def _not_inventing(graph: Graph, trust: Floats) -> Floats:
    """For each play, a factor that falls from 1 to 0 as its player proves to make paths up.

    Colluders keep each other company, but are outvoted on ant after ant, at places where no
    majority sees any ant.
    """
    evidence, plays = graph.evidence, len(trust)
    rows = np.flatnonzero(evidence.human)
    cell = evidence.ant[rows] * evidence.steps + evidence.step[rows]
    cell = np.unique(cell, return_inverse=True)[1]
    same = np.unique(cell * graph.size + graph.node[rows], return_inverse=True)[1]
    weight = (graph.weight * trust[evidence.play])[rows]
    votes = total(same, weight, 0)[same]
    leader = best_row(cell, votes, cell.max(initial=0) + 1)[cell]
    outvoted = votes[leader] - votes > 0.5
    backed = np.zeros(graph.size, np.bool_)
    backed[graph.node[rows[~outvoted]]] = backed[graph.node[~evidence.human]] = True
    far = np.abs(evidence.point[rows] - graph.centre[graph.node[rows[leader]]]) > 0.6
    astray = total(evidence.play[rows], far & ~backed[graph.node[rows]], plays)
    checked = total(evidence.play[rows], total(cell, weight, 0)[cell] - weight > 1.5, plays)
    judged = checked >= 5
    invented = judged & (astray >= np.maximum(3, 0.15 * checked))
    honest = np.ones(plays)
    for _ in range(2):
        usual = np.clip((honest @ invented) / max(honest @ judged, 1), 0.1, 0.7)
        odds = judged * np.log(np.where(invented, 0.7 / usual, 0.3 / (1 - usual)))
        record = total(evidence.play_player, odds, evidence.players)[evidence.play_player]
        honest = expit(-record - np.log(0.01))
    return np.minimum(2 * honest, 1)


def _idle_endings(graph: Graph) -> Mask:
    """The clicks after which a player's mouse never moved again, if there are several."""
    evidence = graph.evidence
    run = np.cumsum((evidence.move != 0) | evidence.first)
    final = np.zeros(len(run) + 1, np.bool_)
    final[run[evidence.last & evidence.human]] = True
    return np.asarray((final & (np.bincount(run, minlength=len(final)) > _IDLE_CLICKS))[run])


def _company(graph: Graph, weight: Floats) -> tuple[Floats, Floats]:
    """Per click: whether it leaves company to be alone, and whether another confirms its move."""
    onward = graph.edge != NONE
    shared = weight * graph.weight

    def others(voices: Floats) -> Floats:
        return np.asarray(np.clip(voices - weight, 0, 1) * onward)

    votes, voices = graph.per_edge(shared), total(graph.node, shared, graph.size)
    # Companions who went on to join another ant's followers may be the ones who erred.
    joined = np.clip(total(graph.head, votes, graph.size)[graph.head] - votes, 0, 1)
    before = others(total(graph.tail, votes * (1 - 0.7 * joined), graph.size)[graph.node])
    after = others(np.roll(voices[graph.node], -1))
    return np.maximum(before - after, 0), others(np.append(votes, 0)[graph.edge])


def _scribbling(departures: Floats, company: Floats) -> Floats:
    rate = np.array(_SCRIBBLING)[:, None]
    odds = departures * np.log(rate / _HONEST_LEAVING) + company * np.log1p(-rate)
    return np.asarray(np.logaddexp.reduce(odds) - np.log(len(rate)))


def _restless(pace: Floats, confirmed: Mask) -> Mask:
    """The unconfirmed plays that move much faster than nearly all confirmed ones."""
    if confirmed.sum() < 10:
        return np.zeros(len(pace), np.bool_)
    return np.asarray(~confirmed & (pace > 2 * np.quantile(pace[confirmed], 0.9)))


def _pool_by_player(graph: Graph, void: Floats) -> Floats:
    """Each play's chance of being honest, given the log odds against it and its player's others."""
    evidence = graph.evidence
    shares = np.array([[_VOID_IF_GOOD], [_VOID_IF_VANDAL]])
    good, bad = np.logaddexp(np.log(shares) + void, np.log1p(-shares))
    record = total(evidence.play_player, bad - good, evidence.players)[evidence.play_player]
    vandal = expit((record + np.log(_VANDALS)).clip(-50, 50))
    honest = (1 - shares) * np.exp(-np.array([good, bad]))
    return np.where(evidence.play_ant == NONE, 1, (1 - vandal) * honest[0] + vandal * honest[1])


def _only_evidence(graph: Graph, kept: Mask) -> Mask:
    """Even a vandal is heard where neither a tracker nor anyone else followed the ant."""
    evidence = graph.evidence
    if not evidence.human.all():
        return np.zeros_like(kept)
    followed = np.zeros(evidence.play_ant.max(initial=0) + 1, np.bool_)
    followed[evidence.ant[kept]] = True
    return np.asarray(~followed[evidence.ant])
