"""What a campaign asks of its players for the quota, before any doubt is asked about again."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from app.formats.video.measures import playback_rate
from app.services.campaigns.assignments.state import step_seconds
from app.services.videos.geometry import Geometry
from app.storage.tables.videos import Video


class Cost(NamedTuple):
    """For `ants` ants: the video's, or one while it has none."""

    ants: int
    clicks: int
    seconds: float


def campaign_cost(video: Video) -> Cost | None:
    """None while the video has no size."""
    if video.width is None:
        return None
    geometry = Geometry.of(video)
    starts = [ant.frame for ant in video.ants] or [geometry.part.start]
    later_steps = geometry.step_count - geometry.steps.searchsorted(starts, "right")
    clicks = int(later_steps.sum()) * video.min_submissions
    rate = playback_rate(geometry.frame_count, Fraction(geometry.fps), None)
    return Cost(len(starts), clicks, clicks * step_seconds(replace(geometry, fps=float(rate))))
