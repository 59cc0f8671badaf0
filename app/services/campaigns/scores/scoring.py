"""What a player is told about a play, once it is stored."""

import numpy as np
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.consensus.model import Floats
from app.errors import NotFound
from app.services.campaigns.scores.agreement import revealed
from app.services.campaigns.scores.evidence import crowd_condition, read_plays, read_truth
from app.services.campaigns.scores.judging import Stretch, judge
from app.services.campaigns.scores.schemas import ScoreOut
from app.services.plays.points import points_for_json
from app.services.plays.schemas import PointOut
from app.services.videos.catalog import get_video
from app.storage.access import may_play
from app.storage.due import tally_after_commit
from app.storage.plays import pack_points, unpack_points, within_budget
from app.storage.tables.campaigns import Assignment
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Video

# Reading has no rate limit, so these bound what a request can cost.
_EVIDENCE_POINTS = 200_000
_SHOWN_POINTS = 5_000


def score_play(session: Session, player_id: int, trajectory_id: int) -> ScoreOut:
    """Worked out afresh, so that it never waits for a worker."""
    own = select(Trajectory).filter_by(id=trajectory_id, player_id=player_id)
    row = session.scalar(own.join(Video).where(may_play(player_id)))
    if row is None:
        raise NotFound(f"you have no trajectory {trajectory_id}", field="trajectory_id")
    if row.assignment_id is None:
        return _unscored(row)
    assignment = session.get_one(Assignment, row.assignment_id)
    stretch = Stretch.of(assignment, get_video(session, row.video_id))
    is_evidence = within_budget(
        _EVIDENCE_POINTS,
        (Trajectory.ant_id == row.ant_id) | (Trajectory.player_id == player_id),
        Trajectory.video_id == row.video_id,
        Trajectory.first_frame <= row.last_frame,
        Trajectory.last_frame >= min(row.first_frame, stretch.start_frame),
    )
    is_in_crowd = crowd_condition(session, row.video_id)
    plays = read_plays(session, is_in_crowd, is_evidence | (Trajectory.id == row.id))
    play = next(play for play in plays if play.id == row.id)
    answers = select(func.min(Trajectory.id)).filter_by(assignment_id=row.assignment_id)
    if play.id != session.scalar(answers) or not stretch.is_answered_by(play):
        return _unscored(row)
    tally_after_commit(session, row.video_id)
    of_ant = [other for other in plays if other.ant_id == row.ant_id]
    of_player = [other for other in plays if other.player_id == player_id]
    verdict = judge(play, stretch, of_ant, of_player, read_truth(session, row.video_id))
    shown = np.where(revealed(verdict.own, verdict.crowd)[:, None], verdict.crowd.points, np.nan)
    is_scored = verdict.score is not None
    return ScoreOut(
        status="scored" if is_scored else "waiting",
        score=verdict.score,
        basis=("truth" if verdict.against_truth else "crowd") if is_scored else None,
        crowd_size=verdict.crowd_size,
        own=_path(stretch, verdict.own.points),
        crowd=_path(stretch, shown) if verdict.crowd_size else [],
    )


def _unscored(play: Trajectory) -> ScoreOut:
    """A very long play is thinned evenly."""
    frames, points = unpack_points(play.points)
    shown = slice(None, None, -(-len(frames) // _SHOWN_POINTS))
    packed = pack_points(frames[shown], points[shown])
    return ScoreOut(status="unscored", own=points_for_json(packed))


def _path(stretch: Stretch, points: Floats) -> list[PointOut]:
    """In pixels, from the circle on."""
    frames = np.array([stretch.start_frame, *stretch.frames])
    pixels = np.vstack([stretch.start, points]) * stretch.ant_length
    return points_for_json(pack_points(frames, pixels.round(2)))
