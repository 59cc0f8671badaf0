"""The tables, one module per subject."""

# Foreign keys name tables of other modules, and Alembic must see them all.
from app.storage.tables import (
    accounts,
    campaigns,
    following,
    invitations,
    media,
    runs,
    trajectories,
    videos,
)

__all__ = [
    "accounts",
    "campaigns",
    "following",
    "invitations",
    "media",
    "runs",
    "trajectories",
    "videos",
]
