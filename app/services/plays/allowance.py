"""How much of one player's work a video's runs take in. The rest stays stored, and is unused.

A run's memory grows with the points sent, with the steps that they are interpolated onto, and with
the square of the plays at one step. Each has a bound. Plays that an admin imported have none.
"""

from bisect import bisect_left
from collections.abc import Mapping

import numpy as np
from sqlalchemy import ColumnElement, case, false, func, select
from sqlalchemy.orm import Session

from app.consensus.model import Ints
from app.limits import RUN_OVERLAP_PER_PLAYER, RUN_POINTS_PER_PLAYER, RUN_STEPS_PER_PLAYER
from app.services.videos.geometry import Geometry
from app.storage.plays import IS_ACCEPTED
from app.storage.tables.accounts import Player
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, Video

_PASSES = 4  # on a large video, a player may follow every ant this many times
_FEWEST_STEPS = 10  # what a play costs however short it is


def first_unused_plays(session: Session, video: Video) -> dict[int, int]:
    """For each player who is over the allowance, the id from which on their plays are unused."""
    if video.frame_count is None:
        return {}
    ants = session.execute(select(func.count()).where(Ant.video_id == video.id)).scalar_one()
    passes = _PASSES * ants * Geometry.of(video).step_count
    most_points, most_steps = max(RUN_POINTS_PER_PLAYER, passes), max(RUN_STEPS_PER_PLAYER, passes)
    most_overlap = max(RUN_OVERLAP_PER_PLAYER, _PASSES * ants)

    play = Trajectory
    first, last = play.first_frame // video.frame_step, play.last_frame // video.frame_step
    steps = func.greatest(last - first + 1, _FEWEST_STEPS)
    is_heavy = (func.sum(play.point_count) > most_points) | (func.sum(steps) > most_steps)
    accepted = play.video_id == video.id, IS_ACCEPTED
    heavy = select(play.player_id).where(*accepted).group_by(play.player_id)
    heavy = heavy.having(is_heavy | (func.count() > most_overlap))
    guests = select(Player.id).where(Player.id.in_(heavy), Player.import_hash.is_(None))

    unused = {}
    for player_id in session.scalars(guests).all():
        own = select(play.id, play.point_count, steps, first, last).where(*accepted)
        own = own.where(play.player_id == player_id).order_by(play.id)
        rows = np.array(session.execute(own.limit(most_steps // _FEWEST_STEPS + 1)).all())
        is_over = (rows[:, 1].cumsum() > most_points) | (rows[:, 2].cumsum() > most_steps)
        fitting = _count_within_overlap(rows[~is_over, 3:], most_overlap)
        if fitting < len(rows):
            unused[player_id] = int(rows[fitting, 0])
    return unused


def _count_within_overlap(spans: Ints, most: int) -> int:
    """How many of these first and last steps, taken in order, put at most `most` on any step."""

    def is_over(count: int) -> bool:
        firsts, lasts = np.sort(spans[:count], axis=0).T
        return bool((np.arange(1, count + 1) - lasts.searchsorted(firsts) > most).any())

    return bisect_left(range(1, len(spans) + 1), True, key=is_over)


def is_unused(first_unused: Mapping[int, int]) -> ColumnElement[bool]:
    """A condition on `Trajectory`, from the result of `first_unused_plays`."""
    if not first_unused:
        return false()
    first = case(dict(first_unused), value=Trajectory.player_id)
    return func.coalesce(Trajectory.id >= first, False)
