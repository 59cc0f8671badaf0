"""The computer's own following of a video's ants."""

from fastapi import APIRouter

from app.api.dependencies import Db, PathId
from app.api.roles import Admin, Researcher
from app.services.results.following import FollowingOut, following_status, restart_following

router = APIRouter(prefix="/videos/{video_id}/following", tags=["the computer's following"])


@router.get("")
def get_following(video_id: PathId, db: Db, _: Researcher) -> FollowingOut:
    """With `auto_track`, it starts by itself once the video has a file and ants."""
    with db.snapshot() as session:
        return following_status(session, video_id)


@router.post("", status_code=202)
def follow_again(video_id: PathId, db: Db, _: Admin) -> FollowingOut:
    """Starts it afresh, as after a failure."""
    with db.transaction() as session:
        restart_following(session, video_id)
        return following_status(session, video_id)
