"""Recomputing: what is due, what ran, and what it published."""

from datetime import datetime
from typing import Any

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Index,
    ScalarSelect,
    UniqueConstraint,
    func,
    select,
)
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.orm import InstrumentedAttribute, Mapped, aliased, mapped_column

from app.storage.tables.base import Base, CreatedAt, PrimaryKey, VideoId


class RecomputeRequest(Base):
    """One change that no version holds yet.

    Requests are rows and not a flag on the video, so that plays never wait for each other's lock,
    and a run clears exactly the requests that its snapshot saw.
    """

    __tablename__ = "due_marks"
    __table_args__ = (Index(None, "video_id"),)

    id: Mapped[PrimaryKey]
    video_id: Mapped[VideoId]
    trial_method: Mapped[str | None]
    attempts: Mapped[int] = mapped_column(server_default="0")
    created_at: Mapped[datetime] = mapped_column(server_default=func.clock_timestamp())


class Run(Base):
    """It is running until `finished_at` is set, and has then either a `version` or an `error`."""

    __tablename__ = "runs"
    __table_args__ = (Index(None, "video_id", "id"),)

    id: Mapped[PrimaryKey]
    video_id: Mapped[VideoId]
    method: Mapped[str]
    trial: Mapped[bool]
    started_at: Mapped[CreatedAt]
    finished_at: Mapped[datetime | None]
    version: Mapped[int | None]
    error: Mapped[str | None]

    @property
    def status(self) -> str:
        if self.finished_at is None:
            return "running"
        return "done" if self.error is None else "failed"


class Version(Base):
    """A published consensus. Only `pinned`, which spares it from pruning, and `checked` change.

    A `trial` was computed to compare methods, and never becomes the video's current version.
    """

    __tablename__ = "versions"
    __table_args__ = (UniqueConstraint("video_id", "number"),)

    id: Mapped[PrimaryKey]
    video_id: Mapped[VideoId]
    number: Mapped[int]
    method: Mapped[str]
    trial: Mapped[bool]
    pinned: Mapped[bool] = mapped_column(server_default="false")
    checked: Mapped[dict[str, Any] | None]  # set once, when a person has answered its doubts
    trajectory_count: Mapped[int]
    seconds: Mapped[float]
    created_at: Mapped[CreatedAt]
    geometry: Mapped[dict[str, Any]] = mapped_column(deferred=True, deferred_group="result")
    parameters: Mapped[dict[str, Any]] = mapped_column(deferred=True, deferred_group="result")
    names: Mapped[list[str]] = mapped_column(deferred=True, deferred_group="result")
    provisional: Mapped[list[str]] = mapped_column(deferred=True, deferred_group="result")
    arrays: Mapped[bytes] = mapped_column(deferred=True, deferred_group="result")
    spans: Mapped[bytes | None] = mapped_column(deferred=True)
    doubts: Mapped[list[dict[str, Any]]] = mapped_column(deferred=True)
    trajectory_ids: Mapped[list[int]] = mapped_column(ARRAY(BigInteger), deferred=True)
    play_reports: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    player_reports: Mapped[dict[str, Any]] = mapped_column(deferred=True)


def current_number(
    video_id: int | ColumnElement[int] | InstrumentedAttribute[int],
    before: int | None = None,
) -> ScalarSelect[int]:
    """The number of the current version: the highest that is no trial, or NULL without one.

    With `before`, that of the version that was current when that number was made.
    """
    version = aliased(Version)
    query = select(func.max(version.number)).where(version.video_id == video_id, ~version.trial)
    if before is not None:
        query = query.where(version.number < before)
    return query.correlate_except(version).scalar_subquery()
