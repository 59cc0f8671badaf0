"""Add checks by one person: their answers, and the versions that they end in"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.add_column("versions", sa.Column("checked", JSONB()))
    op.add_column("ants", sa.Column("unsure_from", sa.BigInteger()))
    op.add_column("pins", sa.Column("watched_from", sa.BigInteger()))
    op.alter_column("pins", "x", nullable=True)
    op.alter_column("pins", "y", nullable=True)
