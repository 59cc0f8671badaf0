"""Invitations to a video."""

from typing import Literal

from fastapi import APIRouter, Response

from app.api.dependencies import Db, PathId
from app.api.exports.responses import also_as, invited_players_csv
from app.api.roles import Admin, Researcher
from app.services.campaigns import invitations
from app.services.campaigns.invitations import InvitationOut, InvitedPlayerOut, NewInvitation

router = APIRouter(prefix="/videos/{video_id}/invitations", tags=["invitations"])


@router.post("", status_code=201)
def create_invitation(
    video_id: PathId, db: Db, admin: Admin, body: NewInvitation | None = None
) -> InvitationOut:
    """Its players may play the video while its `access` is `invited` or `open`."""
    name = (body or NewInvitation()).name
    with db.transaction() as session:
        return InvitationOut.model_validate(
            invitations.create_invitation(session, admin.id, video_id, name)
        )


@router.get("")
def list_invitations(video_id: PathId, db: Db, _: Admin) -> list[InvitationOut]:
    with db.snapshot() as session:
        rows = invitations.list_invitations(session, video_id)
        return [InvitationOut.model_validate(row.Invitation) for row in rows]


@router.delete("/{invitation_id}", status_code=204)
def revoke_invitation(video_id: PathId, invitation_id: PathId, db: Db, admin: Admin) -> None:
    """Nobody joins by it any more, and those who did lose what it allowed. Their plays stay."""
    with db.transaction() as session:
        invitations.revoke_invitation(session, admin.id, video_id, invitation_id)


@router.get(
    "/{invitation_id}/players", response_model=list[InvitedPlayerOut], responses=also_as("text/csv")
)
def list_invited_players(
    video_id: PathId,
    invitation_id: PathId,
    db: Db,
    _: Researcher,
    format: Literal["json", "csv"] = "json",
) -> list[InvitedPlayerOut] | Response:
    if format == "csv":
        return invited_players_csv(db, video_id, invitation_id)
    with db.snapshot() as session:
        invitation = invitations.get_invitation(session, video_id, invitation_id)
        return invitations.list_invited_players(session, invitation)
