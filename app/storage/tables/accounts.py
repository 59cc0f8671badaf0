"""Who may call, who is logged in, and what admins did. Secrets are stored only as hashes."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.storage.tables.base import Base, CreatedAt, PrimaryKey


class ApiKey(Base):
    __tablename__ = "api_keys"

    id: Mapped[PrimaryKey]
    name: Mapped[str]
    role: Mapped[str]
    secret_hash: Mapped[bytes] = mapped_column(unique=True)
    from_environment: Mapped[bool] = mapped_column(server_default="false")
    created_at: Mapped[CreatedAt]
    revoked_at: Mapped[datetime | None]


class Player(Base):
    __tablename__ = "players"
    __table_args__ = (Index("players_banned_idx", "id", postgresql_where=text("banned")),)

    id: Mapped[PrimaryKey]
    secret_hash: Mapped[bytes | None] = mapped_column(unique=True)  # none: imported or erased
    nickname: Mapped[str | None]
    # Finds a player of an imported file again; it hashes the video and the name in the file.
    import_hash: Mapped[bytes | None] = mapped_column(unique=True)
    banned: Mapped[bool] = mapped_column(server_default="false")
    ban_id: Mapped[int | None] = mapped_column(ForeignKey("audit_entries.id"))  # while banned
    created_at: Mapped[CreatedAt]
    erased_at: Mapped[datetime | None]


class DashboardSession(Base):
    """`outcome` is what the last form led to, kept until the next page has shown it."""

    __tablename__ = "dashboard_sessions"

    id: Mapped[PrimaryKey]
    key_id: Mapped[int] = mapped_column(ForeignKey("api_keys.id", ondelete="CASCADE"))
    secret_hash: Mapped[bytes] = mapped_column(unique=True)
    expires_at: Mapped[datetime]
    outcome: Mapped[str | None]

    key: Mapped[ApiKey] = relationship(lazy="joined", innerjoin=True)


class AuditEntry(Base):
    """`subject` names players by id and never by nickname, so that erasing one is complete."""

    __tablename__ = "audit_entries"

    id: Mapped[PrimaryKey]
    key_id: Mapped[int] = mapped_column(ForeignKey("api_keys.id"))
    action: Mapped[str]
    subject: Mapped[str]
    created_at: Mapped[CreatedAt]

    key: Mapped[ApiKey] = relationship(lazy="joined", innerjoin=True)
