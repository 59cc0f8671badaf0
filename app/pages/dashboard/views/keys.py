"""Creating and revoking keys."""

from fastapi import APIRouter, Response

from app.api.dependencies import PathId
from app.pages.dashboard.visits import AdminReader, Change, Visit
from app.services.accounts import keys
from app.services.accounts.keys import NewKey

router = APIRouter(prefix="/keys")


@router.get("")
def keys_page(visit: AdminReader) -> Response:
    return _page(visit, None)


@router.post("")
def create_key(visit: Change) -> Response:
    """Answers with the page itself: over a redirect, the secret would have to be stored."""
    new = visit.parse(NewKey)
    with visit.db.transaction() as session:
        _, secret = keys.create_key(session, new.name, new.role)
    return _page(visit, secret)


@router.post("/{key_id}/revoke")
def revoke_key(key_id: PathId, visit: Change) -> Response:
    with visit.db.transaction() as session:
        key = keys.revoke_key(session, key_id)
    return visit.done(f"Revoked the key “{key.name}”.")


def _page(visit: Visit, secret: str | None) -> Response:
    with visit.db.snapshot() as session:
        listed = sorted(keys.list_keys(session), key=lambda key: key.revoked_at is not None)
    return visit.page("keys.html", keys=listed, secret=secret)
