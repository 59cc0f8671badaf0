"""Invitations to a video, and the players who accepted them."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.storage.tables.base import Base, CreatedAt, PlayerId, PrimaryKey, VideoId


class Invitation(Base):
    """`code` is kept as it is, so that the dashboard can show its link again."""

    __tablename__ = "invitations"
    __table_args__ = (Index(None, "video_id"),)

    id: Mapped[PrimaryKey]
    video_id: Mapped[VideoId]
    name: Mapped[str]
    code: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[CreatedAt]
    revoked_at: Mapped[datetime | None]


class InvitedPlayer(Base):
    """`media_key` goes into this player's media addresses, since a browser sends no token there."""

    __tablename__ = "invited_players"
    __table_args__ = (Index(None, "invitation_id"),)

    player_id: Mapped[PlayerId] = mapped_column(primary_key=True)
    invitation_id: Mapped[int] = mapped_column(
        ForeignKey("invitations.id", ondelete="CASCADE"), primary_key=True
    )
    media_key: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[CreatedAt]
