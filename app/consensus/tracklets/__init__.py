"""Joins a tracker's short tracks into one track per ant, and says where each may be wrong."""

from app.consensus.model import JoinedTracks
from app.consensus.tracklets.joining import join_tracklets
from app.consensus.tracklets.loaded import as_joined
from app.consensus.tracklets.model import Tracklet

__all__ = ["JoinedTracks", "Tracklet", "as_joined", "join_tracklets"]
