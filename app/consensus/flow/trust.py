"""Tells players who follow ants from those who scribble, never move the mouse, or collude.

Honest players seldom leave their companions for a place where nobody else sees an ant. Resting
the mouse is no fault, unless the ant walks off and the mouse never follows. Colluders confirm each
other, but are outvoted on ant after ant, at places where no majority sees any ant.
"""

import numpy as np
from scipy.special import expit

from app.consensus.flow.arrays import NONE, Mask, best_row, total
from app.consensus.flow.graph import Graph
from app.consensus.flow.parameters import COLLUSION, MAJORITY, TRUST
from app.consensus.model import Floats, Ints


def judge_plays(graph: Graph) -> tuple[Floats, Mask]:
    """Each play's chance of being an honest attempt, and the clicks that are worth keeping."""
    evidence = graph.evidence
    plays = len(evidence.play_ant)
    clicks = np.bincount(evidence.play, minlength=plays)
    pace = total(evidence.play, np.abs(evidence.move), plays) / np.maximum(clicks - 1, 1)
    idle = _idle_endings(graph)
    frozen = (total(evidence.play, idle, plays) >= clicks - 1) & (clicks > TRUST.idle_clicks)
    trust = np.ones(plays)
    # The first round counts half, since it trusts every companion.
    for damping in (2, 1, 1):
        leaving, confirmed = _departures(graph, trust[evidence.play] * ~frozen[evidence.play])
        departures, company = (total(evidence.play, x, plays) for x in (leaving, confirmed))
        scribbling = _scribbling(departures, company)
        scribbling += TRUST.restless_odds * _restless(pace, company, clicks)
        void = np.where(frozen, TRUST.left_behind_odds * np.minimum(departures, 1), scribbling)
        trust = _pool_by_player(graph, void / damping)
    trust *= _collusion_factor(graph, trust)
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


def _departures(graph: Graph, weight: Floats) -> tuple[Floats, Floats]:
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


def _restless(pace: Floats, company: Floats, clicks: Ints) -> Mask:
    """The plays that nobody confirms, and that move much faster than nearly all confirmed ones.

    A scribble that never had company makes no departure, so only its pace shows it.
    """
    confirmed = company > clicks / 2
    if confirmed.sum() < TRUST.fewest_confirmed:
        return np.zeros(len(pace), np.bool_)
    is_fast = pace > TRUST.restless_pace * np.quantile(pace[confirmed], 0.9)
    return np.asarray(is_fast & (company < 1) & (clicks > TRUST.restless_clicks))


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


def _collusion_factor(graph: Graph, trust: Floats) -> Floats:
    """A factor for the trust in each play: 1, unless its player more likely colludes than not."""
    evidence, (judged, astray) = graph.evidence, _plays_astray(graph, trust)
    honest, rate = np.ones(len(trust)), COLLUSION.colluding_rate
    # The second round learns the honest players' rate without the first round's suspects.
    for _ in range(2):
        share = honest[astray].sum() / max(float(honest[judged].sum()), 1)
        usual = np.clip(share, COLLUSION.honest_rate, rate)
        odds = judged * np.log(np.where(astray, rate / usual, (1 - rate) / (1 - usual)))
        record = total(evidence.play_player, odds, evidence.players)[evidence.play_player]
        honest = expit(-record - np.log(COLLUSION.colluders))
    return np.minimum(2 * honest, 1)


def _plays_astray(graph: Graph, trust: Floats) -> tuple[Mask, Mask]:
    """The plays that others could have outvoted, and those of them that went astray."""
    evidence = graph.evidence
    rows = np.flatnonzero(evidence.human)
    play, node = evidence.play[rows], graph.node[rows]
    weight = graph.weight[rows] * trust[play]
    # A cell is one name at one step, and its clicks vote for their nodes.
    cells, cell = np.unique(
        evidence.ant[rows] * evidence.steps + evidence.step[rows], return_inverse=True
    )
    choice = np.unique(cell * graph.size + node, return_inverse=True)[1]
    votes = total(choice, weight, 0)[choice]
    leader = best_row(cell, votes, len(cells))[cell]
    backed = total(graph.node, ~evidence.human, graph.size) > 0
    backed[node[votes[leader] - votes <= MAJORITY.least_lead]] = True
    far = np.abs(evidence.point[rows] - graph.centre[node[leader]]) > COLLUSION.distance
    astray = total(play, far & ~backed[node], len(trust))
    others = total(cell, weight, 0)[cell] - weight
    checked = total(play, others > 1 + MAJORITY.least_lead, len(trust))
    judged = checked >= COLLUSION.fewest_checked
    needed = np.maximum(COLLUSION.fewest_astray, COLLUSION.least_astray_share * checked)
    return judged, judged & (astray >= needed)
