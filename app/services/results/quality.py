"""Players and plays, with what the current versions found about them."""

from typing import Any, Literal

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Row,
    Select,
    Subquery,
    cast,
    column,
    func,
    select,
    true,
    tuple_,
)
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import InstrumentedAttribute, Session

from app.services.accounts.players import get_player
from app.storage.paging import Listing, page_of_query
from app.storage.tables.accounts import Player
from app.storage.tables.runs import Version, current_number
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, Video

PlayerOrder = Literal["worst", "best", "busiest", "newest", "banned"]
PlayOrder = Literal["worst", "newest", "excluded"]
Query = Select[*tuple[Any, ...]]


def list_players(session: Session, order: PlayerOrder, search: str, page: int) -> Listing:
    return page_of_query(session, players_query(order, search), page)


def player_row(session: Session, player_id: int) -> Row[*tuple[Any, ...]]:
    get_player(session, player_id)
    return session.execute(players_query().where(Player.id == player_id)).one()


def players_query(order: PlayerOrder = "newest", search: str = "") -> Query:
    """Rows of `Player`, `plays`, `last_played`, and `quality` and `scatter` over their videos."""
    reports = _reports(Version.player_reports)
    figures = [func.avg(reports.c.report[n].as_float()).label(n) for n in ("quality", "scatter")]
    rated = select(reports.c.id, *figures).group_by(reports.c.id).subquery()
    counts = func.count().label("plays"), func.max(Trajectory.created_at).label("last_played")
    played = select(Trajectory.player_id, *counts).group_by(Trajectory.player_id).subquery()
    plays = func.coalesce(played.c.plays, 0).label("plays")
    query = select(Player, plays, played.c.last_played, rated.c.quality, rated.c.scatter)
    query = query.outerjoin(played, played.c.player_id == Player.id)
    query = query.outerjoin(rated, rated.c.id == Player.id)
    if search:
        is_named = Player.nickname.icontains(search, autoescape=True)
        query = query.where(is_named | (func.concat(Player.id) == search.removeprefix("#")))
    if order == "banned":
        query = query.where(Player.banned)
    first: dict[str, ColumnElement[Any]] = {
        "worst": rated.c.quality.asc(),
        "best": rated.c.quality.desc().nulls_last(),
        "busiest": plays.desc(),
    }
    return query.order_by(first.get(order, Player.created_at.desc()), Player.id.desc())


def player_agreements() -> Subquery:
    """Rows of `player_id` and `agreement`: the mean over their plays in the current versions."""
    reports = _reports(Version.play_reports)
    mean = func.avg(reports.c.report["agreement"].as_float()).label("agreement")
    plays = select(Trajectory.player_id, mean).join(reports, reports.c.id == Trajectory.id)
    return plays.group_by(Trajectory.player_id).subquery()


def list_plays(
    session: Session,
    order: PlayOrder,
    page: int,
    *,
    video_id: int | None = None,
    player_id: int | None = None,
    ant: str = "",
) -> Listing:
    """Rows of `Trajectory`, `Player`, `ant`, `video`, `is_ant_removed` and `report`, if any."""
    wanted = Trajectory.video_id == video_id if video_id else Trajectory.player_id == player_id
    videos = [video_id] if video_id else select(Trajectory.video_id).where(wanted).correlate(None)
    reports = _reports(Version.play_reports, Version.video_id.in_(videos))
    is_ant_removed = Ant.video_id.is_(None).label("is_ant_removed")
    names = Ant.name.label("ant"), Video.name.label("video"), is_ant_removed
    query = select(Trajectory, Player, *names, reports.c.report).select_from(Trajectory)
    query = query.join(Player).join(Ant).join(Video, Video.id == Trajectory.video_id)
    query = query.outerjoin(reports, reports.c.id == Trajectory.id).where(wanted)
    if ant:
        query = query.where(Ant.name == ant)
    if order == "excluded":
        query = query.where(Trajectory.excluded | Player.banned)
    if order == "worst":
        query = query.order_by(reports.c.report["agreement"].as_float())
    return page_of_query(session, query.order_by(Trajectory.id.desc()), page)


def _reports(
    reports: InstrumentedAttribute[dict[str, Any]], *conditions: ColumnElement[bool]
) -> Subquery:
    """Rows of `id` and `report`, from each video's current version."""
    entries = func.jsonb_each(reports).table_valued("key", column("value", JSONB)).lateral()
    rows = select(cast(entries.c.key, BigInteger).label("id"), entries.c.value.label("report"))
    rows = rows.select_from(Version).join(entries, true())
    current = select(Video.id, current_number(Video.id)).correlate(None)
    return rows.where(tuple_(Version.video_id, Version.number).in_(current), *conditions).subquery()
