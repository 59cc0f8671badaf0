"""Named links that let players into a video, and the work of those who came by each."""

import secrets
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from pydantic import Field, computed_field
from sqlalchemy import Row, Select, exists, func, select
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Session

from app.errors import InvalidInput, NotFound
from app.formats.cells import text_cell
from app.schemas import Input, Name, Output
from app.services.accounts.audit import record
from app.services.accounts.players import PlayerProfile
from app.services.videos.catalog import get_video
from app.storage.tables.accounts import Player
from app.storage.tables.campaigns import Count, Standing
from app.storage.tables.invitations import Invitation, InvitedPlayer
from app.storage.tables.trajectories import Trajectory


class NewInvitation(Input):
    name: Name = Field(default="Invitation", examples=["Class 7b"])


class InvitationOut(Output):
    id: int
    video: int = Field(validation_alias="video_id")
    name: str
    code: str
    created_at: datetime
    revoked_at: datetime | None

    @computed_field(description="The link to share, after this service's address.")  # type: ignore[prop-decorator]
    @property
    def link(self) -> str:
        return f"/play?video={self.video}&invitation={self.code}"


class NewPlayer(PlayerProfile):
    invitation: Name | None = Field(
        default=None, description="An invitation's code.", examples=[None]
    )


class Acceptance(Input):
    invitation: Name = Field(description="An invitation's code.")


class Accepted(Output):
    video: int


class InvitedPlayerOut(Output):
    """One player's work on the invitation's video."""

    player: int
    nickname: str | None
    joined_at: datetime
    banned: bool
    counted: bool = Field(description="Whether they counted the ants.")
    plays: int
    clicks: int
    rating: int | None = Field(description="As on the video's leaderboard.")
    last_played_at: datetime | None


def create_invitation(session: Session, key_id: int, video_id: int, name: str) -> Invitation:
    get_video(session, video_id, lock=True)
    invitation = Invitation(video_id=video_id, name=name, code=secrets.token_hex(12))
    session.add(invitation)
    session.flush()
    record(session, key_id, "created", _subject(invitation))
    return invitation


def get_invitation(session: Session, video_id: int, invitation_id: int) -> Invitation:
    invitation = session.get(Invitation, invitation_id)
    if invitation is None or invitation.video_id != video_id:
        raise NotFound(f"video {video_id} has no invitation {invitation_id}", field="invitation_id")
    return invitation


def revoke_invitation(
    session: Session, key_id: int, video_id: int, invitation_id: int
) -> Invitation:
    """Nobody joins by it any more, and those who did lose what it allowed. Their plays stay."""
    get_video(session, video_id, lock=True)
    invitation = get_invitation(session, video_id, invitation_id)
    if invitation.revoked_at is None:
        invitation.revoked_at = session.scalar(select(func.now()))
        record(session, key_id, "revoked", _subject(invitation))
    return invitation


def accept_invitation(session: Session, player_id: int, code: str) -> Accepted:
    """Safe to repeat. It holds for a closed video too, so a class can join before the start."""
    invitation = session.scalar(select(Invitation).filter_by(code=code, revoked_at=None))
    if invitation is None:
        raise InvalidInput("this invitation is unknown or revoked", field="invitation")
    held = {"player_id": player_id, "invitation_id": invitation.id}
    row = insert(InvitedPlayer).values(**held, media_key=secrets.token_hex(16))
    session.execute(row.on_conflict_do_nothing())
    return Accepted(video=invitation.video_id)


def list_invitations(session: Session, video_id: int) -> Sequence[Row[*tuple[Any, ...]]]:
    """Rows of `Invitation`, and the number of its `players` and their `plays`, oldest first."""
    get_video(session, video_id)
    players = select(func.count()).where(InvitedPlayer.invitation_id == Invitation.id)
    plays = players.join_from(
        InvitedPlayer, Trajectory, Trajectory.player_id == InvitedPlayer.player_id
    )
    plays = plays.where(Trajectory.video_id == video_id)
    query = select(Invitation, players.label("players"), plays.label("plays"))
    return session.execute(
        query.where(Invitation.video_id == video_id).order_by(Invitation.id)
    ).all()


def players_query(invitation: Invitation) -> Select[*tuple[Any, ...]]:
    """Rows with the fields of `InvitedPlayerOut`, by player."""
    video_id = invitation.video_id
    is_play = (Trajectory.player_id == Player.id) & (Trajectory.video_id == video_id)
    counted = exists().where(Count.player_id == Player.id, Count.video_id == video_id)
    rating = select(Standing.rating).filter_by(player_id=Player.id, video_id=video_id)
    return (
        select(
            *(Player.id.label("player"), Player.nickname, Player.banned),
            InvitedPlayer.created_at.label("joined_at"),
            counted.label("counted"),
            func.count(Trajectory.id).label("plays"),
            func.coalesce(func.sum(Trajectory.point_count), 0).label("clicks"),
            rating.label("rating"),
            func.max(Trajectory.created_at).label("last_played_at"),
        )
        .join_from(InvitedPlayer, Player)
        .outerjoin(Trajectory, is_play)
        .where(InvitedPlayer.invitation_id == invitation.id)
        .group_by(Player.id, InvitedPlayer.created_at)
        .order_by(Player.id)
    )


def list_invited_players(session: Session, invitation: Invitation) -> list[InvitedPlayerOut]:
    rows = session.execute(players_query(invitation))
    return [InvitedPlayerOut.model_validate(row) for row in rows]


def write_invited_players(players: Sequence[InvitedPlayerOut]) -> Iterator[str]:
    """The lines of a CSV file."""
    yield ",".join(InvitedPlayerOut.model_fields) + "\n"
    for player in players:
        yield ",".join(map(_cell, player.model_dump(mode="json").values())) + "\n"


def _cell(value: str | int | None) -> str:
    if isinstance(value, str):
        return text_cell(value)
    return "" if value is None else str(value).lower()


def _subject(invitation: Invitation) -> str:
    return f"invitation {invitation.id}, “{invitation.name}”, to video {invitation.video_id}"
