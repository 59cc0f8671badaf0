"""Uploaded video files."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index, func
from sqlalchemy.orm import Mapped, mapped_column

from app.storage.tables.base import Base, CreatedAt, PrimaryKey


class Media(Base):
    """One upload. Its files are in `folder`, a random name under the media directory.

    A video has at most two that are not replaced: the one that is played, and a newer one that is
    not ready. A replaced one has a `discard_at`, when its files and its row go. So has one of a
    deleted video, which has no `video_id`: the row outlasts the video until its files are gone.
    """

    __tablename__ = "media"
    __table_args__ = (Index(None, "video_id"),)

    id: Mapped[PrimaryKey]
    video_id: Mapped[int] = mapped_column(
        ForeignKey("videos.id", ondelete="SET NULL"), nullable=True
    )
    folder: Mapped[str] = mapped_column(unique=True)
    size: Mapped[int]
    state: Mapped[str] = mapped_column(server_default="queued")
    progress: Mapped[float] = mapped_column(server_default="0")
    attempts: Mapped[int] = mapped_column(server_default="0")
    error: Mapped[str | None]
    warnings: Mapped[list[str]] = mapped_column(server_default="[]")
    # These three are set together, once the playable copy is whole.
    measures: Mapped[dict[str, Any] | None]
    playback: Mapped[dict[str, Any] | None]
    frame_times: Mapped[bytes | None] = mapped_column(deferred=True)
    created_at: Mapped[CreatedAt]
    touched_at: Mapped[datetime] = mapped_column(server_default=func.now())  # a sign of life
    discard_at: Mapped[datetime | None]


IS_KEPT = Media.discard_at.is_(None)
IS_PLAYABLE = IS_KEPT & (Media.state == "ready")
