"""Reads a version as the planner's estimate of where the ants are."""

from dataclasses import replace

import numpy as np
from sqlalchemy import any_, literal, select
from sqlalchemy.orm import Session

from app.consensus import Consensus, Parameters, Problem, Sighting, solve
from app.consensus.model import Ints, PlayerReport, PlayReport
from app.consensus.pins import pin_at
from app.services.campaigns.assignments.planning.estimate import Estimate
from app.services.campaigns.assignments.planning.model import Spans
from app.services.results.versions import consensus_of, get_version
from app.services.videos.geometry import Geometry
from app.storage.plays import load_plays
from app.storage.tables.runs import Version
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, Video


def read_estimate(session: Session, video: Video, number: int | None) -> tuple[Estimate, Ints]:
    """The estimate of this version, if any, and the ids of its ants."""
    query = select(Ant.id, Ant.name, Ant.frame, Ant.x, Ant.y).filter_by(video_id=video.id)
    ants = session.execute(query.order_by(Ant.id)).all()
    ant_ids = np.array([ant.id for ant in ants], np.int64)
    frames, starts = Geometry.of(video).steps, [Sighting(*ant[1:]) for ant in ants]
    version = None if number is None else get_version(session, video.id, number)
    if version is None or not _has_steps_of(version, video):
        return Estimate(frames, starts), ant_ids
    result = replace(
        consensus_of(version),
        plays={play: PlayReport(**report) for play, report in version.play_reports.items()},
        players={who: PlayerReport(**report) for who, report in version.player_reports.items()},
    )
    pins = [pin_at(**pin) for pin in version.parameters["pins"]]
    return Estimate(frames, starts, result, version.trajectory_ids, pins), ant_ids


def _has_steps_of(version: Version, video: Video) -> bool:
    settings = ("frame_step", "first_frame", "last_frame")
    return all(version.geometry.get(name) == getattr(video, name) for name in settings)


def with_median_in_gaps(session: Session, estimate: Estimate, plays: Spans, quota: int) -> Estimate:
    """Fills the estimate's blanks from each ant's furthest plays, while no consensus comes."""
    fresh = plays.where(~estimate.holds(plays))
    order = np.lexsort((-fresh.last, fresh.ant))
    rank = np.arange(len(order)) - fresh.ant[order].searchsorted(fresh.ant[order])
    ids = literal(fresh.id[order[rank < 3 * quota]].tolist(), Version.trajectory_ids.type)
    problem = Problem(list(load_plays(session, Trajectory.id == any_(ids))), estimate.frames)
    filling = Estimate(
        estimate.frames, estimate.starts, solve(problem, Parameters(method="median"))
    )
    merged = Consensus(
        names=tuple(estimate.index),
        frames=estimate.frames,
        positions=np.where(estimate.seen[..., None], estimate.positions, filling.positions),
        confidence=np.full(estimate.seen.shape, np.nan),
        support=np.where(estimate.seen, estimate.support, filling.support),
        plays=estimate.result.plays if estimate.result else {},
    )
    return Estimate(estimate.frames, estimate.starts, merged, plays.id.tolist())
