"""The computer's following of a video's ants, and its parts."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint, func
from sqlalchemy.orm import Mapped, mapped_column

from app.storage.tables.base import Base, PrimaryKey, VideoId


class Following(Base):
    """A video has at most one. When its `inputs` change, a new row takes its place.

    `state` goes from `waiting` over `following` to `done`, or ends as `stepped_back` or `failed`,
    with a `reason`. `appearance` is what was learned of the ants' look, and `measured_length`
    their length in the picture, where that is far from the given one.
    """

    __tablename__ = "followings"
    __table_args__ = (UniqueConstraint("video_id"),)

    id: Mapped[PrimaryKey]
    video_id: Mapped[VideoId]
    inputs: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    state: Mapped[str] = mapped_column(server_default="waiting")
    reason: Mapped[str | None]
    attempts: Mapped[int] = mapped_column(server_default="0")
    appearance: Mapped[bytes | None] = mapped_column(deferred=True)
    measured_length: Mapped[float | None]
    touched_at: Mapped[datetime] = mapped_column(server_default=func.now())  # a sign of life


class FollowingPart(Base):
    """Frames that one worker follows. It is finished once it has `tracklets`."""

    __tablename__ = "following_parts"
    __table_args__ = (Index(None, "following_id"),)

    id: Mapped[PrimaryKey]
    following_id: Mapped[int] = mapped_column(ForeignKey("followings.id", ondelete="CASCADE"))
    first_frame: Mapped[int]
    last_frame: Mapped[int]
    progress: Mapped[float] = mapped_column(server_default="0")
    attempts: Mapped[int] = mapped_column(server_default="0")
    tracklets: Mapped[bytes | None] = mapped_column(deferred=True)


IS_UNDER_WAY = (Following.state == "waiting") | (Following.state == "following")
