"""The best ratings, over one video or over all that the player may play."""

from typing import Any

from sqlalchemy import Row, Subquery, func, select, union_all
from sqlalchemy.orm import Session

from app.services.campaigns.scores.schemas import Leaderboard, Place
from app.services.videos.catalog import get_video_for_player
from app.storage.access import IS_OPEN, may_play
from app.storage.standings import ratings, tallied_players
from app.storage.tables.accounts import Player
from app.storage.tables.campaigns import Standing, Tally
from app.storage.tables.videos import Video

_IS_LEFT_OUT = Player.banned | Player.erased_at.is_not(None)
_STORED = select(Standing.player_id, Standing.rating, Standing.plays)


def read_leaderboard(
    session: Session, player_id: int, video_id: int | None, limit: int
) -> Leaderboard:
    if video_id is None:
        standings = _overall_standings(session, player_id)
    else:
        get_video_for_player(session, video_id, player_id)
        standings = _STORED.where(Standing.video_id == video_id).subquery()
    board = select(standings, Player.nickname).join(Player, Player.id == standings.c.player_id)
    order = (standings.c.rating.desc(), standings.c.player_id.desc())
    best = session.execute(board.where(~_IS_LEFT_OUT).order_by(*order).limit(limit)).all()
    top = [row.rating for row in best]

    def place(row: Row[*tuple[Any, ...]]) -> Place:
        rating, is_you = row.rating, row.player_id == player_id
        ahead = top.index(rating) if rating in top else _count_ahead(session, standings, rating)
        return Place(
            rank=ahead + 1, nickname=row.nickname, rating=rating, plays=row.plays, is_you=is_you
        )

    own = session.execute(board.where(standings.c.player_id == player_id)).first()
    return Leaderboard(top=[place(row) for row in best], you=place(own) if own else None)


def _overall_standings(session: Session, player_id: int) -> Subquery:
    """As stored, but worked out anew for all who played a video that this player is invited to."""
    stored = _STORED.where(Standing.video_id.is_(None))
    playable = select(Video.id).where(may_play(player_id))
    invited_to = session.scalars(playable.where(~IS_OPEN)).all()
    if not invited_to:
        return stored.subquery()
    invited = tallied_players(invited_to)
    fresh = ratings(Tally.player_id.in_(invited), Tally.video_id.in_(playable))
    return union_all(stored.where(Standing.player_id.not_in(invited)), fresh).subquery()


def _count_ahead(session: Session, standings: Subquery, rating: int) -> int:
    """Those left out are subtracted, as they are few, where a join would visit every player."""
    ahead = select(func.count()).select_from(standings).where(standings.c.rating > rating)
    left_out = ahead.join(Player, Player.id == standings.c.player_id).where(_IS_LEFT_OUT)
    return session.scalars(ahead).one() - session.scalars(left_out).one()
