"""The stages of `flow`, in order. `docs/flow.md` gives the reasons for each."""

import time
from dataclasses import replace

import numpy as np

from app.consensus.flow import tracker_names
from app.consensus.flow.arrays import NONE, Mask, Points, shares, total
from app.consensus.flow.camera import camera_offsets
from app.consensus.flow.chains import Chains, trace_chains
from app.consensus.flow.claims import (
    Claim,
    attach_marks,
    filed_names,
    gather_claims,
    place_marks,
)
from app.consensus.flow.clusters import cluster_clicks
from app.consensus.flow.confidence import node_confidence
from app.consensus.flow.doubts import list_doubts
from app.consensus.flow.evidence import Evidence, players_evidence
from app.consensus.flow.fallback import follow_players
from app.consensus.flow.gaps import link_gaps
from app.consensus.flow.graph import Graph, build_graph
from app.consensus.flow.links import weigh_links
from app.consensus.flow.majority import doubt_overruled
from app.consensus.flow.motion import learn_motion
from app.consensus.flow.naming import Naming, name_chains, name_leftovers
from app.consensus.flow.pairs import Pairs, compare_neighbours
from app.consensus.flow.positions import chance_on_ant, locate, steady
from app.consensus.flow.repairs import repair
from app.consensus.flow.repeats import merge_repeats
from app.consensus.flow.reports import ants_clicked, report_players, report_plays
from app.consensus.flow.routes import follow_pins
from app.consensus.flow.scatter import Scatter
from app.consensus.flow.tracker import TrackerPoints, add_tracker, place_tracker, steps_with_tracker
from app.consensus.flow.tracker_audit import audit_tracker
from app.consensus.flow.tracker_links import assign_upholding, find_phantoms, shun
from app.consensus.flow.tracker_suspicion import strengthen_sure_edges, weigh_suspicion
from app.consensus.flow.trust import judge_plays
from app.consensus.model import (
    Consensus,
    ConsensusWithoutTracker,
    Floats,
    Ints,
    Parameters,
    Problem,
)
from app.consensus.steps import gather_clicks, natural_order

# Alternatives less likely than e to the minus this are dropped. A pin may need a very unlikely one.
_HORIZON, _HORIZON_WITH_PINS = 14.0, 35.0


def flow(problem: Problem, parameters: Parameters) -> Consensus:
    deadline = time.monotonic() + (parameters.time_limit or np.inf)
    length = parameters.ant_length
    clicks = gather_clicks(steps_with_tracker(problem))
    played, tracks = players_evidence(clicks, length), list[str]()
    evidence, source, copies = merge_repeats(played)
    used = np.unique(evidence.play)
    marks = place_marks(problem.starts, problem.pins, clicks.ants, clicks.frames, length)
    offered = place_tracker(problem.tracker, clicks.frames, length)
    if tracker := offered and audit_tracker(offered, evidence, marks):
        evidence, tracks = add_tracker(evidence, tracker), tracker.names
    offset = camera_offsets(evidence)
    evidence = replace(evidence, point=evidence.point - offset[evidence.step])
    pairs, scatter = compare_neighbours(evidence)
    graph, trust, kept = _cluster(evidence, pairs, scatter)
    marks = replace(marks, point=marks.point - offset[marks.step])
    graph, mark_nodes = attach_marks(graph, marks)
    filed = filed_names(graph, trust)
    claims = gather_claims(graph, marks, mark_nodes, filed)
    unplayed = (mark_nodes == NONE).sum() / max(len(clicks.ants), 1)
    chains, phantom = _link(graph, claims, 0.01 + 0.3 * unplayed, deadline, tracker)
    filed = [claim for claim in filed if not phantom[claim.node]]

    ants = list(clicks.ants)
    naming = name_chains(graph, chains, claims, filed, len(ants) + len(tracks))
    origins = tracker_names.track_origins(graph, tracks)
    shared = bool(tracks) and tracker_names.shares_names(graph, tracks, clicks.ants, filed)
    if shared and not problem.starts:
        tracker_names.adopt_tracks(naming, origins, ants, shared)
    name_leftovers(naming, filed)
    if problem.starts:
        tracker_names.meet_starts(naming, origins, marks, mark_nodes)
    else:
        tracker_names.adopt_tracks(naming, origins, ants, shared)

    points = steady(locate(graph, scatter, copies), graph, chains, scatter)
    on_ant = chance_on_ant(points, graph)
    points += offset[graph.step]
    plays = report_plays(clicks, ants_clicked(played, source, kept, naming, points), ants)
    order = sorted(range(len(ants)), key=lambda ant: natural_order(ants[ant]))
    positions, confidence, support = _tabulate(naming, points, on_ant, length)
    for ant, steps, found, players in follow_players(naming, scatter):
        place = (found + offset[steps]) * length
        positions[ant, steps] = np.column_stack([place.real, place.imag])
        confidence[ant, steps], support[ant, steps] = 0.4, players
    for name, frame, x, y in (*problem.starts, *problem.pins):
        at = ants.index(name), clicks.frames == frame
        positions[at], confidence[at] = (x, y), 1
    return (ConsensusWithoutTracker if offered and not tracker else Consensus)(
        tuple(ants[ant] for ant in order),
        clicks.frames,
        positions[order],
        confidence[order],
        support[order],
        list_doubts(naming, points, ants, clicks.frames, length),
        plays,
        report_players(clicks, plays, used, trust, naming, scatter, length),
    )


def _cluster(evidence: Evidence, pairs: Pairs, scatter: Scatter) -> tuple[Graph, Floats, Mask]:
    """The graph without vandals, the trust in each play, and the clicks that were kept."""
    everyone = np.ones(len(evidence.play), np.bool_)
    label = cluster_clicks(pairs, everyone)
    trust, kept = judge_plays(build_graph(evidence, label, np.ones(len(evidence.play_ant))))
    if not kept.all():
        evidence, label = evidence.only(kept), cluster_clicks(pairs, kept)
    return repair(build_graph(evidence, label, trust), trust, scatter), trust, kept


def _link(
    graph: Graph, claims: list[Claim], unseen: float, deadline: float, tracker: TrackerPoints | None
) -> tuple[Chains, Mask]:
    """The ants' tracks, and the tracker's nodes in which players found no ant."""
    horizon = _HORIZON_WITH_PINS if any(claim.pinned for claim in claims) else _HORIZON
    motion = learn_motion(graph)
    links = weigh_links(graph, motion, unseen, horizon)
    links = weigh_suspicion(graph, strengthen_sure_edges(graph, links, tracker), tracker)
    phantom = np.zeros(graph.size, np.bool_)
    assignment = assign_upholding(graph, links, phantom, horizon)
    if not graph.evidence.human.all():
        phantom = find_phantoms(graph, assignment)
        phantom[[claim.node for claim in claims]] = False
        assignment = assign_upholding(graph, shun(links, phantom), phantom, horizon)
    if time.monotonic() < deadline:
        gaps = link_gaps(graph, motion, unseen, assignment, claims)
        links = weigh_suspicion(graph, assignment.links.joined(gaps, graph.size), tracker)
        assignment = assign_upholding(graph, shun(links, phantom), phantom, horizon)
    chains, pinned = follow_pins(trace_chains(assignment, graph), graph, claims, horizon, deadline)
    return doubt_overruled(chains, graph, pinned), phantom


def _tabulate(
    naming: Naming, points: Points, on_ant: Floats, length: float
) -> tuple[Floats, Floats, Ints]:
    """Positions in pixels, confidence and support, by ant and step."""
    graph, evidence = naming.graph, naming.graph.evidence
    place = np.append(points * length, complex(np.nan, np.nan))[naming.cell]
    # A node that only doubtful players clicked on may be no ant at all.
    confidence = node_confidence(naming) * np.where(
        graph.voices > 0, np.minimum(graph.voices, 1), 1
    )
    confidence *= on_ant
    players = total(graph.node, shares(graph.node, evidence.player) * evidence.human, graph.size)
    return (
        np.stack([place.real, place.imag], axis=-1),
        np.append(confidence, np.nan)[naming.cell],
        np.append(np.rint(players).astype(np.int64), 0)[naming.cell],
    )
