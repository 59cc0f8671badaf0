"""Add the computer's following, and the tracks between a version's steps"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.add_column(
        "videos", sa.Column("auto_track", sa.Boolean(), server_default="false", nullable=False)
    )
    op.add_column("videos", sa.Column("outline", JSONB()))
    op.add_column("reference_tracks", sa.Column("digest", sa.Text()))
    op.add_column("versions", sa.Column("spans", sa.LargeBinary()))
    op.create_table(
        "followings",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        sa.Column(
            "video_id",
            sa.BigInteger(),
            sa.ForeignKey("videos.id", ondelete="CASCADE"),
            nullable=False,
            unique=True,
        ),
        sa.Column("inputs", JSONB(), nullable=False),
        sa.Column("state", sa.Text(), server_default="waiting", nullable=False),
        sa.Column("reason", sa.Text()),
        sa.Column("attempts", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("appearance", sa.LargeBinary()),
        sa.Column("measured_length", sa.Double()),
        sa.Column(
            "touched_at", sa.DateTime(timezone=True), server_default=sa.func.now(), nullable=False
        ),
    )
    op.create_table(
        "following_parts",
        sa.Column("id", sa.BigInteger(), sa.Identity(), primary_key=True),
        sa.Column(
            "following_id",
            sa.BigInteger(),
            sa.ForeignKey("followings.id", ondelete="CASCADE"),
            nullable=False,
            index=True,
        ),
        sa.Column("first_frame", sa.BigInteger(), nullable=False),
        sa.Column("last_frame", sa.BigInteger(), nullable=False),
        sa.Column("progress", sa.Double(), server_default="0", nullable=False),
        sa.Column("attempts", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("tracklets", sa.LargeBinary()),
    )
