"""Stored plays: which are accepted, and how their points are packed.

Points are little-endian records in the order sent, with NaN where the ant is not visible.
"""

from collections.abc import Iterator

import numpy as np
from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from app.consensus import Play
from app.consensus.model import Floats, Ints
from app.storage.tables.accounts import Player
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant

# The plays that count: neither excluded nor a banned player's.
IS_ACCEPTED = ~Trajectory.excluded & Trajectory.player_id.not_in(
    select(Player.id).where(Player.banned).correlate(None)
)


def load_plays(session: Session, *conditions: ColumnElement[bool]) -> Iterator[Play]:
    """The plays that meet the conditions, oldest first, named by their ids and their players'."""
    query = select(Trajectory.id, Trajectory.player_id, Ant.name, Trajectory.points)
    query = query.join(Ant, Ant.id == Trajectory.ant_id).where(*conditions).order_by(Trajectory.id)
    for play_id, player_id, ant, points in session.execute(query):
        yield Play(str(play_id), str(player_id), ant, *unpack_points(points))


_RECORD = np.dtype([("frame", "<i4"), ("xy", "<f8", 2)])


def pack_points(frames: Ints | Floats, positions: Floats) -> bytes:
    records = np.empty(len(frames), _RECORD)
    records["frame"], records["xy"] = frames, positions
    return records.tobytes()


def unpack_points(packed: bytes) -> tuple[Ints, Floats]:
    records = np.frombuffer(packed, _RECORD)
    return records["frame"].astype(np.int64), records["xy"].astype(np.float64)
