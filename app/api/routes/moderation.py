"""Excluding plays, banning players, and the audit log."""

from fastapi import APIRouter

from app.api.dependencies import Db, Paging, PathId
from app.api.roles import Admin
from app.schemas import Page
from app.services.accounts.audit import AuditEntryOut, list_entries
from app.services.campaigns import raids
from app.services.campaigns.raids import BanEffect, BulkBan
from app.services.plays import moderation
from app.services.plays.moderation import Ban, Exclusion

router = APIRouter(tags=["moderation"])


@router.patch("/trajectories/{trajectory_id}", status_code=204)
def exclude_or_restore_play(trajectory_id: PathId, body: Exclusion, db: Db, admin: Admin) -> None:
    with db.transaction() as session:
        moderation.set_excluded(session, admin.id, trajectory_id, body.excluded)


@router.patch("/players/{player_id}", status_code=204)
def ban_or_unban_player(player_id: PathId, body: Ban, db: Db, admin: Admin) -> None:
    """Recomputes every video that the player played."""
    with db.transaction() as session:
        moderation.set_banned(session, admin.id, player_id, body.banned)


@router.post("/bans/preview")
def preview_bans(body: BulkBan, db: Db, _: Admin) -> BanEffect:
    """What `POST /bans` would change. It changes nothing."""
    with db.snapshot() as session:
        return raids.preview_bans(session, body)


@router.post("/bans")
def ban_or_restore_players(body: BulkBan, db: Db, admin: Admin) -> BanEffect:
    """All in one step, with one entry in the log. `{"ban": ID, "banned": false}` undoes it."""
    with db.transaction() as session:
        return raids.apply_bans(session, admin.id, body)


@router.delete("/players/{player_id}", status_code=204)
def erase_player(player_id: PathId, db: Db, admin: Admin) -> None:
    """Forgets the nickname and token for good, and keeps the clicks."""
    with db.transaction() as session:
        moderation.erase_player(session, admin.id, player_id)


@router.get("/audit")
def list_audit_entries(page: Paging, db: Db, _: Admin) -> Page[AuditEntryOut]:
    """Newest first."""
    with db.snapshot() as session:
        found = list_entries(session, page.after, page.limit)
        return page.of(found, [AuditEntryOut.model_validate(row.AuditEntry) for row in found.rows])
