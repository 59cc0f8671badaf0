"""What the leaderboard is read from. All of it can be worked out again from the plays."""

from sqlalchemy import ForeignKey, Index, UniqueConstraint, text
from sqlalchemy.orm import Mapped, mapped_column

from app.storage.tables.base import AntId, Base, PlayerId, PrimaryKey, VideoId


class Tally(Base):
    """One play's part in its player's rating: how many of the ant's `moves` it `followed`."""

    __tablename__ = "tallies"
    __table_args__ = (Index(None, "ant_id"), Index(None, "player_id"))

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
