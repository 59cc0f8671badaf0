"""Count the Ants: players' clicks on the first frame become a video's ant list."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from sqlalchemy import ColumnElement, exists, func, select
from sqlalchemy.orm import Session

from app.consensus.model import Floats
from app.errors import Conflict, InvalidInput
from app.services.campaigns.counting.schemas import (
    Click,
    CountingOut,
    CountingTask,
    CountOut,
    CountReceipt,
    Spot,
)
from app.services.videos.catalog import add_ants, get_video, get_video_for_player
from app.services.videos.geometry import Geometry
from app.services.videos.media.uploads import has_playable_media, playback
from app.services.videos.schemas import NewAnt
from app.storage.access import may_play
from app.storage.tables.accounts import Player
from app.storage.tables.campaigns import Count
from app.storage.tables.videos import Ant, Video

if TYPE_CHECKING:
    from app.services.campaigns.counting.tally import CountResult

_IS_OPEN = has_playable_media(Video.id) & ~exists().where(Ant.video_id == Video.id)
_NOT_BANNED = ~Player.banned
_NEWEST_COUNTS, _NEWEST_CLICKS = 40, 12_000  # these bound the work of one request


def next_task(session: Session, player_id: int, video_id: int | None) -> CountingTask | None:
    """The open video with the most counts that this player has not counted."""
    counted = exists().where(Count.video_id == Video.id, Count.player_id == player_id)
    counts = select(func.count()).where(Count.video_id == Video.id).scalar_subquery()
    query = select(Video).where(_IS_OPEN, may_play(player_id), ~counted)
    if video_id is not None:
        query = query.where(Video.id == get_video_for_player(session, video_id, player_id).id)
    video = session.scalar(query.order_by(counts.desc(), Video.id).limit(1))
    if video is None or (media := playback(session, video.id, player_id)) is None:
        return None
    geometry = Geometry.of(video)
    return CountingTask(
        video=video.id,
        name=video.name,
        instructions=video.instructions,
        width=geometry.width,
        height=geometry.height,
        ant_length=video.ant_length,
        still_url=media.still_url,
    )


def submit_count(
    session: Session, player_id: int, video_id: int, clicks: Sequence[Click]
) -> CountReceipt:
    """A player has one count a video, so a retry stores nothing. A late one is kept too."""
    video = get_video_for_player(session, video_id, player_id, lock=True)
    geometry = Geometry.of(video)
    for index, click in enumerate(clicks):
        geometry.check_point(0, click.x, click.y, f"points[{index}]")
    points = np.array([(click.x, click.y) for click in clicks], "<f8").tobytes()
    count = session.scalar(select(Count).filter_by(video_id=video_id, player_id=player_id))
    if count is None:
        count = Count(video_id=video_id, player_id=player_id, points=points)
        session.add(count)
        session.flush()
        if not video.ants:
            _close_if_agreed(session, video)
    elif count.points != points:
        raise Conflict("you have counted this video already, with other clicks", field="points")
    return CountReceipt(id=count.id, open=not video.ants, ants=len(video.ants) or None)


def counting_state(session: Session, video_id: int) -> CountingOut:
    video = get_video(session, video_id)
    is_open = bool(session.scalar(select(_IS_OPEN).select_from(Video).where(Video.id == video_id)))
    counts = newest_counts(session, video_id)
    if not counts:
        return CountingOut(
            open=is_open, needed=video.min_submissions * is_open, counts=[], spots=[]
        )
    result = _tally(video, counts)
    spots = zip(result.positions.tolist(), result.support, result.chance, strict=True)
    return CountingOut(
        open=is_open,
        needed=max(_needed(video, result), 1) * is_open,
        counts=list(map(_count_out, counts, result.agreement)),
        spots=[
            Spot(x=x, y=y, support=support, chance=round(chance, 4), is_ant=chance > 0.5)
            for (x, y), support, chance in spots
        ],
    )


def close_counting(session: Session, video_id: int) -> list[Ant]:
    """Makes the ant list from the counts so far."""
    video = get_video(session, video_id, lock=True)
    if video.ants:
        raise Conflict(f"video {video_id} has its ants already", field="video_id")
    counts = newest_counts(session, video_id)
    if not counts or not len(positions := _tally(video, counts).ants):
        raise Conflict("no ant has been counted yet", field="video_id")
    return _list_ants(session, video, positions)


def _close_if_agreed(session: Session, video: Video) -> None:
    result = _tally(video, newest_counts(session, video.id))
    if not _needed(video, result):
        try:
            with session.begin_nested():
                _list_ants(session, video, result.ants)
        except InvalidInput:
            # Too many ants for the video's steps. Closing by hand tells the admin so.
            session.refresh(video)


def _needed(video: Video, result: "CountResult") -> int:
    return result.counts_needed(min(video.min_submissions, _NEWEST_COUNTS // 2))


def _list_ants(session: Session, video: Video, positions: Floats) -> list[Ant]:
    geometry = Geometry.of(video)
    places = positions.round(1).clip(0, (geometry.width, geometry.height)).tolist()
    ants = [NewAnt(name=str(number), x=x, y=y) for number, (x, y) in enumerate(places, 1)]
    return add_ants(session, video.id, ants)


def newest_counts(
    session: Session, video_id: int, players: ColumnElement[bool] = _NOT_BANNED
) -> list[Count]:
    query = select(Count).join(Player).where(Count.video_id == video_id, players)
    newest = session.scalars(query.order_by(Count.id.desc()).limit(_NEWEST_COUNTS)).all()
    totals = np.cumsum([len(clicks_of(count)) for count in newest])
    return list(newest[: int(np.count_nonzero(totals <= _NEWEST_CLICKS))])[::-1]


def _tally(video: Video, counts: Sequence[Count]) -> "CountResult":
    from app.services.campaigns.counting.tally import tally  # only now, since it loads SciPy

    geometry = Geometry.of(video)
    return tally(list(map(clicks_of, counts)), (geometry.width, geometry.height), video.ant_length)


def clicks_of(count: Count) -> Floats:
    return np.frombuffer(count.points, "<f8").reshape(-1, 2)


def _count_out(count: Count, agreement: float) -> CountOut:
    return CountOut(
        id=count.id,
        player=count.player_id,
        points=[Click(x=x, y=y) for x, y in clicks_of(count).tolist()],
        agreement=round(agreement, 4),
        created_at=count.created_at,
    )
