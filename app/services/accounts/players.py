"""Players are guests, known only by their tokens."""

from typing import Annotated
from unicodedata import normalize

from pydantic import Field, StringConstraints
from sqlalchemy import select
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Session

from app.errors import NotFound
from app.schemas import Input, Name, Output
from app.services.accounts.keys import hash_secret, new_secret
from app.storage.tables.accounts import Player

Nickname = Annotated[Name, StringConstraints(max_length=40)]


class PlayerProfile(Input):
    nickname: Nickname | None = Field(default=None, examples=["Ant spotter"])


class PlayerOut(Output):
    id: int
    nickname: str | None


class CreatedPlayer(PlayerOut):
    token: str = Field(description="Shown only here. Keep it: it is all that identifies a player.")


def create_player(session: Session, nickname: str | None) -> tuple[Player, str]:
    """The player and their token, which cannot be had again."""
    token = new_secret("player")
    player = Player(secret_hash=hash_secret(token), nickname=nickname)
    session.add(player)
    session.flush()
    return player, token


def get_player(session: Session, player_id: int) -> Player:
    player = session.get(Player, player_id)
    if player is None:
        raise NotFound(f"there is no player {player_id}", field="player_id")
    return player


def rename_player(session: Session, player_id: int, nickname: str | None) -> Player:
    player = get_player(session, player_id)
    player.nickname = nickname
    return player


def imported_player_id(session: Session, video_id: int, name: str) -> int:
    """The same name in files imported into one video is the same player, in any Unicode form."""
    for spelling in [] if name.isascii() else [name, *(normalize(f, name) for f in ("NFC", "NFD"))]:
        earlier = select(Player.id).filter_by(import_hash=hash_secret(f"{video_id}:{spelling}"))
        if player_id := session.scalar(earlier):
            return player_id
    import_hash = hash_secret(f"{video_id}:{name}")
    new = insert(Player).values(import_hash=import_hash, nickname=name)
    session.execute(new.on_conflict_do_nothing())
    return session.execute(select(Player.id).where(Player.import_hash == import_hash)).scalar_one()
