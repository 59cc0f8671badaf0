"""When a lease that is still unanswered stops keeping its work from players who have none.

A lease is held for longer by a player who has answered before, and for less by one who has more
unanswered than answered. So a guest who only takes leases holds one minute's worth in all.
"""

import numpy as np
from sqlalchemy import ARRAY, BigInteger, Float, any_, cast, exists, extract, func, literal, select
from sqlalchemy.orm import Session

from app.consensus.model import Floats
from app.services.campaigns.assignments.planning.model import Spans
from app.storage.tables.campaigns import Assignment
from app.storage.tables.trajectories import Trajectory

_SHORTEST_HOLD_SECONDS = 60
_HOLD_PER_PLAYING_TIME = 2


def seconds_until_idle(
    session: Session, video_id: int, leases: Spans, step_seconds: float
) -> Floats:
    """For each of the video's live leases; 0 or less for one that is idle."""
    if not len(leases.id):
        return np.empty(0)
    is_answered = exists().where(Trajectory.assignment_id == Assignment.id)
    age = cast(extract("epoch", func.clock_timestamp() - Assignment.created_at), Float)
    counts = (
        func.count().filter(which).over(partition_by=Assignment.player_id)
        for which in (is_answered, ~is_answered)
    )
    holders = any_(literal(np.unique(leases.player).tolist(), ARRAY(BigInteger)))
    ever = select(Assignment.id, age, *counts)
    history = ever.where(
        Assignment.video_id == video_id, Assignment.player_id == holders
    ).subquery()
    live = any_(literal(leases.id.tolist(), ARRAY(BigInteger)))
    rows = {row[0]: row[1:] for row in session.execute(select(history).where(history.c.id == live))}
    ages, answered, unanswered = np.array([rows[each] for each in leases.id.tolist()]).T
    playing = (leases.last - leases.first + 1) * step_seconds * (answered > 0)
    hold = np.maximum(_SHORTEST_HOLD_SECONDS, _HOLD_PER_PLAYING_TIME * playing)
    return np.asarray(hold * np.minimum((answered + 1) / unanswered.clip(min=1), 1) - ages)
