"""Mark assignments that were given back, and index what deleting a video looks up"""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column(
        "assignments", sa.Column("given_back", sa.Boolean(), server_default="false", nullable=False)
    )
    op.create_index(op.f("assignments_ant_id_idx"), "assignments", ["ant_id"])
    op.create_index(op.f("tallies_video_id_idx"), "tallies", ["video_id"])
