"""Players, their plays, and what admins decided about them."""

from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import StringConstraints

from app.api.dependencies import PathId
from app.limits import MAX_NAME_LENGTH
from app.pages.dashboard.visits import AdminReader, Change, Reader
from app.services.accounts import audit
from app.services.campaigns.overview import video_header
from app.services.plays import moderation
from app.services.plays.allowance import first_unused_plays
from app.services.plays.moderation import Ban, Exclusion
from app.services.results.quality import (
    PlayerOrder,
    PlayOrder,
    list_players,
    list_plays,
    player_row,
)
from app.storage.paging import PageNumber

Search = Annotated[
    str,
    StringConstraints(strip_whitespace=True, max_length=MAX_NAME_LENGTH, pattern=r"^[^\x00]*$"),
]


router = APIRouter()


@router.get("/players")
def players_page(
    visit: Reader, order: PlayerOrder = "worst", search: Search = "", page: PageNumber = 1
) -> Response:
    with visit.db.snapshot() as session:
        players = list_players(session, order, search, page)
    return visit.page("players.html", players=players, order=order, search=search)


@router.get("/players/{player_id}")
def player_page(
    player_id: PathId, visit: Reader, order: PlayOrder = "newest", page: PageNumber = 1
) -> Response:
    with visit.db.snapshot() as session:
        row = player_row(session, player_id)
        plays = list_plays(session, order, page, player_id=player_id)
    return visit.page("player.html", row=row, plays=plays, order=order)


@router.get("/videos/{video_id}/plays")
def plays_page(
    video_id: PathId,
    visit: Reader,
    order: PlayOrder = "worst",
    ant: Search = "",
    page: PageNumber = 1,
) -> Response:
    with visit.db.snapshot() as session:
        header = video_header(session, video_id)
        plays = list_plays(session, order, page, video_id=video_id, ant=ant)
        header["first_unused"] = first_unused_plays(session, header["video"])
        return visit.page("video/plays.html", **header, plays=plays, order=order, ant=ant)


@router.post("/players/{player_id}/ban")
def ban_or_unban(player_id: PathId, visit: Change) -> Response:
    banned = visit.parse(Ban).banned
    with visit.db.transaction() as session:
        moderation.set_banned(session, visit.key.id, player_id, banned)
    done = "Banned" if banned else "Unbanned"
    return visit.done(f"{done} player {player_id}. Their videos are being recomputed.")


@router.post("/players/{player_id}/erase")
def erase_player(player_id: PathId, visit: Change) -> Response:
    with visit.db.transaction() as session:
        moderation.erase_player(session, visit.key.id, player_id)
    return visit.done(f"Erased player {player_id}. Their clicks stay, with no name.")


@router.post("/plays/{play_id}/exclude")
def exclude_or_restore(play_id: PathId, visit: Change) -> Response:
    excluded = visit.parse(Exclusion).excluded
    with visit.db.transaction() as session:
        moderation.set_excluded(session, visit.key.id, play_id, excluded)
    done = "Excluded" if excluded else "Restored"
    return visit.done(f"{done} play {play_id}. Its video is being recomputed.")


@router.get("/log")
def log_page(visit: AdminReader, page: PageNumber = 1) -> Response:
    with visit.db.snapshot() as session:
        entries = audit.entries_page(session, page)
        undoable = moderation.bans_in_force(session)
    return visit.page("log.html", entries=entries, undoable=undoable)
