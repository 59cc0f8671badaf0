"""The pauses in stored plays that are too long to be bridged.

A play never changes, so each process reads its clicks once, and keeps only its gaps.
"""

from collections.abc import Hashable
from threading import Lock

import numpy as np
from cachetools import LRUCache
from sqlalchemy import any_, literal, select
from sqlalchemy.orm import Session

from app.consensus.model import Ints
from app.consensus.steps import LONGEST_BRIDGE
from app.storage.plays import unpack_points
from app.storage.tables.runs import Version
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Video

_KEPT_VIDEOS = 1024
_BATCH = 1000  # plays

# For a video and its step: the ids of the plays that were read, and their gaps.
_known: LRUCache[Hashable, tuple[Ints, Ints]] = LRUCache(_KEPT_VIDEOS)
_lock = Lock()


def gaps_of(session: Session, video: Video, play_ids: Ints) -> Ints:
    """Rows of a play's id and the frames of the clicks before and after a gap, in order."""
    key = video.id, video.created_at, video.frame_step
    with _lock:
        read, gaps = _known.get(key, (np.empty(0, np.int64), np.empty((0, 3), np.int64)))
    new = play_ids[~np.isin(play_ids, read)]
    if len(new):
        longest = LONGEST_BRIDGE * video.frame_step
        found = [_read(session, new[i : i + _BATCH], longest) for i in range(0, len(new), _BATCH)]
        gaps = np.vstack([gaps, *found])
        gaps = gaps[np.lexsort((gaps[:, 1], gaps[:, 0]))]
        with _lock:
            _known[key] = np.append(read, new), gaps
    return np.asarray(gaps[np.isin(gaps[:, 0], play_ids)])


def _read(session: Session, play_ids: Ints, longest: float) -> Ints:
    wanted = Trajectory.id == any_(literal(play_ids.tolist(), Version.trajectory_ids.type))
    rows = session.execute(select(Trajectory.id, Trajectory.points).where(wanted)).all()
    frames = [np.sort(unpack_points(row.points)[0]) for row in rows]
    play = np.repeat([row.id for row in rows], [len(own) for own in frames])
    frame = np.concatenate([np.empty(0, np.int64), *frames])
    before = np.flatnonzero((np.diff(play) == 0) & (np.diff(frame) > longest))
    return np.column_stack([play[before], frame[before], frame[before + 1]]).astype(np.int64)
