"""Add bans' log entries, removed ants, and the time until which a video is fully leased"""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("players", sa.Column("ban_id", sa.BigInteger()))
    op.create_foreign_key(None, "players", "audit_entries", ["ban_id"], ["id"])
    op.alter_column("ants", "video_id", nullable=True)
    op.add_column("ants", sa.Column("removed_from", sa.BigInteger()))
    op.create_foreign_key(None, "ants", "videos", ["removed_from"], ["id"], ondelete="CASCADE")
    op.add_column("videos", sa.Column("full_until", sa.DateTime(timezone=True)))
    op.add_column("videos", sa.Column("full_version", sa.BigInteger()))
