"""Setting plays and players aside. No click is deleted, so exclusions and bans can be undone."""

from collections.abc import Sequence
from itertools import groupby

from pydantic import Field
from sqlalchemy import ARRAY, BigInteger, any_, func, literal, select, update
from sqlalchemy.orm import Session

from app.errors import Conflict, NotFound
from app.schemas import Input
from app.services.accounts.audit import record
from app.services.accounts.players import get_player
from app.services.videos.catalog import offer_again
from app.storage.due import request_recompute_if_ready
from app.storage.tables.accounts import Player
from app.storage.tables.campaigns import Assignment
from app.storage.tables.trajectories import Trajectory
from app.storage.tables.videos import Ant, hold_video
from app.wording import counted

_RANGES_LOGGED = 100


class Exclusion(Input):
    excluded: bool = Field(examples=[True])


class Ban(Input):
    banned: bool = Field(examples=[True])


def set_excluded(session: Session, key_id: int, trajectory_id: int, excluded: bool) -> Trajectory:
    play = session.get(Trajectory, trajectory_id)
    if play is None or not hold_video(session, play.video_id):
        raise NotFound(f"there is no trajectory {trajectory_id}", field="trajectory_id")
    if play.excluded != excluded:
        if session.get_one(Ant, play.ant_id, with_for_update={"read": True}).removed_from:
            message = f"play {play.id} must stay excluded, since its ant was removed"
            raise Conflict(message, field="excluded")
        play.excluded = excluded
        subject = f"play {play.id} of video {play.video_id}"
        record(session, key_id, "excluded" if excluded else "restored", subject)
        request_recompute_if_ready(session, play.video_id)
    return play


def set_banned(session: Session, key_id: int, player_id: int, banned: bool) -> None:
    if get_player(session, player_id).banned != banned:
        ban_or_unban(session, key_id, [player_id], banned)


def ban_or_unban(
    session: Session, key_id: int, player_ids: Sequence[int], banned: bool, chosen_by: str = ""
) -> int | None:
    """A banned player's work counts for nothing, and their token is refused.

    Returns the id of the one entry in the log, if there were any players.
    """
    if not player_ids:
        return None
    subject = f"player {player_ids[0]}"
    if chosen_by:
        subject = f"{counted(len(player_ids), 'player')} ({chosen_by}): {_as_ranges(player_ids)}"
    entry = record(session, key_id, "banned" if banned else "unbanned", subject)
    session.flush()
    chosen = any_(literal(player_ids, ARRAY(BigInteger)))
    players = update(Player).where(Player.id == chosen)
    session.execute(players.values(banned=banned, ban_id=entry.id if banned else None))
    is_held = Assignment.player_id == chosen, Assignment.expires_at > func.now()
    offer_again(session, select(Assignment.video_id).where(*is_held))
    played = select(Trajectory.video_id).where(Trajectory.player_id == chosen).distinct()
    for video_id in sorted(session.scalars(played)):
        request_recompute_if_ready(session, video_id)
    return entry.id


def bans_in_force(session: Session) -> set[int | None]:
    """The log's entries under which somebody is still banned."""
    return set(session.scalars(select(Player.ban_id).where(Player.banned).distinct()))


def _as_ranges(ids: Sequence[int]) -> str:
    """Increasing ids, as in "3 to 5, 9"."""
    runs = groupby(enumerate(ids), key=lambda pair: pair[1] - pair[0])
    ranges = [[each for _, each in run] for _, run in runs]
    named = [f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in ranges]
    return ", ".join(named[:_RANGES_LOGGED]) + (" and others" if named[_RANGES_LOGGED:] else "")


def erase_player(session: Session, key_id: int, player_id: int) -> None:
    """Forgets the nickname and token. The clicks stay, as one anonymous voice."""
    player = get_player(session, player_id)
    if player.erased_at is None:
        player.nickname = player.secret_hash = player.import_hash = None
        player.erased_at = func.now()
        record(session, key_id, "erased", f"player {player_id}")
