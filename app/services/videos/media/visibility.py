"""Who may fetch an upload's files."""

from sqlalchemy import ColumnElement, select, true
from sqlalchemy.orm import Session

from app.services.accounts.keys import Caller
from app.storage.access import may_play
from app.storage.tables.accounts import Player
from app.storage.tables.invitations import InvitedPlayer
from app.storage.tables.media import Media
from app.storage.tables.videos import Video


def may_fetch(
    session: Session, folder: str, caller: Caller | None, media_key: str, frame: int = 0
) -> bool:
    """Admins and researchers always may. Others may while they may play the video.

    Each `frame` of a still costs a decoding, so those others get only the one that is counted.
    """
    upload = select(Media.id).join(Video).where(Media.folder == folder)
    if frame and (caller is None or caller.role == "player"):
        upload = upload.where(Video.first_frame == frame)
    return session.scalar(upload.where(_condition(caller, media_key))) is not None


def _condition(caller: Caller | None, media_key: str) -> ColumnElement[bool]:
    if caller is None or caller.banned:
        holder = select(Player.id).join(InvitedPlayer).where(InvitedPlayer.media_key == media_key)
        return may_play(holder.where(~Player.banned, Player.erased_at.is_(None)).scalar_subquery())
    return may_play(caller.id) if caller.role == "player" else true()
