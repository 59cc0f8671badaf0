"""Assignments handed to players, and players' counts of the ants."""

from datetime import datetime

from sqlalchemy import Index, UniqueConstraint
from sqlalchemy.orm import Mapped

from app.storage.tables.base import AntId, Base, CreatedAt, PlayerId, PrimaryKey, VideoId


class Assignment(Base):
    """A lease on one ant over one stretch, from a circle at (`x`, `y`) in the first frame.

    It is answered when a trajectory names it.
    """

    __tablename__ = "assignments"
    __table_args__ = (Index(None, "video_id", "expires_at"), Index(None, "player_id"))

    id: Mapped[PrimaryKey]
    video_id: Mapped[VideoId]
    ant_id: Mapped[AntId]
    player_id: Mapped[PlayerId]
    first_frame: Mapped[int]
    last_frame: Mapped[int]
    frame_step: Mapped[int]
    x: Mapped[float]
    y: Mapped[float]
    created_at: Mapped[CreatedAt]
    expires_at: Mapped[datetime]

    @property
    def frames(self) -> list[int]:
        """The first frame, which need not be a step, and then each step."""
        second = (self.first_frame // self.frame_step + 1) * self.frame_step
        return [self.first_frame, *range(second, self.last_frame + 1, self.frame_step)]


class Count(Base):
    """`points` holds the clicks as sent: x and y in little-endian `float64`."""

    __tablename__ = "counts"
    __table_args__ = (UniqueConstraint("video_id", "player_id"),)

    id: Mapped[PrimaryKey]
    video_id: Mapped[VideoId]
    player_id: Mapped[PlayerId]
    points: Mapped[bytes]
    created_at: Mapped[CreatedAt]
