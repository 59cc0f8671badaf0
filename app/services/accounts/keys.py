"""Keys for admins and researchers, and telling who is calling."""

import hashlib
import secrets
from collections.abc import Sequence
from datetime import datetime
from typing import Any, Literal, NamedTuple

from pydantic import Field
from sqlalchemy import Connection, func, select, text, update
from sqlalchemy.orm import Session

from app.errors import Conflict, NotAuthenticated, NotFound
from app.schemas import Input, Name, Output
from app.storage.database import Database
from app.storage.tables.accounts import ApiKey


def new_secret(kind: str) -> str:
    return f"{kind}_{secrets.token_urlsafe(32)}"


def hash_secret(secret: str) -> bytes:
    return hashlib.sha256(secret.encode(errors="surrogatepass")).digest()


KeyRole = Literal["admin", "researcher"]

_FIND_CALLER = """
    SELECT 'player', id, banned FROM players WHERE secret_hash = %(hash)s
    UNION ALL
    SELECT role, id, false FROM api_keys WHERE secret_hash = %(hash)s AND revoked_at IS NULL
"""


class Caller(NamedTuple):
    """`id` is a player's for the role "player", and a key's for the others."""

    role: str
    id: int
    banned: bool = False


def identify(connection: Connection, secret: str) -> Caller:
    return _caller(connection.exec_driver_sql(_FIND_CALLER, {"hash": hash_secret(secret)}).first())


async def identify_inline(database: Database, secret: str) -> Caller:
    return _caller(await database.reads.fetch(_FIND_CALLER, values={"hash": hash_secret(secret)}))


def _caller(row: Sequence[Any] | None) -> Caller:
    if row is None:
        raise NotAuthenticated("this key or token is unknown or revoked", field="Authorization")
    return Caller(*row)


def create_key(session: Session, name: str, role: KeyRole) -> tuple[ApiKey, str]:
    """The key's row and its secret, which cannot be had again."""
    secret = new_secret(role)
    key = ApiKey(name=name, role=role, secret_hash=hash_secret(secret))
    session.add(key)
    session.flush()
    return key, secret


def list_keys(session: Session) -> Sequence[ApiKey]:
    return session.scalars(select(ApiKey).order_by(ApiKey.id)).all()


def revoke_key(session: Session, key_id: int) -> ApiKey:
    _lock_keys(session)
    key = session.get(ApiKey, key_id)
    if key is None:
        raise NotFound(f"there is no key {key_id}", field="key_id")
    if _admin_key_ids(session) == [key_id]:
        raise Conflict("this is the last admin key; create another first", field="key_id")
    key.revoked_at = key.revoked_at or session.scalar(select(func.now()))
    key.from_environment = False  # so that a restart does not bring it back
    return key


def ensure_first_admin_key(session: Session, configured: str | None) -> str | None:
    """Store the `configured` key, or generate one if there is none and return it."""
    _lock_keys(session)
    if configured is not None:
        _store_configured_key(session, hash_secret(configured))
    if _admin_key_ids(session):
        return None
    return create_key(session, "first admin key", "admin")[1]


def _store_configured_key(session: Session, secret_hash: bytes) -> None:
    known = session.scalar(select(ApiKey).where(ApiKey.secret_hash == secret_hash))
    if known is not None and not known.from_environment:
        return  # it was generated here or revoked by an admin, and stays as it is
    # Changing the variable replaces its key, as whoever changes a leaked secret expects.
    from_environment = update(ApiKey).where(ApiKey.from_environment, ApiKey.revoked_at.is_(None))
    session.execute(from_environment.values(revoked_at=func.now()))
    key = known or ApiKey(name="ANGRYANTS_ADMIN_KEY", role="admin", secret_hash=secret_hash)
    key.from_environment, key.revoked_at = True, None
    session.add(key)


def _admin_key_ids(session: Session) -> list[int]:
    live = select(ApiKey.id).where(ApiKey.role == "admin", ApiKey.revoked_at.is_(None))
    return list(session.scalars(live))


def _lock_keys(session: Session) -> None:
    session.execute(text("LOCK TABLE api_keys IN SHARE ROW EXCLUSIVE MODE"))


class NewKey(Input):
    name: Name = Field(examples=["analysis notebook"])
    role: KeyRole = Field(examples=["researcher"])


class KeyOut(Output):
    id: int
    name: str
    role: KeyRole
    created_at: datetime
    revoked_at: datetime | None


class CreatedKey(KeyOut):
    key: str = Field(description="Shown only here.")
