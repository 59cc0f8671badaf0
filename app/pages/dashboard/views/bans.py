"""Banning or restoring many players at once."""

from datetime import UTC, datetime
from typing import Any

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from app.pages.dashboard.addresses import address
from app.pages.dashboard.forms import InvalidForm, Outcome, parse_form
from app.pages.dashboard.visits import AdminReader, Change
from app.services.campaigns import raids
from app.services.campaigns.raids import BulkBan
from app.services.videos.catalog import video_names
from app.storage.paging import PageNumber
from app.wording import counted

router = APIRouter()


@router.get("/bans")
def bans_page(visit: AdminReader, page: PageNumber = 1) -> Response:
    chosen, now = Outcome(values=dict(visit.request.query_params)), datetime.now(UTC)
    shown: dict[str, Any] = {"effect": None, "banned": True}
    with visit.db.snapshot() as session:
        if chosen.values:
            try:
                shown = _preview(session, parse_form(BulkBan, chosen.values), now, page)
            except InvalidForm as error:
                chosen.errors = error.errors
        shown |= {"videos": video_names(session), "invitations": raids.invitation_names(session)}
    return visit.page("bans.html", chosen=chosen, now=now, **shown)


@router.post("/bans")
def ban_or_restore(visit: Change) -> Response:
    wish = visit.parse(BulkBan)
    with visit.db.transaction() as session:
        effect = raids.apply_bans(session, visit.key.id, wish)
    notice = f"{'Banned' if wish.banned else 'Restored'} {counted(len(effect.players), 'player')}."
    suspect = [video.id for video in effect.videos if video.ants and wish.banned]
    then = address("videos", suspect[0], "ants") if suspect else address("log")
    return visit.done(f"{notice} Their videos are being recomputed.", then)


def _preview(session: Session, wish: BulkBan, now: datetime, page: int) -> dict[str, Any]:
    if wish.banned and not wish.joined_before:
        wish.joined_before = now  # or a raid that goes on would outdate every preview
    effect = raids.preview_bans(session, wish)
    confirmed = wish.conditions() | {"banned": wish.banned, "fingerprint": effect.fingerprint}
    players = raids.selected_players(session, wish, page)
    return {"effect": effect, "banned": wish.banned, "players": players, "confirmed": confirmed}
