"""Everything that a run needs, read at one moment."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.consensus import Consensus, Parameters, Problem, Sighting
from app.consensus.pins import pin_at, pin_record
from app.services.plays.allowance import first_unused_plays, is_unused
from app.services.videos.catalog import get_video
from app.services.videos.geometry import Geometry
from app.services.videos.pins import list_pins
from app.storage.plays import IS_ACCEPTED, load_plays
from app.storage.references import COMPUTER, current_tracker, reference_tracks
from app.storage.tables.runs import RecomputeRequest, Run
from app.storage.tables.trajectories import Trajectory


@dataclass(frozen=True)
class Snapshot:
    """`request_ids` are the changes that it holds.

    Where the computer's tracks stand in for the quota, `sure_enough` is the mean confidence that an
    ant needs for that.
    """

    problem: Problem
    parameters: Parameters
    geometry: Geometry
    min_submissions: int
    tracker_id: int | None
    ants_with_quota: set[str]
    sure_enough: float | None
    request_ids: list[int]

    def provisional(self, result: Consensus) -> list[str]:
        """The ants that are short of their quota."""
        known = np.isfinite(result.confidence)
        mean = np.nansum(result.confidence, axis=1) / np.maximum(known.sum(axis=1), 1)
        is_sure = (mean >= (self.sure_enough or np.inf)) & (known.sum(axis=1) > 1)
        ants = zip(result.names, is_sure, strict=True)
        return [name for name, sure in ants if not sure and name not in self.ants_with_quota]

    def recorded_parameters(self) -> dict[str, Any]:
        """All that is needed, beside the plays and the tracker, to compute the result again."""
        part = {"first_frame": self.geometry.first_frame, "last_frame": self.geometry.last_frame}
        return {
            **asdict(self.parameters),
            "frame_count": self.geometry.frame_count,
            "frame_step": self.geometry.frame_step,
            # Only where set, since earlier releases refuse a record with a field they do not know.
            **{name: frame for name, frame in part.items() if frame is not None},
            "min_submissions": self.min_submissions,
            "starts": [start._asdict() for start in self.problem.starts],
            "pins": [pin_record(pin) for pin in self.problem.pins],
            "tracker": self.tracker_id,
        }


def read_snapshot(session: Session, run: Run, time_limit: float) -> Snapshot:
    video = get_video(session, run.video_id)
    geometry = Geometry.of(video)
    tracker = current_tracker(session, video.id)
    pins = [pin for pin in list_pins(session, video.id) if pin.frame in geometry.part]
    is_used = IS_ACCEPTED & ~is_unused(first_unused_plays(session, video))
    problem = Problem(
        plays=list(load_plays(session, Trajectory.video_id == video.id, is_used)),
        frames=geometry.steps,
        starts=[Sighting(ant.name, ant.frame, ant.x, ant.y) for ant in video.ants],
        pins=[pin_at(pin.ant.name, pin.frame, pin.x, pin.y) for pin in pins],
        tracker=reference_tracks(tracker) if tracker else None,
    )
    trial_method = run.method if run.trial else None
    requests = select(RecomputeRequest.id).filter_by(video_id=video.id, trial_method=trial_method)
    players = Counter(ant for ant, _ in {(play.ant, play.player) for play in problem.plays})
    replaces_quota = tracker is not None and tracker.kind == COMPUTER and video.adaptive
    return Snapshot(
        problem=problem,
        parameters=Parameters(
            method=trial_method or video.method,
            ant_length=video.ant_length,
            time_limit=time_limit,
            merge_radius=video.merge_radius,
        ),
        geometry=geometry,
        min_submissions=video.min_submissions,
        tracker_id=tracker.id if tracker else None,
        ants_with_quota={ant for ant, count in players.items() if count >= video.min_submissions},
        sure_enough=video.target_confidence if replaces_quota else None,
        request_ids=list(session.scalars(requests)),
    )
