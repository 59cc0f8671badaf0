"""Players' clicks."""

from sqlalchemy import ForeignKey, Index, UniqueConstraint, text
from sqlalchemy.orm import Mapped, mapped_column

from app.storage.tables.base import Base, CreatedAt, PlayerId, PrimaryKey, VideoId


class Trajectory(Base):
    """One play, with its points as they were sent; `app.storage.plays` packs them."""

    __tablename__ = "trajectories"
    __table_args__ = (
        UniqueConstraint("player_id", "idempotency_key"),
        Index(None, "video_id", "id"),
        Index(None, "ant_id", "player_id"),
        Index(None, "assignment_id", postgresql_where=text("assignment_id IS NOT NULL")),
    )

    id: Mapped[PrimaryKey]
    video_id: Mapped[VideoId]
    ant_id: Mapped[int] = mapped_column(ForeignKey("ants.id"))
    player_id: Mapped[PlayerId]
    assignment_id: Mapped[int | None] = mapped_column(ForeignKey("assignments.id"))
    idempotency_key: Mapped[str | None]
    first_frame: Mapped[int]
    last_frame: Mapped[int]
    point_count: Mapped[int]
    points: Mapped[bytes] = mapped_column(deferred=True)
    excluded: Mapped[bool] = mapped_column(server_default="false")
    created_at: Mapped[CreatedAt]
