"""The way back from an ant list that bad counts have made."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray
from pydantic import Field
from sqlalchemy import ColumnElement, delete, func, select
from sqlalchemy.orm import Session

from app.consensus.model import Floats
from app.errors import Conflict
from app.schemas import Input
from app.services.accounts.audit import record
from app.services.campaigns.counting.counts import clicks_of, newest_counts
from app.services.videos.catalog import get_video, remove_ants
from app.storage.plays import IS_ACCEPTED
from app.storage.references import has_reference
from app.storage.tables.accounts import Player
from app.storage.tables.campaigns import Count
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, Video
from app.wording import counted

_REACH = 0.5  # ant lengths from an ant's start, within which a click counted that ant


class Reopening(Input):
    exclude_plays: bool = Field(
        default=False, description="Needed if the ants have accepted plays. It cannot be undone."
    )
    forget_counts: bool = Field(
        default=False, description="Delete the counts so far, so that everybody counts afresh."
    )


def reopen_counting(session: Session, key_id: int, video_id: int, wish: Reopening) -> None:
    """Empties the ant list. Its plays stay stored, and the versions that rest on them stay too."""
    video = get_video(session, video_id, lock=True)
    if has_reference(session, video_id, "tracker"):
        message = "its ants would stay in every result; remove the tracker's file first"
        raise Conflict(f"video {video_id} has a tracker, and {message}", field="video_id")
    listed = select(Ant).filter_by(video_id=video_id).order_by(Ant.id)
    ants = session.scalars(listed.with_for_update()).all()  # waits for plays in flight
    plays = accepted_play_count(session, video_id)
    if plays and not wish.exclude_plays:
        message = f"the ants have {counted(plays, 'accepted play')}; ban the players, or agree"
        raise Conflict(f"{message} to exclude the plays for good", field="exclude_plays")
    effects = [f"{counted(len(ants), 'ant')} removed", f"{counted(plays, 'play')} excluded"]
    if wish.forget_counts:
        forgotten = session.scalars(delete(Count).filter_by(video_id=video_id).returning(Count.id))
        effects.append(f"{counted(len(forgotten.all()), 'count')} deleted")
    elif not ants:
        raise Conflict(f"video {video_id} has no ants, so counting is open", field="video_id")
    remove_ants(session, video, ants)
    record(session, key_id, "reopened", f"counting of video {video_id}: {', '.join(effects)}")


def accepted_play_count(session: Session, video_id: int) -> int:
    query = select(func.count()).where(Trajectory.video_id == video_id, IS_ACCEPTED)
    return session.execute(query).scalar_one()


def ants_counted_only_by(session: Session, video: Video, players: ColumnElement[bool]) -> list[str]:
    """The listed ants that these players clicked on, and no other player who is not banned."""
    theirs = newest_counts(session, video.id, players)
    if not theirs or not video.ants:
        return []
    others = newest_counts(session, video.id, ~players & ~Player.banned)
    starts = np.array([(ant.x, ant.y) for ant in video.ants])
    reach = _REACH * video.ant_length
    is_theirs = _is_clicked(starts, theirs, reach) & ~_is_clicked(starts, others, reach)
    return [ant.name for ant in compress(video.ants, is_theirs)]


def _is_clicked(starts: Floats, counts: Sequence[Count], reach: float) -> NDArray[np.bool_]:
    from scipy.spatial import KDTree  # only now, since SciPy is slow to load

    clicks = np.concatenate([np.empty((0, 2)), *map(clicks_of, counts)])
    return np.asarray(KDTree(clicks).query(starts)[0] <= reach)
