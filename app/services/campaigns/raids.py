"""Choosing many players, seeing what hangs on them, and banning or restoring them in one step."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Annotated, NamedTuple, Self

from pydantic import AfterValidator, Field, model_validator
from sqlalchemy import ARRAY, BigInteger, ColumnElement, any_, func, literal, select, union
from sqlalchemy.orm import Session

from app.errors import Conflict
from app.schemas import Id, Input, Output
from app.services.campaigns.assignments.spans import IS_LIVE
from app.services.campaigns.counting.reopening import ants_counted_only_by
from app.services.plays.allowance import first_unused_plays, is_unused
from app.services.plays.moderation import ban_or_unban
from app.services.results.quality import player_agreements, players_query
from app.storage.paging import Listing, page_of_query
from app.storage.plays import IS_ACCEPTED
from app.storage.tables.accounts import Player
from app.storage.tables.campaigns import Assignment, Count
from app.storage.tables.invitations import Invitation, InvitedPlayer
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Video

_Moment = Annotated[
    datetime, AfterValidator(lambda moment: moment if moment.tzinfo else moment.replace(tzinfo=UTC))
]
_WORK = (Trajectory, Count, Assignment)


class PlayerSelection(Input):
    """The players who meet every condition that is given. A time with no zone is in UTC."""

    invitation: Id | None = Field(default=None, description="Who accepted it, by its id.")
    video: Id | None = Field(default=None, description="Who played, counted or leased in it.")
    joined_after: _Moment | None = None
    joined_before: _Moment | None = None
    agreement_below: float | None = Field(
        default=None, ge=0, le=1, description="Their plays' mean, in the current versions."
    )
    ban: Id | None = Field(default=None, description="Whom this entry of the audit log banned.")

    def conditions(self) -> dict[str, object]:
        return self.model_dump(
            mode="json", include=set(PlayerSelection.model_fields), exclude_none=True
        )


class BulkBan(PlayerSelection):
    banned: bool = Field(default=True, description="False restores the players.")
    fingerprint: str | None = Field(
        default=None, description="A preview's. The request is refused if other players match now."
    )

    @model_validator(mode="after")
    def _has_a_condition(self) -> Self:
        if not self.conditions():
            raise ValueError("give at least one condition, or every player would be chosen")
        return self


class VideoEffect(Output):
    id: int
    name: str
    plays: int = Field(description="Those that stop counting, or count again.")
    other_plays: int = Field(description="Accepted plays of all other players.")
    counts: int
    leases: int = Field(description="Live ones, which a ban ends.")
    ants: list[str] = Field(description="Listed ants that only these players counted.")


class BanEffect(Output):
    players: list[int] = Field(description="Those chosen who are not in the wanted state yet.")
    videos: list[VideoEffect]
    fingerprint: str
    ban: int | None = Field(default=None, description="The log's entry, once it is done.")


class SignsOfAbuse(NamedTuple):
    """`flooders` are over the allowance, and only banned players counted `ants`."""

    flooders: list[int]
    unused_plays: int
    ants: list[str]


def signs_of_abuse(session: Session, video: Video) -> SignsOfAbuse:
    first_unused = first_unused_plays(session, video)
    unused = Trajectory.video_id == video.id, IS_ACCEPTED, is_unused(first_unused)
    count = session.execute(
        select(func.count()).select_from(Trajectory).where(*unused)
    ).scalar_one()
    ants = ants_counted_only_by(session, video, Player.banned.expression)
    return SignsOfAbuse(sorted(first_unused), count, ants)


def preview_bans(session: Session, wish: BulkBan) -> BanEffect:
    query = select(Player.id).where(_is_selected(wish)).order_by(Player.id)
    players = list(session.scalars(query))
    return BanEffect(
        players=players,
        videos=_video_effects(session, players),
        fingerprint=hashlib.sha256(repr(players).encode()).hexdigest()[:16],
    )


def apply_bans(session: Session, key_id: int, wish: BulkBan) -> BanEffect:
    effect = preview_bans(session, wish)
    if wish.fingerprint not in (None, effect.fingerprint):
        message = "other players match now than in the preview; look at it again"
        raise Conflict(message, field="fingerprint")
    chosen_by = ", ".join(
        f"{name.replace('_', ' ')} {to}" for name, to in wish.conditions().items()
    )
    effect.ban = ban_or_unban(session, key_id, effect.players, wish.banned, chosen_by)
    return effect


def selected_players(session: Session, wish: BulkBan, page: int) -> Listing:
    """The rows of `players_query`, with `agreement`."""
    rated = player_agreements()
    query = players_query().add_columns(rated.c.agreement).where(_is_selected(wish))
    return page_of_query(session, query.outerjoin(rated, rated.c.player_id == Player.id), page, 25)


def invitation_names(session: Session) -> dict[int, str]:
    """Each with its video's, oldest first."""
    query = select(Invitation.id, Video.name, Invitation.name).join_from(Invitation, Video)
    return {row[0]: f"{row[1]}: {row[2]}" for row in session.execute(query.order_by(Invitation.id))}


def _is_selected(wish: BulkBan) -> ColumnElement[bool]:
    """A condition on `Player`: chosen, and not in the wanted state yet."""
    chosen = Player.banned != wish.banned
    if wish.invitation is not None:
        invited = select(InvitedPlayer.player_id).filter_by(invitation_id=wish.invitation)
        chosen &= Player.id.in_(invited)
    if wish.video is not None:
        worked = (select(work.player_id).filter_by(video_id=wish.video) for work in _WORK)
        chosen &= Player.id.in_(union(*worked))
    if wish.joined_after is not None:
        chosen &= Player.created_at >= wish.joined_after
    if wish.joined_before is not None:
        chosen &= Player.created_at < wish.joined_before
    if wish.agreement_below is not None:
        rated = player_agreements()
        below = select(rated.c.player_id).where(rated.c.agreement < wish.agreement_below)
        chosen &= Player.id.in_(below)
    if wish.ban is not None:
        chosen &= Player.ban_id == wish.ban
    return chosen


def _video_effects(session: Session, players: Sequence[int]) -> list[VideoEffect]:
    chosen = any_(literal(players, ARRAY(BigInteger)))

    def per_video(
        work: type[Trajectory | Count | Assignment], *more: ColumnElement[bool]
    ) -> Counter[int]:
        query = select(work.video_id, func.count()).where(work.player_id == chosen, *more)
        return Counter({row[0]: row[1] for row in session.execute(query.group_by(work.video_id))})

    plays, counts = per_video(Trajectory, ~Trajectory.excluded), per_video(Count)
    leases = per_video(Assignment, IS_LIVE)
    others = select(func.count()).where(
        Trajectory.video_id == Video.id, IS_ACCEPTED, ~(Trajectory.player_id == chosen)
    )
    videos = select(Video, others.scalar_subquery()).where(Video.id.in_([*plays, *counts, *leases]))
    return [
        VideoEffect(
            id=video.id,
            name=video.name,
            plays=plays[video.id],
            other_plays=other_plays,
            counts=counts[video.id],
            leases=leases[video.id],
            ants=ants_counted_only_by(session, video, Player.id == chosen),
        )
        for video, other_plays in session.execute(videos.order_by(Video.id)).all()
    ]
