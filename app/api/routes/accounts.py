"""Players and keys."""

from fastapi import APIRouter, Depends

from app.api.dependencies import Db, PathId
from app.api.rates import count_new_player
from app.api.roles import Admin, Player
from app.services.accounts import keys, players
from app.services.accounts.keys import CreatedKey, KeyOut, NewKey
from app.services.accounts.players import CreatedPlayer, PlayerOut, PlayerProfile
from app.services.campaigns.invitations import Acceptance, Accepted, NewPlayer, accept_invitation

players_router = APIRouter(prefix="/players", tags=["players"])


@players_router.post("", status_code=201, dependencies=[Depends(count_new_player)])
def create_player(db: Db, body: NewPlayer | None = None) -> CreatedPlayer:
    new = body or NewPlayer()
    with db.transaction() as session:
        player, token = players.create_player(session, new.nickname)
        if new.invitation is not None:
            accept_invitation(session, player.id, new.invitation)
        return CreatedPlayer(id=player.id, nickname=player.nickname, token=token)


@players_router.get("/me")
def get_own_profile(db: Db, caller: Player) -> PlayerOut:
    with db.transaction() as session:
        return PlayerOut.model_validate(players.get_player(session, caller.id))


@players_router.put("/me")
def change_own_profile(body: PlayerProfile, db: Db, caller: Player) -> PlayerOut:
    with db.transaction() as session:
        return PlayerOut.model_validate(players.rename_player(session, caller.id, body.nickname))


@players_router.post("/me/invitations")
def accept_further_invitation(body: Acceptance, db: Db, caller: Player) -> Accepted:
    """For a player who has a token already. Safe to repeat."""
    with db.transaction() as session:
        return accept_invitation(session, caller.id, body.invitation)


keys_router = APIRouter(prefix="/keys", tags=["keys"])


@keys_router.post("", status_code=201)
def create_key(body: NewKey, db: Db, _: Admin) -> CreatedKey:
    with db.transaction() as session:
        key, secret = keys.create_key(session, body.name, body.role)
        return CreatedKey(**KeyOut.model_validate(key).model_dump(), key=secret)


@keys_router.get("")
def list_keys(db: Db, _: Admin) -> list[KeyOut]:
    with db.transaction() as session:
        return [KeyOut.model_validate(key) for key in keys.list_keys(session)]


@keys_router.delete("/{key_id}", status_code=204)
def revoke_key(key_id: PathId, db: Db, _: Admin) -> None:
    with db.transaction() as session:
        keys.revoke_key(session, key_id)
