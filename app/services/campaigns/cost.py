"""What a campaign will ask of its players: the quota, or only the doubts that a tracker leaves."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from sqlalchemy.orm import Session

from app.formats.video.measures import playback_rate
from app.services.campaigns.assignments.state import current_state, step_seconds
from app.services.videos.geometry import Geometry
from app.storage.tables.videos import Video


class Cost(NamedTuple):
    """For `ants` ants: the video's, or one while it has none."""

    ants: int
    clicks: int
    seconds: float
    is_after_tracking: bool


def campaign_cost(session: Session, video: Video) -> Cost | None:
    """None while the video has no size."""
    if video.width is None:
        return None
    geometry = Geometry.of(video)
    starts = [ant.frame for ant in video.ants] or [geometry.part.start]
    later_steps = geometry.step_count - geometry.steps.searchsorted(starts, "right")
    clicks = int(later_steps.sum()) * video.min_submissions
    state = current_state(session, video)
    is_after_tracking = state.campaign.relies_on_tracker and not state.plan.is_waiting
    if is_after_tracking:
        clicks = state.plan.clicks_left
    rate = playback_rate(geometry.frame_count, Fraction(geometry.fps), None)
    seconds = clicks * step_seconds(replace(geometry, fps=float(rate)))
    return Cost(len(starts), clicks, seconds, is_after_tracking)
