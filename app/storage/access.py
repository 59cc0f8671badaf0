"""Which players may see and play a video. To all others it does not exist."""

from sqlalchemy import ColumnElement, ScalarSelect, Select, select

from app.storage.tables.invitations import Invitation, InvitedPlayer
from app.storage.tables.videos import Video

IS_OPEN = Video.access == "open"


def may_play(player_id: int | ScalarSelect[int]) -> ColumnElement[bool]:
    """A condition on `Video`: it is open, or the player holds an invitation that is in force."""
    invited_to = _invited_to(player_id).correlate(None)
    return IS_OPEN | ((Video.access == "invited") & Video.id.in_(invited_to))


def media_key(video_id: int, player_id: int) -> Select[str]:
    """That of the player's newest invitation to the video that is in force."""
    held = _invited_to(player_id).where(Invitation.video_id == video_id)
    return held.with_only_columns(InvitedPlayer.media_key).order_by(Invitation.id.desc()).limit(1)


def _invited_to(player_id: int | ScalarSelect[int]) -> Select[int]:
    held = select(Invitation.video_id).join_from(Invitation, InvitedPlayer)
    return held.where(InvitedPlayer.player_id == player_id, Invitation.revoked_at.is_(None))
