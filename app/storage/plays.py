"""Stored plays: which are accepted, and how their points are packed.

Points are little-endian records in the order sent, with NaN where the ant is not visible.
"""

from collections.abc import Iterator

import numpy as np
from sqlalchemy import ARRAY, BigInteger, ColumnElement, any_, cast, func, select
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


_FEWEST_POINTS = 100  # what a play costs to read, however short it is


def within_budget(
    points: int, *conditions: ColumnElement[bool], newest_first: bool = False
) -> ColumnElement[bool]:
    """A condition: the plays that meet `conditions`, as far as they fit into so many points.

    Players share the budget evenly, so one who sends much displaces only their own plays.
    """
    size = func.greatest(Trajectory.point_count, _FEWEST_POINTS)
    order = -Trajectory.id if newest_first else Trajectory.id
    own = func.sum(size).over(partition_by=Trajectory.player_id, order_by=order)
    sized = select(Trajectory.id, size.label("size"), own.label("own"), order.label("place"))
    plays = sized.where(*conditions).correlate(None).subquery()
    total = func.sum(plays.c.size).over(order_by=(plays.c.own, plays.c.place))
    summed = select(plays.c.id, total.label("total")).subquery()
    # As an array it is worked out once, and the plays are then found by their key.
    fitting = select(func.array_agg(summed.c.id)).where(summed.c.total <= points)
    return Trajectory.id == any_(cast(fitting.scalar_subquery(), ARRAY(BigInteger)))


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
