"""Liveness and readiness."""

from typing import Literal

from fastapi import APIRouter, Request
from pydantic import BaseModel
from sqlalchemy import exc, text

from app.api.dependencies import Db
from app.errors import Unavailable
from app.storage.jobs.broker import broker_is_up
from app.storage.migrate import current_revision

router = APIRouter(prefix="/health", tags=["health"])


class Liveness(BaseModel):
    status: Literal["ok"] = "ok"


class Readiness(Liveness):
    broker: Literal["up", "down"]


@router.get("/live")
async def live() -> Liveness:
    return Liveness()


@router.get("/ready")
def ready(request: Request, db: Db) -> Readiness:
    """Needs the migrated database. The broker is only reported: plays are accepted without it."""
    try:
        with db.transaction() as session:
            revision = session.scalar(text("SELECT version_num FROM alembic_version"))
    except exc.ProgrammingError:
        revision = None
    if revision != current_revision():
        raise Unavailable("the database's schema is not this release's; run `angryants migrate`")
    return Readiness(broker="up" if broker_is_up(request.app.state.celery) else "down")
