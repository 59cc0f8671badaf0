"""Add access and invitations"""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("videos", sa.Column("access", sa.Text(), server_default="open", nullable=False))
    op.add_column("videos", sa.Column("access_before_pause", sa.Text(), nullable=True))
    op.add_column(
        "videos", sa.Column("assigned_only", sa.Boolean(), server_default="false", nullable=False)
    )
    op.create_table(
        "invitations",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("video_id", sa.BigInteger(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column(
            "created_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
        ),
        sa.Column("revoked_at", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(
            ["video_id"], ["videos.id"], name=op.f("invitations_video_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("invitations_pkey")),
        sa.UniqueConstraint("code", name=op.f("invitations_code_key")),
    )
    op.create_index(op.f("invitations_video_id_idx"), "invitations", ["video_id"])
    op.create_table(
        "invited_players",
        sa.Column("player_id", sa.BigInteger(), nullable=False),
        sa.Column("invitation_id", sa.BigInteger(), nullable=False),
        sa.Column("media_key", sa.Text(), nullable=False),
        sa.Column(
            "created_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
        ),
        sa.ForeignKeyConstraint(
            ["invitation_id"],
            ["invitations.id"],
            name=op.f("invited_players_invitation_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["player_id"], ["players.id"], name=op.f("invited_players_player_id_fkey")
        ),
        sa.PrimaryKeyConstraint("player_id", "invitation_id", name=op.f("invited_players_pkey")),
        sa.UniqueConstraint("media_key", name=op.f("invited_players_media_key_key")),
    )
    op.create_index(op.f("invited_players_invitation_id_idx"), "invited_players", ["invitation_id"])
    op.alter_column("media", "video_id", nullable=True)
    op.drop_constraint(op.f("media_video_id_fkey"), "media")
    op.create_foreign_key(
        op.f("media_video_id_fkey"), "media", "videos", ["video_id"], ["id"], ondelete="SET NULL"
    )
