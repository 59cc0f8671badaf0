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
from app.consensus.flow.clusters import cluster_evidence
from app.consensus.flow.confidence import node_confidence
from app.consensus.flow.doubts import list_doubts
from app.consensus.flow.evidence import players_evidence
from app.consensus.flow.fallback import fallback_positions
from app.consensus.flow.gaps import link_gaps
from app.consensus.flow.graph import Graph
from app.consensus.flow.links import weigh_links
from app.consensus.flow.motion import learn_motion
from app.consensus.flow.naming import Naming, name_chains, name_remaining_chains
from app.consensus.flow.pairs import compare_neighbours
from app.consensus.flow.parameters import LINKS, PILES
from app.consensus.flow.pins import follow_pins
from app.consensus.flow.positions import chance_on_ant, locate, smooth
from app.consensus.flow.repeats import merge_repeats
from app.consensus.flow.reports import ants_clicked, report_players, report_plays
from app.consensus.flow.tracker import TrackerPoints, add_tracker, place_tracker, steps_with_tracker
from app.consensus.flow.tracker_audit import audit_tracker
from app.consensus.flow.tracker_links import (
    assign_keeping_links,
    find_false_detections,
    penalise_false_detections,
    strengthen_sure_edges,
    weigh_suspicion,
)
from app.consensus.flow.votes import doubt_overruled
from app.consensus.model import (
    Consensus,
    ConsensusWithoutTracker,
    Floats,
    Ints,
    Parameters,
    Problem,
)
from app.consensus.steps import gather_clicks, natural_order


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
    graph, trust, kept = cluster_evidence(evidence, pairs, scatter)
    marks = replace(marks, point=marks.point - offset[marks.step])
    graph, mark_nodes = attach_marks(graph, marks)
    filed = filed_names(graph, trust)
    claims = gather_claims(graph, marks, mark_nodes, filed)
    unplayed = (mark_nodes == NONE).sum() / max(len(clicks.ants), 1)
    unseen = LINKS.untracked_density + LINKS.unplayed_density * unplayed
    chains, is_false = _link(graph, claims, unseen, deadline, tracker)
    filed = [claim for claim in filed if not is_false[claim.node]]

    ants = list(clicks.ants)
    naming = name_chains(graph, chains, claims, filed, len(ants) + len(tracks))
    origins = tracker_names.track_origins(graph, tracks)
    shared = bool(tracks) and tracker_names.shares_names(graph, tracks, clicks.ants, filed)
    if shared and not problem.starts:
        tracker_names.adopt_tracks(naming, origins, ants, shared)
    name_remaining_chains(naming, filed)
    if problem.starts:
        tracker_names.name_late_tracks(naming, origins, marks, mark_nodes)
    else:
        tracker_names.adopt_tracks(naming, origins, ants, shared)

    points = smooth(locate(graph, scatter, copies), graph, chains, scatter)
    on_ant = chance_on_ant(points, graph)
    points += offset[graph.step]
    plays = report_plays(clicks, ants_clicked(played, source, kept, naming, points), ants)
    order = sorted(range(len(ants)), key=lambda ant: natural_order(ants[ant]))
    positions, confidence, support = _tabulate(naming, points, on_ant, length)
    for ant, steps, found, players in fallback_positions(naming, scatter):
        place = (found + offset[steps]) * length
        positions[ant, steps] = np.column_stack([place.real, place.imag])
        confidence[ant, steps], support[ant, steps] = PILES.fallback_confidence, players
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


def _link(
    graph: Graph, claims: list[Claim], unseen: float, deadline: float, tracker: TrackerPoints | None
) -> tuple[Chains, Mask]:
    """The ants' tracks, and the tracker's nodes in which players found no ant."""
    horizon = LINKS.horizon_with_pins if any(claim.pinned for claim in claims) else LINKS.horizon
    motion = learn_motion(graph)
    links = weigh_links(graph, motion, unseen, horizon)
    links = weigh_suspicion(graph, strengthen_sure_edges(graph, links, tracker), tracker)
    is_false = np.zeros(graph.size, np.bool_)
    assignment = assign_keeping_links(graph, links, is_false, horizon)
    if not graph.evidence.human.all():
        is_false = find_false_detections(graph, assignment)
        is_false[[claim.node for claim in claims]] = False
        assignment = assign_keeping_links(
            graph, penalise_false_detections(links, is_false), is_false, horizon
        )
    if time.monotonic() < deadline:
        gaps = link_gaps(graph, motion, unseen, assignment, claims)
        links = weigh_suspicion(graph, assignment.links.joined(gaps, graph.size), tracker)
        assignment = assign_keeping_links(
            graph, penalise_false_detections(links, is_false), is_false, horizon
        )
    chains, pinned = follow_pins(trace_chains(assignment, graph), graph, claims, horizon, deadline)
    return doubt_overruled(chains, graph, pinned), is_false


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
