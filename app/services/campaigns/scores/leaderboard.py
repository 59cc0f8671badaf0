"""Ratings: the share of an ant's moves that a player follows, discounted while they are few."""

from collections.abc import Collection

from sqlalchemy import ColumnElement, Integer, cast, delete, func, insert, select
from sqlalchemy.orm import Session

from app.services.campaigns.scores.schemas import Leaderboard, Place
from app.services.videos.catalog import get_video
from app.storage.tables.accounts import Player
from app.storage.tables.campaigns import Standing, Tally

_PROOF_MOVES = 20  # with this many moves, a rating is half of what it will come to
_FEWEST_MOVES = 5
_LOWEST_SHARE = 0.5
_GRACE_MOVES = 5  # so that one slip against the truth does not end a good player's rating

_IS_SHOWN = ~Player.banned & Player.erased_at.is_(None)


def update_standings(session: Session, player_ids: Collection[int]) -> None:
    moves = func.sum(Tally.moves)
    share = func.least(func.sum(Tally.followed) / func.nullif(moves, 0), _share_against_truth())
    rating = cast(1000 * share * moves / (moves + _PROOF_MOVES), Integer)
    rows = (
        select(Tally.player_id, Tally.video_id, rating, func.count())
        .where(Tally.player_id.in_(player_ids))
        .group_by(Tally.player_id, func.rollup(Tally.video_id))
        .having(moves >= _FEWEST_MOVES, share >= _LOWEST_SHARE)
    )
    session.execute(delete(Standing).where(Standing.player_id.in_(player_ids)))
    session.execute(
        insert(Standing).from_select(["player_id", "video_id", "rating", "plays"], rows)
    )


def _share_against_truth() -> ColumnElement[float]:
    """It caps the share, because players who collude agree with each other, but not with this."""
    followed = func.coalesce(func.sum(Tally.followed).filter(Tally.against_truth), 0)
    moves = func.coalesce(func.sum(Tally.moves).filter(Tally.against_truth), 0)
    return (followed + _GRACE_MOVES) / (moves + _GRACE_MOVES)


def read_leaderboard(
    session: Session, player_id: int, video_id: int | None, limit: int
) -> Leaderboard:
    if video_id is not None:
        get_video(session, video_id)
    board = select(Standing, Player.nickname).join(Player).where(Standing.video_id == video_id)
    order = (Standing.rating.desc(), Standing.player_id.desc())
    best = session.execute(board.where(_IS_SHOWN).order_by(*order).limit(limit)).all()
    ratings = [standing.rating for standing, _ in best]

    def place(standing: Standing, nickname: str | None) -> Place:
        rating = standing.rating
        ahead = ratings.index(rating) if rating in ratings else _count_ahead(session, standing)
        is_you = standing.player_id == player_id
        return Place(
            rank=ahead + 1, nickname=nickname, rating=rating, plays=standing.plays, is_you=is_you
        )

    own = session.execute(board.where(Standing.player_id == player_id)).first()
    return Leaderboard(top=[place(*row) for row in best], you=place(*own) if own else None)


def _count_ahead(session: Session, own: Standing) -> int:
    """Those left out are subtracted, as they are few, where a join would visit every player."""
    is_ahead = (Standing.video_id == own.video_id) & (Standing.rating > own.rating)
    ahead = select(func.count()).select_from(Standing).where(is_ahead)
    left_out = ahead.join(Player).where(Player.banned | Player.erased_at.is_not(None))
    return session.scalars(ahead).one() - session.scalars(left_out).one()
