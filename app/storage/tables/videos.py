"""A video, and what admins say about it."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index, UniqueConstraint, select, text
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, Session, mapped_column, relationship

from app.storage.tables.base import AntId, Base, CreatedAt, PrimaryKey, VideoId


class Video(Base):
    __tablename__ = "videos"

    id: Mapped[PrimaryKey]
    name: Mapped[str]
    instructions: Mapped[str | None]
    # These four are unknown together, until the media file has been measured.
    width: Mapped[int | None]
    height: Mapped[int | None]
    fps: Mapped[float | None]
    frame_count: Mapped[int | None]
    capture_fps: Mapped[float | None]
    frame_step: Mapped[int]
    first_frame: Mapped[int | None]
    last_frame: Mapped[int | None]
    ant_length: Mapped[float]
    pixels_per_mm: Mapped[float | None]
    min_submissions: Mapped[int]
    method: Mapped[str]
    merge_radius: Mapped[float | None]
    adaptive: Mapped[bool] = mapped_column(server_default="true")
    target_confidence: Mapped[float] = mapped_column(server_default="0.995")
    stretch_steps: Mapped[int | None]
    spot_limit: Mapped[int] = mapped_column(server_default="10")
    access: Mapped[str] = mapped_column(server_default="open")
    # Set while a video that was published is closed. A closed one without it is a draft.
    access_before_pause: Mapped[str | None]
    assigned_only: Mapped[bool] = mapped_column(server_default="false")
    auto_track: Mapped[bool] = mapped_column(server_default="false")
    outline: Mapped[list[list[float]] | None] = mapped_column(JSONB(none_as_null=True))
    # The version that left nothing to ask. While it stands, assignments skip the video.
    retired_version: Mapped[int | None]
    # No work was left to lease. Other videos come first until then, or until a newer version.
    full_until: Mapped[datetime | None]
    full_version: Mapped[int | None]
    created_at: Mapped[CreatedAt]

    ants: Mapped[list["Ant"]] = relationship(
        foreign_keys="Ant.video_id",
        order_by="Ant.id",
        cascade="all, delete-orphan",
        passive_deletes=True,
    )

    @property
    def real_fps(self) -> float | None:
        """Frames a second of real time."""
        return self.capture_fps or self.fps

    @property
    def is_draft(self) -> bool:
        """It has never been published."""
        return self.access == "closed" and self.access_before_pause is None

    @property
    def needs_setup(self) -> bool:
        """A draft that has had no set-up, which always gives the part an end, and has no ants."""
        return self.is_draft and self.last_frame is None and not self.ants


def hold_video(session: Session, video_id: int) -> bool:
    """Whether the video still exists. If so, its deletion waits for this transaction's end.

    Call it before locking or writing any of the video's rows, or the two could deadlock.
    """
    query = select(Video.id).where(Video.id == video_id)
    return session.scalar(query.with_for_update(read=True, key_share=True)) is not None


class Ant(Base):
    """`frame`, `x` and `y` say where it first appears.

    A removed ant stays if it has plays, since versions may rest on them. It then has
    `removed_from` in place of `video_id`, so no query for a video's ants finds it.
    """

    __tablename__ = "ants"
    __table_args__ = (UniqueConstraint("video_id", "name"),)

    id: Mapped[PrimaryKey]
    video_id: Mapped[int | None] = mapped_column(ForeignKey("videos.id", ondelete="CASCADE"))
    removed_from: Mapped[int | None] = mapped_column(ForeignKey("videos.id", ondelete="CASCADE"))
    name: Mapped[str]
    frame: Mapped[int]
    x: Mapped[float]
    y: Mapped[float]
    # From this frame on, the person who checks the video could not tell it from others.
    unsure_from: Mapped[int | None]


class Pin(Base):
    """An ant's position in one frame, fixed by an admin.

    With no position, the ant is out of view until its next pin. With `watched_from`, the admin saw
    that the consensus was on the ant from that frame to this one.
    """

    __tablename__ = "pins"
    __table_args__ = (UniqueConstraint("ant_id", "frame"),)

    id: Mapped[PrimaryKey]
    ant_id: Mapped[AntId]
    frame: Mapped[int]
    x: Mapped[float | None]
    y: Mapped[float | None]
    watched_from: Mapped[int | None]
    created_at: Mapped[CreatedAt]

    ant: Mapped[Ant] = relationship(lazy="joined", innerjoin=True)


class ReferenceTracks(Base):
    """True tracks, a tracker's or the computer's.

    A replaced row stays, since versions may rest on it. Only joined tracks have a `digest`.
    """

    __tablename__ = "reference_tracks"
    __table_args__ = (
        Index(None, "video_id", "kind", unique=True, postgresql_where=text("replaced_at IS NULL")),
    )

    id: Mapped[PrimaryKey]
    video_id: Mapped[VideoId]
    kind: Mapped[str]
    format: Mapped[str]
    names: Mapped[list[str]]
    arrays: Mapped[bytes] = mapped_column(deferred=True)
    digest: Mapped[str | None]
    created_at: Mapped[CreatedAt]
    replaced_at: Mapped[datetime | None]
