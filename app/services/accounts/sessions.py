"""Logging in and out. Sessions are rows, so every API process knows them and none needs a key."""

import hmac
from datetime import timedelta

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session, contains_eager

from app.errors import NotAllowed
from app.services.accounts.keys import hash_secret, identify, new_secret
from app.storage.tables.accounts import ApiKey, DashboardSession

LIFETIME = timedelta(hours=12)


def log_in(session: Session, key: str) -> str:
    """The new session's secret, which only the browser keeps."""
    caller = identify(session.connection(), key)
    if caller.role == "player":
        raise NotAllowed("this is a player's token; use an admin or researcher key")
    session.execute(delete(DashboardSession).where(DashboardSession.expires_at < func.now()))
    secret = new_secret("session")
    session.add(
        DashboardSession(
            key_id=caller.id, secret_hash=hash_secret(secret), expires_at=func.now() + LIFETIME
        )
    )
    return secret


def log_out(session: Session, secret: str) -> None:
    session.execute(delete(DashboardSession).filter_by(secret_hash=hash_secret(secret)))


def find_session(session: Session, secret: str) -> DashboardSession | None:
    query = select(DashboardSession).filter_by(secret_hash=hash_secret(secret))
    query = query.join(DashboardSession.key).options(contains_eager(DashboardSession.key))
    is_live = (DashboardSession.expires_at > func.now()) & ApiKey.revoked_at.is_(None)
    return session.scalar(query.where(is_live))


def keep_outcome(session: Session, session_id: int, outcome: str) -> None:
    session.execute(update(DashboardSession).filter_by(id=session_id).values(outcome=outcome))


def csrf_token(secret: str) -> str:
    """Only a page served to the holder of the cookie can carry it."""
    return hmac.new(secret.encode(), b"csrf", "sha256").hexdigest()


def is_csrf_token(token: str, secret: str) -> bool:
    return bool(secret) and token.isascii() and hmac.compare_digest(token, csrf_token(secret))
