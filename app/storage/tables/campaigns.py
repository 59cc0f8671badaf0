"""Assignments, counts, and the tallies behind the leaderboard."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index, UniqueConstraint, text
from sqlalchemy.orm import Mapped, mapped_column

from app.consensus.steps import part_steps
from app.storage.tables.base import AntId, Base, CreatedAt, PlayerId, PrimaryKey, VideoId


class Assignment(Base):
    """A lease on one ant over one stretch, from a circle at (`x`, `y`) in the first frame.

    It is answered when a trajectory names it.
    """

    __tablename__ = "assignments"
    __table_args__ = (
        Index(None, "video_id", "expires_at"),
        Index(None, "player_id"),
        Index(None, "ant_id"),
    )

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
    given_back: Mapped[bool] = mapped_column(server_default="false")

    @property
    def frames(self) -> list[int]:
        """The first frame, which need not be a step, and then each step."""
        return list(map(int, part_steps(self.first_frame, self.last_frame, self.frame_step)))


class Count(Base):
    """`points` holds the clicks as sent: x and y in little-endian `float64`."""

    __tablename__ = "counts"
    __table_args__ = (UniqueConstraint("video_id", "player_id"),)

    id: Mapped[PrimaryKey]
    video_id: Mapped[VideoId]
    player_id: Mapped[PlayerId]
    points: Mapped[bytes]
    created_at: Mapped[CreatedAt]


class Tally(Base):
    """One play's part in its player's rating: how many of the ant's `moves` it `followed`."""

    __tablename__ = "tallies"
    __table_args__ = (Index(None, "ant_id"), Index(None, "player_id"), Index(None, "video_id"))

    trajectory_id: Mapped[int] = mapped_column(
        ForeignKey("trajectories.id", ondelete="CASCADE"), primary_key=True
    )
    video_id: Mapped[VideoId]
    ant_id: Mapped[AntId]
    player_id: Mapped[PlayerId]
    moves: Mapped[int]
    followed: Mapped[float]
    against_truth: Mapped[bool]


class TalliedAnt(Base):
    """`evidence` sums up what the ant's tallies were made from, to tell when they are outdated."""

    __tablename__ = "tallied_ants"

    ant_id: Mapped[AntId] = mapped_column(primary_key=True)
    evidence: Mapped[str]


class Standing(Base):
    """A player's place on one video's leaderboard, or, with no video, on that of all videos."""

    __tablename__ = "standings"
    __table_args__ = (
        UniqueConstraint("player_id", "video_id", postgresql_nulls_not_distinct=True),
        Index(None, "video_id", "rating", "player_id"),
        Index(
            "standings_overall_idx",
            "rating",
            "player_id",
            postgresql_where=text("video_id IS NULL"),
        ),
    )

    id: Mapped[PrimaryKey]
    player_id: Mapped[PlayerId]
    video_id: Mapped[int | None] = mapped_column(ForeignKey("videos.id", ondelete="CASCADE"))
    rating: Mapped[int]
    plays: Mapped[int]
