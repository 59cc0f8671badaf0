"""What the result says of each play and each player."""

from collections.abc import Sequence

import numpy as np

from app.consensus.flow.arrays import NONE, Mask, Points, lookup, nearest_points, shares, total
from app.consensus.flow.evidence import Evidence
from app.consensus.flow.naming import Naming
from app.consensus.flow.parameters import REPORTS
from app.consensus.flow.scatter import Scatter
from app.consensus.model import Floats, Ints, PlayerReport, PlayReport
from app.consensus.steps import Clicks


def ants_clicked(
    evidence: Evidence, source: Ints, kept: Mask, naming: Naming, points: Points
) -> Ints:
    """The ant that each click is on, or NONE. Clicks that were set aside go by distance.

    `source` is each click's row among those that were clustered, of which `kept` are in the graph.
    """
    ant = np.full(len(kept), NONE)
    ant[kept] = naming.ant[naming.graph.node]
    ant = lookup(ant, source)
    loose, named = np.flatnonzero(ant == NONE), np.flatnonzero(naming.ant != NONE)
    if len(loose) and len(named):
        distance, nearest = nearest_points(
            points[named],
            64.0 * naming.graph.step[named],
            evidence.point[loose],
            64.0 * evidence.step[loose],
        )
        ant[loose] = np.where(distance < REPORTS.on_ant, naming.ant[named[nearest]], NONE)
    return ant


def report_plays(clicks: Clicks, on_ant: Ints, ants: Sequence[str]) -> dict[str, PlayReport]:
    names = [*ants, None]
    bounds = clicks.play.searchsorted(np.arange(len(clicks.play_ids) + 1))
    reports = {}
    for play_id, first, end in zip(clicks.play_ids, bounds[:-1], bounds[1:], strict=True):
        on = on_ant[first:end]
        if not len(on) or on[0] == NONE:
            reports[play_id] = PlayReport(0.0)
            continue
        off = on != on[0]
        # One stray click is not yet leaving, unless it is on another ant at the very end.
        gone = np.flatnonzero(off & np.append(off[1:], on[-1] != NONE))
        left_at = left_for = None
        if len(gone):
            left_at = int(clicks.frames[clicks.step[first + gone[0]]])
            left_for = names[np.bincount(on[gone[0] :][off[gone[0] :]][:5] + 1).argmax() - 1]
        reports[play_id] = PlayReport(float(1 - off.mean()), ants[on[0]], left_at, left_for)
    return reports


def report_players(
    clicks: Clicks,
    plays: dict[str, PlayReport],
    used: Ints,
    trust: Floats,
    naming: Naming,
    scatter: Scatter,
    ant_length: float,
) -> dict[str, PlayerReport]:
    """Quality is the chance of being honest, times the share of clicks that stay on their ant.

    Only the plays `used` count, so repeats change no player's figures.
    """
    graph, players = naming.graph, len(clicks.players)
    player, reports = clicks.play_player[used], [plays[clicks.play_ids[play]] for play in used]
    judged = np.array([report.started_on is not None for report in reports], np.bool_)
    agreement = total(player, np.array([report.agreement for report in reports]), players)
    staying = (agreement + REPORTS.usual_agreement) / (total(player, judged, players) + 1)
    # A player without a visible click is judged by their empty plays.
    counted = np.flatnonzero(
        np.isin(np.arange(len(clicks.play_ids)), used) | ~np.isin(clicks.play_player, player)
    )
    owner = clicks.play_player[counted]
    honesty, variance = (
        total(owner, figure[counted], players) / np.bincount(owner, minlength=players)
        for figure in (trust, scatter.variance)
    )
    present = total(graph.node, shares(graph.node, graph.evidence.player), graph.size)
    compared = (
        total(graph.evidence.player, present[graph.node] > 1.5, players) >= REPORTS.fewest_compared
    )
    return {
        name: PlayerReport(
            float(honesty[i] * staying[i]),
            float(np.sqrt(variance[i]) * ant_length) if compared[i] else None,
        )
        for i, name in enumerate(clicks.players)
    }
