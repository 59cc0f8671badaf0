"""Add the lab's instructions for a video's players"""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.add_column("videos", sa.Column("instructions", sa.Text(), nullable=True))
