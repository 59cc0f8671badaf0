"""Ratings: the share of an ant's moves that a player follows, discounted while they are few.

The stored overall ratings rest on open videos only, since every player may read them.
"""

from collections.abc import Collection
from typing import Any

from sqlalchemy import ColumnElement, Integer, Select, cast, delete, func, insert, select
from sqlalchemy.orm import Session

from app.storage.access import IS_OPEN
from app.storage.tables.campaigns import Standing, Tally
from app.storage.tables.videos import Video

_PROOF_MOVES = 20  # with this many moves, a rating is half of what it will come to
_FEWEST_MOVES = 5
_LOWEST_SHARE = 0.5
_GRACE_MOVES = 5  # so that one slip against the truth does not end a good player's rating
_LOCK = (0x53434F52, 0)  # one for all videos, since a player's overall rating spans them


def lock_standings(session: Session) -> None:
    """Whoever changes tallies or standings takes this lock, before any lock on a video."""
    session.execute(select(func.pg_advisory_xact_lock(*_LOCK)))


def update_standings(session: Session, player_ids: Collection[int] | Select[int]) -> None:
    theirs = Tally.player_id.in_(player_ids)
    by_video = ratings(theirs).add_columns(Tally.video_id).group_by(Tally.video_id)
    overall = ratings(theirs, Tally.video_id.in_(select(Video.id).where(IS_OPEN)))
    session.execute(delete(Standing).where(Standing.player_id.in_(player_ids)))
    for rows in (by_video, overall):
        session.execute(insert(Standing).from_select(rows.selected_columns.keys(), rows))


def tallied_players(video_ids: Collection[int]) -> Select[int]:
    return select(Tally.player_id).where(Tally.video_id.in_(video_ids)).distinct().correlate(None)


def ratings(*conditions: ColumnElement[bool]) -> Select[*tuple[Any, ...]]:
    """Rows of `player_id`, `rating` and `plays`, from the tallies that meet the conditions."""
    moves = func.sum(Tally.moves)
    share = func.least(func.sum(Tally.followed) / func.nullif(moves, 0), _share_against_truth())
    rating = cast(1000 * share * moves / (moves + _PROOF_MOVES), Integer)
    return (
        select(Tally.player_id, rating.label("rating"), func.count().label("plays"))
        .where(*conditions)
        .group_by(Tally.player_id)
        .having(moves >= _FEWEST_MOVES, share >= _LOWEST_SHARE)
    )


def _share_against_truth() -> ColumnElement[float]:
    """It caps the share, because players who collude agree with each other, but not with this."""
    followed = func.coalesce(func.sum(Tally.followed).filter(Tally.against_truth), 0)
    moves = func.coalesce(func.sum(Tally.moves).filter(Tally.against_truth), 0)
    return (followed + _GRACE_MOVES) / (moves + _GRACE_MOVES)
