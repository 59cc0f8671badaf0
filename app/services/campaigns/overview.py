"""A video's status and totals, and the number of plays a day."""

from datetime import UTC, date, datetime, time, timedelta
from typing import Any, NamedTuple

from sqlalchemy import Date, cast, func, select
from sqlalchemy.orm import Session

from app.services.campaigns.assignments.progress import progress_summary
from app.services.results.following import following_status
from app.services.results.runs.requests import run_status
from app.services.results.versions import current_version
from app.services.videos.catalog import get_video
from app.services.videos.media.uploads import newest_uploads
from app.storage.paging import Listing, page_of_query
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, Video


class VideoTotals(NamedTuple):
    ants: int
    plays: int
    players: int


def video_header(session: Session, video_id: int) -> dict[str, Any]:
    video, work = get_video(session, video_id), run_status(session, video_id)
    upload = newest_uploads(session, [video_id]).get(video_id)
    is_converting = upload is not None and upload.state in ("queued", "processing")
    following = following_status(session, video_id)
    is_followed = bool(video.ants) and following.state in ("waiting", "following")
    return {
        "video": video,
        "following": following,
        "current": current_version(session, video_id),
        "work": work,
        "upload": upload,
        "busy": work.is_busy or is_converting or is_followed,
    }


def video_totals(session: Session, video_id: int) -> VideoTotals:
    ants = select(func.count()).where(Ant.video_id == video_id).scalar_subquery()
    query = select(ants, func.count(), func.count(Trajectory.player_id.distinct()))
    return VideoTotals(*session.execute(query.where(Trajectory.video_id == video_id)).one())


_DAYS = 30
_VIDEOS_A_PAGE = 12


def list_videos(session: Session, page: int) -> Listing:
    listing = page_of_query(session, select(Video).order_by(Video.id.desc()), page, _VIDEOS_A_PAGE)
    listing.items = [_video_row(session, video.id) for (video,) in listing.items]
    return listing


def _video_row(session: Session, video_id: int) -> dict[str, Any]:
    figures = {
        "counts": video_totals(session, video_id),
        "progress": progress_summary(session, video_id),
    }
    return video_header(session, video_id) | figures


def plays_per_day(session: Session) -> list[tuple[date, int]]:
    """Oldest first, with days in UTC."""
    first = datetime.now(UTC).date() - timedelta(days=_DAYS - 1)
    day = cast(func.timezone("UTC", Trajectory.created_at), Date).label("day")
    recent = Trajectory.created_at >= datetime.combine(first, time(), UTC)
    rows = session.execute(select(day, func.count()).where(recent).group_by("day"))
    counts = {row[0]: row[1] for row in rows}
    days = [first + timedelta(days=offset) for offset in range(_DAYS)]
    return [(each, counts.get(each, 0)) for each in days]
