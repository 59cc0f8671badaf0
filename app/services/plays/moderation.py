"""Setting plays and players aside. No click is deleted, so exclusions and bans can be undone."""

from pydantic import Field
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.errors import NotFound
from app.schemas import Input
from app.services.accounts.audit import record
from app.services.accounts.players import get_player
from app.storage.due import request_recompute_if_ready
from app.storage.tables.trajectories import Trajectory


class Exclusion(Input):
    excluded: bool = Field(examples=[True])


class Ban(Input):
    banned: bool = Field(examples=[True])


def set_excluded(session: Session, key_id: int, trajectory_id: int, excluded: bool) -> Trajectory:
    play = session.get(Trajectory, trajectory_id)
    if play is None:
        raise NotFound(f"there is no trajectory {trajectory_id}", field="trajectory_id")
    if play.excluded != excluded:
        play.excluded = excluded
        subject = f"play {play.id} of video {play.video_id}"
        record(session, key_id, "excluded" if excluded else "restored", subject)
        request_recompute_if_ready(session, play.video_id)
    return play


def set_banned(session: Session, key_id: int, player_id: int, banned: bool) -> None:
    """A banned player's plays count for nothing, and their token is refused."""
    player = get_player(session, player_id)
    if player.banned == banned:
        return
    player.banned = banned
    record(session, key_id, "banned" if banned else "unbanned", f"player {player_id}")
    played = select(Trajectory.video_id).where(Trajectory.player_id == player_id).distinct()
    for video_id in sorted(session.scalars(played)):
        request_recompute_if_ready(session, video_id)


def erase_player(session: Session, key_id: int, player_id: int) -> None:
    """Forgets the nickname and token. The clicks stay, as one anonymous voice."""
    player = get_player(session, player_id)
    if player.erased_at is None:
        player.nickname = player.secret_hash = player.import_hash = None
        player.erased_at = func.now()
        record(session, key_id, "erased", f"player {player_id}")
