"""The routers under `/api/v1`, and what the OpenAPI spec says of the API as a whole."""

from typing import Any

from fastapi import APIRouter

from app.api.dependencies import API_PREFIX
from app.api.problems import MEDIA_TYPE, ProblemDocument
from app.api.routes import (
    accounts,
    assignments,
    behaviour,
    counting,
    evaluation,
    following,
    invitations,
    media,
    moderation,
    pins,
    references,
    results,
    scores,
    trajectories,
    videos,
)

DESCRIPTION = """
Game clients post trajectories, and researchers read the consensus.

Frames count from 0. Positions are the video's own pixels, from the top left with y down, and
`null` where unknown. Send a key or token as `Authorization: Bearer …`; the lock beside each
route names the role that it needs.
"""

ERROR_RESPONSES: dict[int | str, dict[str, Any]] = {
    "default": {
        "description": "An RFC 9457 problem document that names the field at fault.",
        "model": ProblemDocument,
        "content": {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ProblemDocument"}}},
    }
}


# Routes are tried in order, and each one that is passed over costs time: the busiest come first.
_ROUTERS = (
    results.router,
    trajectories.router,
    assignments.router,
    accounts.keys_router,
    accounts.players_router,
    behaviour.router,
    counting.router,
    evaluation.router,
    following.router,
    invitations.router,
    media.router,
    moderation.router,
    pins.router,
    references.router,
    results.runs_router,
    results.archive_router,
    scores.router,
    videos.router,
)


def api_router() -> APIRouter:
    api = APIRouter(prefix=API_PREFIX, responses=ERROR_RESPONSES)
    for router in _ROUTERS:
        api.include_router(router)
    return api
