"""Add the capture rate and the part to track"""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("videos", sa.Column("capture_fps", sa.Double(), nullable=True))
    op.add_column("videos", sa.Column("first_frame", sa.BigInteger(), nullable=True))
    op.add_column("videos", sa.Column("last_frame", sa.BigInteger(), nullable=True))
